// How an object was built: what a linker compares, and the facts that people are shown. Each format reads these from
// its attributes, notes and directives.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';

/** A setting that all objects of one link must share, such as where floating-point arguments are passed. */
export interface LinkConstraint {
  /** Names the setting as a noun phrase, such as "float ABI". Constraints of one subject are compared. */
  subject: string;
  /** The object's value for people, such as "hard float". Two objects clash if their values differ. */
  value: string;
  /** The bytes that show the value. */
  evidence: ByteRange;
  /** A sentence on how to make the objects agree, with the compiler's option. */
  remedy: string;
  /**
   * Set if only some linkers compare the value, as when the object does not state it and has it only by default.
   */
  isImplied?: boolean;
}

/** A compiler's intermediate code, which is compiled during the link. */
export interface LinkTimeCode {
  /** The family of compilers that can read the code. It is the value of the `lto` build fact. */
  kind: string;
  /** That family's name for people. */
  title?: string;
  /** Set if only a compiler of the same major version can read the code. */
  isTiedToMajorVersion?: boolean;
  /** The version of the compiler that wrote the code, such as "12.2.0", where the object tells. */
  version?: string;
  /** Whether the object has machine code too, which a linker can use instead. */
  hasMachineCode: boolean;
  /** The bytes that show the version, or else the kind. */
  evidence: ByteRange;
}

/** The label of each build fact, by its name in JSON. The facts are shown in this order. */
export const BUILD_FACT_LABELS = {
  compiler: 'Compiler',
  requiredCompiler: 'Usable only with',
  positionIndependent: 'Position-independent',
  callingStandard: 'Calling standard',
  floatAbi: 'Float ABI',
  processor: 'Processor',
  features: 'Features',
  crt: 'C runtime',
  cxxLibrary: 'C++ library',
  minimumOs: 'Minimum OS',
  lto: 'LTO',
  debugInfo: 'Debug information',
} as const;

export type BuildFactKey = keyof typeof BUILD_FACT_LABELS;

/** One thing that a file shows of how it was built. */
export interface BuildFact {
  key: BuildFactKey;
  /** The value in JSON. */
  value: string | boolean;
  /** The value for people, where it differs from that in JSON. */
  text?: string;
  /** The bytes that show the value. */
  evidence: ByteRange;
  /** A sentence on how those bytes show it. */
  reason: string;
  /** Set if the value rests on finding nothing, which proves nothing in a file that could not be read whole. */
  isFromAbsence?: boolean;
  /** Set if an object that lacks the fact takes it away from the whole library. */
  needsEveryObject?: boolean;
  /** Set if the file's own value stands in place of its members', which only name the tools behind its compiler. */
  overridesMembers?: boolean;
  /** Other values that the evidence allows too. A member that has one of them does not disagree with this one. */
  alsoFits?: readonly string[];
  /** The key of the file's property that says the same, so that a view need not show both. */
  restates?: string;
}

/**
 * Reads a file's own facts. An entry is undefined for a fact that the file does not show. Of two facts with one key,
 * the first counts.
 */
export type BuildFactReader = (task: Task) => Promise<(BuildFact | undefined)[]>;
