// Places in source files, as a compiler recorded them on the machine where it ran.

export type SourceLanguage = 'C' | 'C++' | 'Rust' | 'other';

export interface SourceFile {
  /** The path that the compiler recorded, without the folder that it ran in. It is in the style of that system. */
  name: string;
  /** The folder that the compiler ran in, from which a relative `name` counts. */
  compilationFolder?: string;
  /** The MD5 digest of the file's bytes, in lower-case hex. */
  md5?: string;
}

export interface SourcePosition {
  file: SourceFile;
  /** Lines and columns count from 1. */
  line: number;
  column?: number;
}
