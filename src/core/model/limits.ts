const KiB = 1024;
const MiB = 1024 * KiB;

/** Every bound on what a file can make Libscope do. docs/performance.md explains each. */
export const limits = {
  /** Decompressed bytes held for one file, summed over its levels of nesting. */
  decompressedBytes: 512 * MiB,
  compressionWindowBytes: 128 * MiB,
  nesting: 8,
  messagePackNesting: 64,
  messagePackValues: 32_000_000,
  /** One table that is held in memory whole: metadata, a string table, a symbol index. */
  tableBytes: 256 * MiB,
  /** Members, symbols or other records of one file. */
  entries: 4_000_000,
  headerLines: 1000,
  memberNameBytes: 4 * KiB,
  textBytes: 64 * KiB,
  /** A file that must be read whole, because its file system has no ranged reads. */
  wholeFileBytes: 256 * MiB,
  diagnosticsPerCode: 50,
  /** How many times over a walk through all members may read a file's bytes. */
  walkFactor: 16,
  /** How many times the file's size its names may add up to, and what they are cut to past that. */
  nameFactor: 8,
  cutNameBytes: 64,
  /** Granted on top of either factor, so that small files never meet them. */
  freeBytes: 16 * MiB,
  findMatches: 10_000,
  /** Objects and libraries that linker scripts may bring into one link check. */
  linkInputs: 10_000,
  /** How many times a module's size its text may take, and the longest line of that. */
  codeFactor: 256,
  codeLineCharacters: 128 * MiB,
  /** VS Code stops colouring a document at 300,000 lines, and sharing it with extensions at 50 MB. */
  documentLines: 250_000,
  documentCharacters: 16 * MiB,
} as const;
