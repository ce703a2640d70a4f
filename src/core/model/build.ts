// How an object was built, as far as a linker cares. Each format reads this from its attributes, notes and directives.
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
  /** The version of the compiler that wrote the code, such as "12.2.0", where the object tells. */
  version?: string;
  /** Whether the object has machine code too, which a linker can use instead. */
  hasMachineCode: boolean;
  /** The bytes that show the version, or else the kind. */
  evidence: ByteRange;
}
