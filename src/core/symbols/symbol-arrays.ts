// Holds a growing list of symbols as arrays of numbers, with each distinct name stored once. An object for each symbol
// of a large library would cost more to make and to collect than reading the file does.
import type { ObjectSymbol } from '../model/object';
import type { SymbolAddress } from '../model/symbol';

/** Stands in the arrays for a member, a section or a size that a symbol lacks. */
export const ABSENT = -1;

const FIRST_CAPACITY = 256;

/** What many symbols have in common. A whole library has a few dozen combinations. */
export interface SymbolTraits extends Pick<ObjectSymbol, 'definition' | 'binding' | 'visibility'> {
  /** Absent for an entry of an archive's index, which does not record the kind. */
  kind?: string;
  sizeIsInferred?: boolean;
  /** Whether the symbol is a reference that some object or library must define. */
  isNeeded?: boolean;
}

/** One symbol of a list, made when it is asked for. */
export interface SymbolListEntry
  extends SymbolAddress, SymbolTraits, Pick<ObjectSymbol, 'name' | 'size' | 'section' | 'dll'> {
  /** The position of the member that has the symbol. Unlike `inMember`, it is set for entries of the index too. */
  member?: number;
  /** The offset of the symbol's record in the outermost file. */
  offset: number;
}

/** Numbers the distinct names of a library, so that whatever follows from a name is worked out once. */
export class NamePool {
  readonly names: string[] = [];
  private readonly ids = new Map<string, number>();

  /** Comparing with the name of `likelyId` is much cheaper than a search. */
  idOf(name: string, likelyId?: number): number {
    if (likelyId !== undefined && this.names[likelyId] === name) return likelyId;
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.names.push(name) - 1;
      this.ids.set(name, id);
    }
    return id;
  }
}

function unlessAbsent(value: number): number | undefined {
  return value === ABSENT ? undefined : value;
}

/** A symbol's id is its index in the arrays. Symbols from `length` on are still being written. */
export class SymbolArrays {
  length = 0;
  isComplete = false;
  /** How many members have errors or passed the limit on entries, and so may have symbols that the list lacks. */
  damagedMembers = 0;
  nameIds = new Int32Array(FIRST_CAPACITY);
  traitIds = new Int32Array(FIRST_CAPACITY);
  /** The position of each symbol in its object, or in the index. */
  positions = new Int32Array(FIRST_CAPACITY);
  members = new Int32Array(FIRST_CAPACITY);
  sections = new Int32Array(FIRST_CAPACITY);
  sizes = new Float64Array(FIRST_CAPACITY);
  offsets = new Float64Array(FIRST_CAPACITY);
  readonly dlls = new Map<number, string>();
  readonly traits: SymbolTraits[] = [];
  private readonly traitIdsByKind = new Map<string | undefined, number[]>();

  constructor(readonly pool: NamePool) {}

  /** Makes room for `count` symbols after the present ones. */
  reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.nameIds.length) return;
    const capacity = Math.max(needed, 2 * this.nameIds.length);
    for (const column of ['nameIds', 'traitIds', 'positions', 'members', 'sections'] as const) {
      const old = this[column];
      this[column] = new Int32Array(capacity);
      this[column].set(old);
    }
    for (const column of ['sizes', 'offsets'] as const) {
      const old = this[column];
      this[column] = new Float64Array(capacity);
      this[column].set(old);
    }
  }

  set(id: number, entry: SymbolListEntry, likelyNameId?: number): void {
    this.nameIds[id] = this.pool.idOf(entry.name, likelyNameId);
    this.traitIds[id] = this.traitIdOf(entry);
    this.positions[id] = entry.symbol;
    this.members[id] = entry.member ?? ABSENT;
    this.sections[id] = entry.section ?? ABSENT;
    this.sizes[id] = entry.size ?? ABSENT;
    this.offsets[id] = entry.offset;
    if (entry.dll !== undefined) this.dlls.set(id, entry.dll);
  }

  at(id: number): SymbolListEntry {
    return {
      ...this.traitsOf(id),
      symbol: this.positions[id]!,
      inMember: this.inMemberOf(id),
      member: unlessAbsent(this.members[id]!),
      name: this.nameOf(id),
      section: unlessAbsent(this.sections[id]!),
      size: unlessAbsent(this.sizes[id]!),
      offset: this.offsets[id]!,
      dll: this.dlls.get(id),
    };
  }

  nameOf(id: number): string {
    return this.pool.names[this.nameIds[id]!]!;
  }

  traitsOf(id: number): SymbolTraits {
    return this.traits[this.traitIds[id]!]!;
  }

  inMemberOf(id: number): number | undefined {
    return this.traitsOf(id).kind === undefined ? undefined : unlessAbsent(this.members[id]!);
  }

  private traitIdOf({
    kind,
    definition,
    binding,
    visibility,
    sizeIsInferred,
    isNeeded,
  }: SymbolTraits): number {
    const candidates = this.traitIdsByKind.get(kind) ?? [];
    for (const id of candidates) {
      const known = this.traits[id]!;
      if (
        known.definition === definition &&
        known.binding === binding &&
        known.visibility === visibility &&
        known.sizeIsInferred === sizeIsInferred &&
        known.isNeeded === isNeeded
      )
        return id;
    }
    const id = this.traits.push({ kind, definition, binding, visibility, sizeIsInferred, isNeeded }) - 1;
    this.traitIdsByKind.set(kind, [...candidates, id]);
    return id;
  }
}
