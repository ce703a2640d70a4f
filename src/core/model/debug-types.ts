// The types of a program as its debug information describes them, in terms that are the same for every debug format.
// Types refer to each other in cycles, so each reference is followed only when it is called. Within one object, a
// reader gives the same value for the same type every time.
import type { ByteRange } from '../bytes/source';
import type { SourceLanguage, SourcePosition } from './source-position';

/** Gives undefined for `void`. In a damaged object, a chain of references may never end. */
export type TypeReference = () => DebugType | undefined;

/** What the types that can be listed by name have in common. */
interface Declared {
  /** The name with its namespaces and enclosing classes, as in "ui::Sprite". An anonymous type has none. */
  name?: string;
  language: SourceLanguage;
  source?: SourcePosition;
  /** Set if it is declared in a function or an anonymous namespace, so that no other unit can mean the same type. */
  isLocal?: boolean;
  /** The bytes of the object that describe it or, if they are compressed, their section. */
  record: ByteRange;
}

export interface Field {
  /** It is absent for an anonymous structure or union, and for a bit field that only pads. */
  name?: string;
  type: TypeReference;
  /** In bytes. For a bit field, this is the offset of the unit of its type's size in which the field starts. */
  offset: number;
  /** For a bit field: its width, and how many bits of its unit are allocated before it, in either byte order. */
  bits?: { offset: number; size: number };
  /** Set if the compiler added it, as it does the pointer to a vtable. */
  isArtificial?: boolean;
  /** Present where the source asks for an alignment. */
  alignment?: number;
}

export interface BaseClass {
  type: TypeReference;
  /** It is absent for a virtual base, whose place is known only at run time. */
  offset?: number;
}

/** One case of a Rust enumeration. Its field's type is a structure as large as the whole. */
export interface Variant {
  /** The value of the discriminant. It is absent for the case that every other value selects. */
  value?: bigint;
  field: Field;
}

export interface RecordContents {
  bases: BaseClass[];
  /** Static members take no space, and are left out. */
  fields: Field[];
  variantPart?: { discriminant?: Field; variants: Variant[] };
}

export interface VirtualFunction {
  /** The name without its class. */
  name: string;
  /** Its position among the functions of the class's vtable. */
  slot: number;
  type: FunctionType;
}

/** What the member functions of a C++ class mean to its callers. */
export interface ClassMethods {
  /** Those that the class itself declares, without the destructor, whose slot compilers do not record reliably. */
  virtualFunctions: VirtualFunction[];
  hasVirtualDestructor: boolean;
  /**
   * Whether its own destructor or constructors forbid copying it bit by bit. Those of its parts may do so too. It is
   * absent if that depends on `= default`, and the compiler does not record it.
   */
  forbidsBitwiseCopy?: boolean;
  /** Whether a call passes a value of the class by its address. Only some compilers record it. */
  isPassedByAddress?: boolean;
}

export interface RecordType extends Declared {
  kind: 'struct' | 'class' | 'union';
  /** It is absent if this unit only declares the type. */
  size?: number;
  /** Present where the source asks for an alignment. */
  alignment?: number;
  contents(): RecordContents;
  /** It is absent for other languages than C++, and for formats that record no member functions. */
  methods?: () => ClassMethods;
}

export interface EnumType extends Declared {
  kind: 'enum';
  /** It is absent if this unit only declares the type. */
  size?: number;
  /** Whether it is an `enum class`. */
  isScoped?: boolean;
  underlying?: TypeReference;
  enumerators(): { name: string; value: bigint }[];
}

export interface Typedef extends Declared {
  kind: 'typedef';
  name: string;
  target: TypeReference;
  /** Present where the source asks for an alignment. */
  alignment?: number;
}

export interface Parameter {
  name?: string;
  type: TypeReference;
  /** Set for `this`, and for whatever else the compiler passes unasked. */
  isArtificial?: boolean;
}

export interface FunctionType {
  kind: 'function';
  result: TypeReference;
  parameters: Parameter[];
  isVariadic?: boolean;
  /** Set for a C function that is declared with empty parentheses, or in the style of K&R. */
  lacksPrototype?: boolean;
}

export type NamedType = RecordType | EnumType | Typedef;

export type DebugType =
  | NamedType
  | FunctionType
  | { kind: 'base'; name: string; size?: number }
  /** Rust's compiler gives a pointer its `name`, such as "&mut T". */
  | { kind: 'pointer' | 'reference' | 'rvalue reference'; target: TypeReference; size: number; name?: string }
  | { kind: 'member pointer'; target: TypeReference; container: TypeReference; size: number }
  | { kind: 'qualified'; qualifier: 'const' | 'volatile' | 'restrict' | '_Atomic'; target: TypeReference }
  /** A dimension has no count if its length is open or variable. */
  | { kind: 'array'; element: TypeReference; counts: (number | undefined)[]; isVector?: boolean }
  /** A type that cannot be read, because it is damaged, lies in another file, or is of a kind that is not modelled. */
  | { kind: 'unknown' };
