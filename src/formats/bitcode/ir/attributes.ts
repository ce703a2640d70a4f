import { consecutiveNames } from '../../../core/decode/explain';
import type { BitRecord } from '../blocks';
import { Operands } from './operands';
import { flagWords, nameIn, quoted, unknownMark } from './spelling';
import type { Type, Types } from './types';

const NAMES = consecutiveNames({
  1: `align alwaysinline byval inlinehint inreg minsize naked nest noalias nobuiltin nocapture noduplicate
    noimplicitfloat noinline nonlazybind noredzone noreturn nounwind optsize readnone readonly returned
    returns_twice signext alignstack ssp sspreq sspstrong sret sanitize_address sanitize_thread sanitize_memory
    uwtable zeroext builtin cold optnone inalloca nonnull jumptable dereferenceable dereferenceable_or_null
    convergent safestack argmemonly swiftself swifterror norecurse inaccessiblememonly
    inaccessiblemem_or_argmemonly allocsize writeonly speculatable strictfp sanitize_hwaddress nocf_check
    optforfuzzing shadowcallstack speculative_load_hardening immarg willreturn nofree nosync sanitize_memtag
    preallocated nomerge null_pointer_is_valid noundef byref mustprogress nocallback hot noprofile vscale_range
    swiftasync nosanitize_coverage elementtype disable_sanitizer_instrumentation nosanitize_bounds allocalign
    allocptr allockind presplitcoroutine fn_ret_thunk_extern skipprofile memory nofpclass optdebug writable
    coro_only_destroy_when_complete dead_on_unwind range sanitize_numerical_stability initializes
    hybrid_patchable sanitize_realtime sanitize_realtime_blocking coro_elide_safe noext nodivergencesource
    sanitize_type captures dead_on_return sanitize_alloc_token nocreateundeforpoison`,
});
const FORM = { word: 0, number: 1, key: 3, keyAndValue: 4, withoutType: 5, type: 6, range: 7, ranges: 8 };
const [RESULT, FUNCTION] = [0, 0xffffffff];
const ACCESSES = ['none', 'read', 'write', 'readwrite'];
const FLOAT_CLASSES = {
  all: 0x3ff,
  nan: 3,
  snan: 1,
  qnan: 2,
  inf: 0x204,
  ninf: 4,
  pinf: 0x200,
  zero: 0x60,
  nzero: 0x20,
  pzero: 0x40,
  sub: 0x90,
  nsub: 0x10,
  psub: 0x80,
  norm: 0x108,
  nnorm: 8,
  pnorm: 0x100,
};

/** Two bits for each place, of which later versions know more. The empty name stands for all other memory. */
function memoryText(value: bigint, version: number): string {
  const places = [
    'argmem',
    'inaccessiblemem',
    ...(version >= 21 ? ['errnomem'] : []),
    '',
    ...(version >= 22 ? ['target_mem0', 'target_mem1'] : []),
  ];
  const bits = Number(BigInt.asUintN(56, value));
  if (value >> 56n > 1n || bits >= 4 ** places.length) return unknownMark('effects', value);
  const accessTo = (index: number): number => (bits >> (2 * index)) & 3;
  const usual = accessTo(places.indexOf(''));
  const exceptions = places.flatMap((place, index) =>
    accessTo(index) !== usual ? `${place}: ${ACCESSES[accessTo(index)]}` : [],
  );
  return (usual === 0 && exceptions.length > 0 ? exceptions : [ACCESSES[usual], ...exceptions]).join(', ');
}

function capturesText(value: number): string {
  if (value > 0xff) return unknownMark('captures', value);
  const components = (bits: number): string =>
    [
      ['', 'address_is_null', 'address', 'address'][bits & 3],
      ['', 'read_provenance', 'provenance', 'provenance'][bits >> 2],
    ]
      .filter(Boolean)
      .join(', ') || 'none';
  const [other, returned] = [value >> 4, value & 15];
  if (other === returned) return components(other);
  return `${other === 0 ? '' : `${components(other)}, `}ret: ${components(returned)}`;
}

function floatClassText(mask: number): string {
  if (mask > FLOAT_CLASSES.all) return unknownMark('classes', mask);
  const names: string[] = [];
  for (const [name, bits] of Object.entries(FLOAT_CLASSES)) {
    if ((mask & bits) !== bits) continue;
    names.push(name);
    mask &= ~bits;
  }
  return names.join(' ') || 'none';
}

function numberText(name: string, value: bigint, version: number): string {
  const [high, low] = [value >> 32n, BigInt.asUintN(32, value)];
  switch (name) {
    case 'align':
      return `align ${value}`;
    case 'uwtable':
      return value === 1n ? 'uwtable(sync)' : name;
    case 'allocsize':
      return `allocsize(${high}${low === 0xffffffffn ? '' : `,${low}`})`;
    case 'vscale_range':
      return `vscale_range(${high},${low})`;
    case 'allockind':
      return `allockind("${flagWords(Number(value), ['alloc', 'realloc', 'free', 'uninitialized', 'zeroed', 'aligned']).trim().replaceAll(' ', ',')}")`;
    case 'memory':
      return `memory(${memoryText(value, version)})`;
    case 'nofpclass':
      return `nofpclass(${floatClassText(Number(value))})`;
    case 'captures':
      return `captures(${capturesText(Number(value))})`;
    default:
      return `${name}(${value})`;
  }
}

interface Group {
  /** What it applies to: the result, the function, or a parameter counted from 1. */
  slot: number;
  attributes: string[];
  types: Type[];
}

/** The attributes of one function or call. Those of its result and parameters start with a space. */
export interface AttributeList {
  result: string;
  parameters: Map<number, string>;
  /** Those of the function itself. */
  own: string[];
  /** The same as they stand in an `attributes` line. */
  group: string;
  /** Those that the attributes name. */
  types: Type[];
}

const NONE: AttributeList = { result: '', parameters: new Map(), own: [], group: '', types: [] };

/** On loading, LLVM gives an intrinsic its built-in attributes again, without those that the optimiser inferred. */
export function ofIntrinsic(list: AttributeList): AttributeList {
  const isPure = list.own.includes('readnone') || list.own.includes('memory(none)');
  const inferred = isPure && !list.own.includes('willreturn') ? ['nofree', 'nosync'] : ['mustprogress'];
  const own = list.own.filter((attribute) => !inferred.includes(attribute));
  return { ...list, own, group: own.join(' ') };
}

export class Attributes {
  private readonly groups = new Map<number, Group>();
  private readonly lists: (BitRecord | AttributeList)[] = [NONE];
  /** The number that the text gives each set of function attributes. */
  readonly numbers = new Map<string, number>();

  constructor(
    private readonly version: number,
    private readonly types: Types,
    private readonly charge: (text: string) => string,
  ) {}

  addGroup(record: BitRecord): void {
    const operands = new Operands(record);
    const [id, slot] = [operands.next(), operands.next()];
    const types: Type[] = [];
    this.groups.set(id, {
      slot,
      types,
      attributes: operands.rest(() => this.charge(this.read(operands, types))),
    });
  }

  addList(record: BitRecord): void {
    this.lists.push(record);
  }

  get length(): number {
    return this.lists.length;
  }

  /** From 1; 0 is the empty list. */
  at(id: number): AttributeList {
    const list = this.lists[id];
    if (!list) return { ...NONE, result: ` ${unknownMark('attributes', id)}` };
    return 'operands' in list ? (this.lists[id] = this.resolve(list)) : list;
  }

  /** The number of a list's function attributes, which is the next one unless they have one. */
  numberOf({ group }: AttributeList): number | undefined {
    if (group !== '' && !this.numbers.has(group)) this.numbers.set(group, this.numbers.size);
    return this.numbers.get(group);
  }

  private resolve({ operands }: BitRecord): AttributeList {
    const list: AttributeList = { ...NONE, parameters: new Map(), types: [] };
    for (const id of operands) {
      const { slot, attributes, types } = this.groups.get(id) ?? {
        slot: RESULT,
        types: [],
        attributes: [unknownMark('attribute group', id)],
      };
      const text = this.charge(attributes.join(' '));
      for (const type of types) list.types.push(type);
      if (slot === FUNCTION)
        [list.own, list.group] = [attributes, text.replace(/^([^"]*\balignstack)\((\d+)\)/, '$1=$2')];
      else if (slot === RESULT) list.result = ` ${text}`;
      else list.parameters.set(slot - 1, ` ${text}`);
    }
    return list;
  }

  private read(operands: Operands, types: Type[]): string {
    const form = operands.next();
    if (form === FORM.key || form === FORM.keyAndValue) {
      const key = quoted(operands.textBeforeNul());
      const value = form === FORM.key ? '' : operands.textBeforeNul();
      return value === '' ? key : `${key}=${quoted(value)}`;
    }
    const name = nameIn(NAMES, operands.next(), 'attribute');
    switch (form) {
      case FORM.word:
      case FORM.withoutType:
        return name;
      case FORM.number:
        return numberText(name, operands.exact(), this.version);
      case FORM.type:
        types.push(this.types.next(operands));
        return `${name}(${types.at(-1)!.text})`;
      case FORM.range: {
        const width = operands.next();
        return `${name}(i${width} ${operands.range(width)})`;
      }
      case FORM.ranges: {
        const [count, width] = [operands.next(), operands.next()];
        return `${name}(${operands.list(count, () => `(${operands.range(width)})`).join(', ')})`;
      }
      default:
        // Its length is not known, so the rest of the group is lost with it.
        operands.text();
        return unknownMark('form of attribute', form);
    }
  }
}
