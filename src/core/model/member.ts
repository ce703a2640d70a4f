/** A file inside a library. Names repeat, so a member is identified by its position. */
export interface Member {
  name: string;
  /** Where its bytes start or, for a member without bytes, where its header does. */
  offset: number;
  /** The size that the library declares, or null if it declares none. */
  size: number | null;
  /** Unix milliseconds. */
  time?: number;
  /** Why the library holds no bytes for it, where it holds none. */
  absent?: string;
}

export function memberLabel(member: Member): string {
  return member.name || '(unnamed)';
}

/** The name of a member's content once it is decompressed. */
export function decompressedName(name: string): string {
  return name.replace(/(?<=.)\.(gz|xz|lzma|zstd?)$/i, '');
}
