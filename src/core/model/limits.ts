// Every bound on the memory and work that a file can demand of Libscope. docs/reference/limits.md lists them.

const KiB = 1024;
const MiB = 1024 * KiB;

export const limits = {
  /** The decompressed bytes held for one file, summed over its levels of nesting. */
  decompressedBytes: 512 * MiB,
  compressionWindowBytes: 128 * MiB,
  /** How deep libraries may lie inside one another, and linker scripts may name one another. */
  nesting: 8,
  /** How deep the values of structured metadata may nest, and how many of them one section may have. */
  metadataNesting: 64,
  metadataValues: 32_000_000,
  /** The size of one table that is held in memory whole, such as metadata, a string table or a symbol index. */
  tableBytes: 256 * MiB,
  /** The number of members, symbols or other records in one file. */
  entries: 4_000_000,
  headerLines: 1000,
  memberNameBytes: 4 * KiB,
  textBytes: 64 * KiB,
  /** The size of a file that must be read whole, because its file system has no ranged reads. */
  wholeFileBytes: 256 * MiB,
  diagnosticsPerCode: 50,
  /** How many times over a walk through all members may read a file's bytes. */
  walkFactor: 16,
  /** The names in a file may add up to this many times its size. */
  nameFactor: 8,
  /** The length to which names are cut once they exceed `nameFactor`. */
  cutNameBytes: 64,
  /** An allowance on top of `walkFactor` and of `nameFactor`, so that small files never reach those limits. */
  freeBytes: 16 * MiB,
  /** How deep the entries of debug information may nest, and how many types a chain of references may pass. */
  debugNesting: 256,
  /** The entries of one unit of debug information, the attributes of one entry, and the ranges of one function. */
  debugEntries: 32_000_000,
  debugAttributes: 256,
  debugRanges: 10_000,
  findMatches: 10_000,
  /** The number of objects and libraries that linker scripts may bring into one link check. */
  linkInputs: 10_000,
  /** The size of a response file or a linker script that a link command names, and the number of such files. */
  commandFileBytes: 16 * MiB,
  commandFiles: 200,
  /** How deep the brackets of a linker script may nest, and how many terms one sum or product may have. */
  scriptNesting: 100,
  /** How long a compiler driver may take to tell its command for the linker. */
  driverSeconds: 10,
  /** A link check reads the unused members of a library up to this size, to find static initialisers among them. */
  trapSearchBytes: 64 * MiB,
  /** The text of a module's code may take this many times the module's size. */
  codeFactor: 256,
  /** The length of one line of that text. */
  codeLineCharacters: 128 * MiB,
  /** VS Code stops colouring a document at 300,000 lines, and sharing it with extensions at 50 MB. */
  documentLines: 250_000,
  documentCharacters: 16 * MiB,
} as const;
