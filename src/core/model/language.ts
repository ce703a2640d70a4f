/** A language whose source files use a kind of library. */
export interface SourceLanguage {
  ids: readonly string[];
  /** For an editor that does not know the language. */
  extensions: readonly string[];
  /** RISC OS has no extensions, and keeps such files in folders of these names. */
  folders?: readonly string[];
}

/** The languages that link against native object libraries. */
export const nativeLanguages: readonly SourceLanguage[] = [
  { ids: ['c', 'cpp'], extensions: ['c', 'h'], folders: ['c', 'h'] },
  {
    ids: ['asm', 'arm', 'nasm', 'gas', 'asm-intel-x86-generic'],
    extensions: ['s', 'S', 'asm'],
    folders: ['s'],
  },
];
