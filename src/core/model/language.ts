import type { SourceLanguage } from './library';

/** The languages that link against native object libraries. */
export const nativeLanguages: readonly SourceLanguage[] = [
  { ids: ['c', 'cpp'], extensions: ['c', 'h'], folders: ['c', 'h'] },
  {
    ids: ['asm', 'arm', 'nasm', 'gas', 'asm-intel-x86-generic'],
    extensions: ['s', 'S', 'asm'],
    folders: ['s'],
  },
];
