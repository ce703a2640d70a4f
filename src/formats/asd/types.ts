// Maps the type items of one table onto the model. A structure or an enumeration has no name of its own in ASD.
import type { Task } from '../../core/base/task';
import { hex } from '../../core/base/text';
import type {
  DebugType,
  EnumType,
  Field,
  NamedType,
  RecordType,
  TypeReference,
} from '../../core/model/debug-types';
import { limits } from '../../core/model/limits';
import type { AsdContext } from './context';
import { asdFaults } from './faults';
import { BASE_TYPES, FUNCTION_CODE, VOID_CODE, type BaseType, type TypeWord } from './fields';
import type { FieldEntry } from './items';
import type { Item, ItemOf, Unit } from './unit';

const POINTER_SIZE = 4;
const TYPE_KINDS: Item['kind'][] = ['type name', 'record', 'array', 'enumeration', 'bit field', 'other type'];
/** Older compilers make up a name such as "<Anon1_at_line_84>" for a type that has none. */
const INVENTED_NAME = /^<|^$/;
const UNKNOWN: DebugType = { kind: 'unknown' };
const ANY_FUNCTION: DebugType = {
  kind: 'function',
  result: () => UNKNOWN,
  parameters: [],
  lacksPrototype: true,
};

function typeWordsOf(item: Item): TypeWord[] {
  if (item.kind === 'record') return item.fields.map(({ type }) => type);
  if (item.kind === 'bit field') return [item.type, item.container];
  return 'type' in item ? [item.type] : [];
}

function isRealName(item: Item): item is ItemOf<'type name'> {
  return item.kind === 'type name' && !INVENTED_NAME.test(item.name);
}

export class UnitTypes {
  private readonly ofItems = new Map<Item, DebugType>();
  private readonly ofWords = new Map<number, DebugType | undefined>();
  /** For a structure or an enumeration, the first type name that stands for it. */
  private readonly firstNames = new Map<Item, Item>();

  private constructor(
    private readonly context: AsdContext,
    private readonly unit: Unit,
  ) {}

  /** Also checks every type that the unit's items refer to. */
  static async of(context: AsdContext, unit: Unit, task: Task): Promise<UnitTypes> {
    const types = new UnitTypes(context, unit);
    await task.each(unit.items.length, (position) => {
      const item = unit.items[position]!;
      types.check(item);
      if (isRealName(item)) types.noteName(item);
    });
    return types;
  }

  /** The type that an item defines, if it is of a kind that is listed. */
  namedTypeOf(item: Item): NamedType | undefined {
    const isListed = item.kind === 'record' || item.kind === 'enumeration' || isRealName(item);
    return isListed ? (this.typeOfItem(item) as NamedType) : undefined;
  }

  reference(word: TypeWord): TypeReference {
    return () => {
      const key = word.code * 256 + word.pointers;
      if (!this.ofWords.has(key)) this.ofWords.set(key, this.typeOfWord(word));
      return this.ofWords.get(key);
    };
  }

  /** Whether a type is an array of unknown length, which only a declaration can have. */
  isOpenArray(word: TypeWord): boolean {
    const item = word.pointers === 0 ? this.itemOf(word) : undefined;
    return item?.kind === 'array' && item.count === undefined;
  }

  private itemOf({ code }: TypeWord): Item | undefined {
    const item = code < 0 ? this.unit.itemAt.get(this.unit.table.offset - code) : undefined;
    return item && TYPE_KINDS.includes(item.kind) ? item : undefined;
  }

  /** Follows a type through the items that `passes` accepts. Gives undefined if the chain is past the limit. */
  private follow(start: TypeWord, passes: (item: Item, word: TypeWord) => boolean): TypeWord | undefined {
    let word = start;
    for (let depth = 0; depth <= limits.debugNesting; depth++) {
      const item = this.itemOf(word);
      if (!item || !('type' in item) || !passes(item, word)) return word;
      word = item.type;
    }
    return undefined;
  }

  private withoutInventedNames(start: TypeWord): TypeWord | undefined {
    return this.follow(
      start,
      (item, word) => word.pointers === 0 && item.kind === 'type name' && !isRealName(item),
    );
  }

  /** The base type that holds the values of an integer or an enumeration. */
  private integerOf(start: TypeWord): BaseType | undefined {
    const word = this.follow(start, (item, { pointers }) => pointers === 0 && item.kind !== 'array');
    const base = word?.pointers === 0 ? BASE_TYPES[word.code] : undefined;
    return base?.isFloat ? undefined : base;
  }

  private check(item: Item): void {
    const { record } = item;
    const missing = typeWordsOf(item).find((word) => word.code < 0 && !this.itemOf(word));
    if (missing) {
      const message = `The item at ${hex(record.offset)} refers to a type at ${hex(this.unit.table.offset - missing.code)}, where there is none.`;
      this.context.report(asdFaults.invalid, record, message);
    } else if ('type' in item && TYPE_KINDS.includes(item.kind) && !this.follow(item.type, () => true)) {
      const message = `The type at ${hex(record.offset)} is defined through itself, or through more than ${limits.debugNesting} others.`;
      this.context.report(asdFaults.limit, record, message);
    }
  }

  private noteName(name: ItemOf<'type name'>): void {
    const word = this.withoutInventedNames(name.type);
    const target = word?.pointers === 0 ? this.itemOf(word) : undefined;
    if (target?.kind !== 'record' && target?.kind !== 'enumeration') return;
    const isVisibleToAllUses = name.within === undefined || name.within === target.within;
    if (isVisibleToAllUses && !this.firstNames.has(target)) this.firstNames.set(target, name);
  }

  /**
   * Where the source says `struct Sprite`, the table refers to the nameless item. The first type name for that item
   * stands in, so that the type can be spelled. `user` is the item that has the word, if that may be this type name.
   */
  private typeOfWord(start: TypeWord, user?: Item): DebugType | undefined {
    const word = this.withoutInventedNames(start);
    if (!word) return UNKNOWN;
    if (word.pointers > 0) {
      const target = this.reference({ code: word.code, pointers: word.pointers - 1 });
      return { kind: 'pointer', target, size: POINTER_SIZE };
    }
    if (word.code === VOID_CODE) return undefined;
    if (word.code === FUNCTION_CODE) return ANY_FUNCTION;
    const base = BASE_TYPES[word.code];
    if (base) return { kind: 'base', name: base.name, size: base.size };
    const item = this.itemOf(word);
    if (!item) return UNKNOWN;
    const name = this.firstNames.get(item);
    return this.typeOfItem(name && name !== user ? name : item);
  }

  private typeOfItem(item: Item): DebugType {
    const type = this.ofItems.get(item) ?? this.makeType(item);
    this.ofItems.set(item, type);
    return type;
  }

  private makeType(item: Item): DebugType {
    const declared = {
      language: this.unit.language,
      record: item.record,
      isLocal: item.within !== undefined,
    };
    switch (item.kind) {
      case 'type name':
        return { ...declared, kind: 'typedef', name: item.name, target: this.targetOf(item) };
      case 'record':
        return { ...declared, ...this.recordParts(item) };
      case 'enumeration':
        return { ...declared, ...this.enumParts(item) };
      case 'array':
        return { kind: 'array', element: this.reference(item.type), counts: [item.count] };
      default:
        return UNKNOWN;
    }
  }

  private targetOf(name: ItemOf<'type name'>): TypeReference {
    const shared = this.reference(name.type);
    return () => (shared() === this.typeOfItem(name) ? this.typeOfWord(name.type, name) : shared());
  }

  private enumParts(item: ItemOf<'enumeration'>): Pick<EnumType, 'kind' | 'size' | 'enumerators'> {
    const container = this.integerOf(item.type);
    const toValue = (value: number): bigint => BigInt(container?.isUnsigned ? value >>> 0 : value);
    return {
      kind: 'enum',
      size: container?.size,
      enumerators: () => item.enumerators.map(({ name, value }) => ({ name, value: toValue(value) })),
    };
  }

  private recordParts(item: ItemOf<'record'>): Pick<RecordType, 'kind' | 'size' | 'contents'> {
    const { keyword, byteSize, fields } = item;
    const isOnlyDeclared = fields.length === 0 && byteSize === 0;
    return {
      kind: keyword === 'struct' && this.mustBeUnion(fields) ? 'union' : keyword,
      size: isOnlyDeclared ? undefined : byteSize,
      contents: () => ({ bases: [], fields: fields.map((field) => this.fieldOf(field)) }),
    };
  }

  /**
   * Older compilers write a union as a structure whose fields all start at 0. They write the bit fields of one word in
   * the same way, so only a field that is no integer proves a union.
   */
  private mustBeUnion(fields: FieldEntry[]): boolean {
    const overlaps = fields.length > 1 && fields.every(({ offset }) => offset === 0);
    return overlaps && fields.some(({ type }) => !this.integerOf(type));
  }

  private bitFieldOf({ type }: FieldEntry): ItemOf<'bit field'> | undefined {
    const item = type.pointers === 0 ? this.itemOf(type) : undefined;
    return item?.kind === 'bit field' ? item : undefined;
  }

  private fieldOf(entry: FieldEntry): Field {
    const name = INVENTED_NAME.test(entry.name) ? undefined : entry.name;
    const bitField = this.bitFieldOf(entry);
    const containerSize = bitField && this.integerOf(bitField.container)?.size;
    if (!bitField || !containerSize) return { name, offset: entry.offset, type: this.reference(entry.type) };
    const { type, width, shift } = bitField;
    // A big-endian compiler allocates from the most significant bit.
    const inContainer = this.context.file.littleEndian ? shift : 8 * containerSize - shift - width;
    if (inContainer < 0) return { name, offset: entry.offset, type: () => UNKNOWN };
    const firstBit = 8 * entry.offset + inContainer;
    const unitSize = this.integerOf(type)?.size ?? containerSize;
    const offset = Math.floor(firstBit / (8 * unitSize)) * unitSize;
    return { name, offset, type: this.reference(type), bits: { offset: firstBit - 8 * offset, size: width } };
  }
}
