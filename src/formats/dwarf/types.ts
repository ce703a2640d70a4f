// Maps the entries of types onto the model's types. Each entry is mapped once, when something first refers to it.
import { once } from '../../core/base/once';
import type {
  DebugType,
  EnumType,
  FunctionType,
  NamedType,
  Parameter,
  RecordType,
  TypeReference,
} from '../../core/model/debug-types';
import { DW_AT, DW_ATE, DW_TAG } from './constants';
import { holderOf, type Declarations } from './declarations';
import type { Entry } from './entry';
import { contentsOf } from './fields';
import { methodsOf } from './methods';
import { INVENTED_NAME, isFromNorcroft, RESULT_ADDRESS, THIS_PARAMETER } from './norcroft';
import type { Unit } from './unit';

const UNKNOWN: DebugType = { kind: 'unknown' };

const RECORD_KINDS: Record<number, RecordType['kind']> = {
  [DW_TAG.structure_type]: 'struct',
  [DW_TAG.class_type]: 'class',
  [DW_TAG.union_type]: 'union',
};
const POINTER_KINDS: Record<number, 'pointer' | 'reference' | 'rvalue reference'> = {
  [DW_TAG.pointer_type]: 'pointer',
  [DW_TAG.reference_type]: 'reference',
  [DW_TAG.rvalue_reference_type]: 'rvalue reference',
};
const QUALIFIERS: Record<number, 'const' | 'volatile' | 'restrict' | '_Atomic'> = {
  [DW_TAG.const_type]: 'const',
  [DW_TAG.volatile_type]: 'volatile',
  [DW_TAG.restrict_type]: 'restrict',
  [DW_TAG.atomic_type]: '_Atomic',
};

const INTEGER_NAMES: Record<number, string> = { 1: 'char', 2: 'short', 4: 'int', 8: 'long long' };
const FLOAT_NAMES: Record<number, string> = { 4: 'float', 8: 'double' };

export function isNamedTypeTag(tag: number): boolean {
  return tag in RECORD_KINDS || tag === DW_TAG.enumeration_type || tag === DW_TAG.typedef;
}

/** A length of zero is stored as an upper bound of -1, often without its sign. */
function countOf(subrange: Entry): number | undefined {
  const count = subrange.constant(DW_AT.count);
  const upper = subrange.constant(DW_AT.upper_bound);
  if (count !== undefined || upper === undefined)
    return count === undefined || count < 0n ? undefined : Number(count);
  const length = upper + 1n - (subrange.constant(DW_AT.lower_bound) ?? 0n);
  return Number(BigInt.asUintN(8 * subrange.unit.header.addressSize, length));
}

/** ARM's compilers give a base type no name. They record `long` as they do `int`, and plain `char` as it behaves. */
function impliedNameOf(baseType: Entry): string | undefined {
  const encoding = baseType.number(DW_AT.encoding);
  const size = baseType.number(DW_AT.byte_size) ?? 0;
  if (encoding === DW_ATE.boolean) return 'bool';
  if (encoding === DW_ATE.float) return FLOAT_NAMES[size];
  const name = INTEGER_NAMES[size];
  if (name && (encoding === DW_ATE.unsigned || encoding === DW_ATE.unsigned_char)) return `unsigned ${name}`;
  if (encoding !== DW_ATE.signed && encoding !== DW_ATE.signed_char) return undefined;
  return size === 1 ? 'signed char' : name;
}

function parameterEntriesOf(entry: Entry): Entry[] {
  return entry.children
    .flatMap((child) => (child.tag === DW_TAG.GNU_formal_parameter_pack ? child.children : child))
    .filter(({ tag }) => tag === DW_TAG.formal_parameter || tag === DW_TAG.unspecified_parameters);
}

export class DwarfTypes {
  private readonly known = new Map<Unit, Map<number, DebugType | undefined>>();

  constructor(private readonly declarations: Declarations) {}

  /** The type that an attribute of an entry refers to. Without the attribute, that is `void`. */
  readonly referenceOf = (entry: Entry | undefined, attribute: number = DW_AT.type): TypeReference =>
    once(() => {
      if (!entry?.has(attribute)) return undefined;
      const target = entry.reference(attribute);
      return target ? this.typeOf(target.reference(DW_AT.signature) ?? target) : UNKNOWN;
    });

  typeOf(entry: Entry): DebugType | undefined {
    const ofUnit = this.known.get(entry.unit) ?? new Map<number, DebugType | undefined>();
    this.known.set(entry.unit, ofUnit);
    if (!ofUnit.has(entry.index)) ofUnit.set(entry.index, this.make(entry));
    return ofUnit.get(entry.index);
  }

  /** `lineage` is a function's entry and its origins, or the entry of a function type. */
  functionTypeOf(lineage: Entry[]): FunctionType {
    // Optimised code may lack parameters or reorder them, and a declaration has no names for them.
    const defining = lineage.find((entry) => !entry.has(DW_AT.abstract_origin)) ?? lineage[0]!;
    const own = parameterEntriesOf(defining);
    const declared = defining === lineage.at(-1) ? own : parameterEntriesOf(lineage.at(-1)!);
    const entries = own.length > 0 ? own : declared;
    const parameters = entries
      .filter(({ tag }) => tag === DW_TAG.formal_parameter)
      .map((entry) => this.parameterOf(entry))
      .filter(({ name }) => name !== RESULT_ADDRESS);
    const isC = this.declarations.languageOf(defining) === 'C';
    const lacksPrototype =
      isC && parameters.length === 0 && !holderOf(lineage, DW_AT.prototyped)?.flag(DW_AT.prototyped);
    return {
      kind: 'function',
      result: this.referenceOf(holderOf(lineage, DW_AT.type)),
      parameters,
      isVariadic:
        !lacksPrototype && [...own, ...declared].some(({ tag }) => tag === DW_TAG.unspecified_parameters),
      lacksPrototype,
    };
  }

  private parameterOf({ lineage }: Entry): Parameter {
    const typed = holderOf(lineage, DW_AT.type);
    const name = holderOf(lineage, DW_AT.name)?.string(DW_AT.name)?.replace(INVENTED_NAME, '') || undefined;
    const type = typed ? this.referenceOf(typed) : (): DebugType => UNKNOWN;
    if (name === THIS_PARAMETER) return { name: 'this', type, isArtificial: true };
    return { name, type, isArtificial: holderOf(lineage, DW_AT.artificial)?.flag(DW_AT.artificial) };
  }

  private make(entry: Entry): DebugType | undefined {
    const { tag, unit } = entry;
    if (isNamedTypeTag(tag)) return this.makeNamed(entry);
    const target = this.referenceOf(entry);
    const size = entry.number(DW_AT.byte_size);
    const { addressSize } = unit.header;
    if (tag in QUALIFIERS) return { kind: 'qualified', qualifier: QUALIFIERS[tag]!, target };
    // Norcroft wraps a pointer to a member in a plain pointer.
    const wrapped = tag === DW_TAG.pointer_type ? entry.reference(DW_AT.type) : undefined;
    if (wrapped?.tag === DW_TAG.ptr_to_member_type && isFromNorcroft(entry)) return this.typeOf(wrapped);
    if (tag in POINTER_KINDS)
      return { kind: POINTER_KINDS[tag]!, target, size: size ?? addressSize, name: entry.string(DW_AT.name) };
    if (tag === DW_TAG.subroutine_type) return this.functionTypeOf([entry]);
    if (tag === DW_TAG.array_type) {
      const counts = entry.children.filter((child) => child.tag === DW_TAG.subrange_type).map(countOf);
      const isVector = entry.flag(DW_AT.GNU_vector);
      return { kind: 'array', element: target, counts: counts.length > 0 ? counts : [undefined], isVector };
    }
    if (tag === DW_TAG.ptr_to_member_type) {
      // A pointer to a member function holds an adjustment for `this` too.
      const words = entry.reference(DW_AT.type)?.tag === DW_TAG.subroutine_type ? 2 : 1;
      const container = this.referenceOf(entry, DW_AT.containing_type);
      return { kind: 'member pointer', target, container, size: size ?? words * addressSize };
    }
    if (tag !== DW_TAG.base_type && tag !== DW_TAG.unspecified_type) return UNKNOWN;
    const name = entry.string(DW_AT.name) ?? impliedNameOf(entry);
    if (name === undefined) return UNKNOWN;
    if (name === 'void') return undefined;
    return { kind: 'base', name, size: size ?? (name.includes('nullptr') ? addressSize : undefined) };
  }

  private makeNamed(entry: Entry): NamedType | typeof UNKNOWN {
    const { declarations } = this;
    const { tag, lineage, record } = entry;
    const { name, isLocal } = declarations.nameOf(lineage);
    const language = declarations.languageOf(entry);
    const source = declarations.sourceOf(lineage);
    const alignment = entry.number(DW_AT.alignment);
    if (tag === DW_TAG.typedef)
      return name === undefined
        ? UNKNOWN
        : {
            kind: 'typedef',
            name,
            isLocal,
            language,
            source,
            record,
            alignment,
            target: this.referenceOf(entry),
          };
    const size = entry.flag(DW_AT.declaration) ? undefined : entry.number(DW_AT.byte_size);
    if (tag === DW_TAG.enumeration_type)
      return { name, isLocal, language, source, record, size, ...this.enumerationOf(entry) };
    const methods =
      language === 'C++'
        ? once(() => methodsOf(entry, (method) => this.functionTypeOf([method])))
        : undefined;
    const contents = once(() => contentsOf(entry, this.referenceOf));
    return {
      kind: RECORD_KINDS[tag]!,
      name,
      isLocal,
      language,
      source,
      record,
      size,
      alignment,
      contents,
      methods,
    };
  }

  private enumerationOf(entry: Entry): Pick<EnumType, 'kind' | 'isScoped' | 'underlying' | 'enumerators'> {
    // Norcroft writes a negative value as a word without a sign, however small the enumeration is.
    const isNarrow = (entry.number(DW_AT.byte_size) ?? 4) < 4;
    const withSign = (value: bigint): bigint => (isNarrow ? BigInt.asIntN(32, value) : value);
    return {
      kind: 'enum',
      isScoped: entry.flag(DW_AT.enum_class),
      underlying: entry.has(DW_AT.type) ? this.referenceOf(entry) : undefined,
      enumerators: once(() =>
        entry.children
          .filter(({ tag }) => tag === DW_TAG.enumerator)
          .map((child) => ({
            name: child.string(DW_AT.name) ?? '',
            value: withSign(child.constant(DW_AT.const_value) ?? 0n),
          })),
      ),
    };
  }
}
