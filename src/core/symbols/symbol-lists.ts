// Reads the symbols of an object, or of all objects in an archive, into the lists behind the symbol table. A list is
// read as far as it is asked for, and a cancelled reading goes on from where it stopped.
//
// This folder prepares symbols for the views. Beside these lists, `kinds.ts` groups symbols by kind, and `sizes.ts`
// estimates the sizes that a format does not record.
import { LruCache } from '../base/lru-cache';
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { Turns } from './turns';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { objectOf } from '../model/contents';
import { isError } from '../model/diagnostic';
import type { Library } from '../model/library';
import { limits } from '../model/limits';
import { isDefined, isGlobal } from '../model/object';
import type { SymbolAddress } from '../model/symbol';
import { ObjectSymbols } from './object-symbols';
import { ABSENT, NamePool, SymbolArrays, type SymbolListEntry } from './symbol-arrays';

/** This is enough for the members of neighbouring rows, without keeping a whole library decoded. */
const CACHED_MEMBERS = 8;

export class SymbolLists {
  readonly pool = new NamePool();
  /** The entries of an archive's index. They are global definitions, of which only the name and the member are known. */
  readonly indexed = new SymbolArrays(this.pool);
  /** Every symbol of every object, and also the entries of the index that their member does not define. */
  readonly all = new SymbolArrays(this.pool);
  /** Whether `all` leaves out objects: those in nested archives, and those past the limit on entries. */
  lacksObjects = false;
  private readonly turns = new Turns();
  private readonly members = new LruCache<number, ObjectSymbols>(CACHED_MEMBERS);
  private readonly ownObject = new LruCache<0, ObjectSymbols>(1);
  /** The position of the one compressed member that the cache may hold, or -1. */
  private cachedCompressedMember = -1;
  private nextMember = 0;
  /** The ids in `indexed` of the entries of each member. */
  private entriesByMember?: Map<number, number[]>;
  /**
   * One walk serves the whole reading, so that its budget holds however often the reading stops. A cancelled
   * reading therefore stops between two members.
   */
  private readonly walk: MemberWalk;

  /** Cancelling `lifetime` also stops the decoding of the member that is being read. */
  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
    lifetime: Task,
  ) {
    this.walk = new MemberWalk(library, decoder, lifetime.withoutProgress());
  }

  /** Reads on until one of the two lists has `count` symbols, or is complete. */
  read(list: SymbolArrays, count: number, task: Task): Promise<void> {
    return this.turns.take(task, async () => {
      if (list.isComplete || list.length >= count) return;
      if (list === this.indexed) await this.readIndex(count, task);
      else if (objectOf(this.library)) await this.readOwnObject(task);
      else await this.readMembers(count, task);
    });
  }

  /** How long a list will be. Until all members are read, this is an estimate. */
  expectedLength(list: SymbolArrays): number {
    if (list.isComplete) return list.length;
    if (list === this.indexed) return this.library.symbols.length;
    return (list.length * this.library.members.length) / Math.max(1, this.nextMember);
  }

  /** The position of the first member that defines a global name, by the index if there is one. */
  async memberDefining(name: string, task: Task): Promise<number | undefined> {
    const list = this.library.symbols.length > 0 ? this.indexed : this.all;
    await this.read(list, Infinity, task);
    for (let id = 0; id < list.length; id++) {
      if (list.nameOf(id) === name && isDefined(list.traitsOf(id)) && isGlobal(list.traitsOf(id)))
        return list.at(id).member;
    }
    return undefined;
  }

  async at({ symbol, inMember }: SymbolAddress, task: Task): Promise<SymbolListEntry | undefined> {
    if (inMember === undefined && !objectOf(this.library)) return this.indexEntry(symbol);
    if (inMember !== undefined && !this.library.members.at(inMember)) return undefined;
    const object = await (inMember === undefined
      ? this.own(task)
      : this.member(inMember, new MemberWalk(this.library, this.decoder, task)));
    return symbol >= 0 && symbol < object.length ? object.at(symbol) : undefined;
  }

  /** Finds the object that has a symbol. An entry of the index is exchanged for that object's own, fuller symbol. */
  async resolve(
    symbol: SymbolListEntry,
    walk: MemberWalk,
  ): Promise<{ library: Library; symbol: SymbolListEntry } | undefined> {
    if (objectOf(this.library)) return { library: this.library, symbol };
    if (symbol.member === undefined) return undefined;
    const object = await this.member(symbol.member, walk);
    const found = symbol.inMember === undefined ? object.definitionOf(symbol.name) : symbol;
    return found && objectOf(object.library) && { library: object.library, symbol: found };
  }

  private own(task: Task): Promise<ObjectSymbols> {
    return this.ownObject.get(0, () => ObjectSymbols.of(this.library, task));
  }

  private async member(position: number, walk: MemberWalk): Promise<ObjectSymbols> {
    const object = await this.members.get(position, () => this.decodeMember(position, walk));
    // The cache keeps at most one compressed member, so that all it holds stays within the limit on decompressed
    // bytes.
    if (object.library.compression && position !== this.cachedCompressedMember) {
      this.members.delete(this.cachedCompressedMember);
      this.cachedCompressedMember = position;
    }
    return object;
  }

  private async decodeMember(position: number, walk: MemberWalk): Promise<ObjectSymbols> {
    const member = this.library.members.at(position)!;
    return ObjectSymbols.of(await walk.open(this.library, member), walk.task, { position, member });
  }

  private indexEntry(symbol: number): SymbolListEntry | undefined {
    const entry = this.library.symbols.at(symbol);
    if (!entry) return undefined;
    const { name, member, record, dll } = entry;
    return { symbol, member, name, definition: 'defined', binding: 'global', offset: record.offset, dll };
  }

  private async readIndex(count: number, task: Task): Promise<void> {
    const { indexed } = this;
    const total = this.library.symbols.length;
    indexed.reserve(total - indexed.length);
    await task.each(Math.min(count, total) - indexed.length, () => {
      indexed.set(indexed.length, this.indexEntry(indexed.length)!);
      indexed.length++;
    });
    indexed.isComplete = indexed.length === total;
  }

  private async readOwnObject(task: Task): Promise<void> {
    await this.append(await this.own(task), [], task);
    this.all.isComplete = true;
  }

  private async readMembers(count: number, task: Task): Promise<void> {
    const { library, all } = this;
    this.entriesByMember ??= await this.groupIndex(task);
    while (all.length < count && this.nextMember < library.members.length) {
      if (task.due) await task.pause(this.nextMember / library.members.length);
      const object = await this.decodeMember(this.nextMember, this.walk);
      const entries = this.entriesByMember.get(this.nextMember) ?? [];
      const fits = await this.append(object, entries, task.withoutProgress());
      if (!fits || object.library.diagnostics.some(isError)) all.damagedMembers++;
      if (!fits || object.library.members.length > 0) this.lacksObjects = true;
      this.nextMember++;
    }
    all.isComplete = this.nextMember === library.members.length;
  }

  /** Sorts the entries of the index by member, and starts `all` with those that have none. */
  private async groupIndex(task: Task): Promise<Map<number, number[]>> {
    const { indexed, all } = this;
    await this.readIndex(Infinity, task);
    const entriesByMember = new Map<number, number[]>();
    await task.each(indexed.length, (id) => addTo(entriesByMember, indexed.members[id]!, id));
    const strays = entriesByMember.get(ABSENT) ?? [];
    all.reserve(strays.length);
    await task.each(strays.length, (id) => all.set(id, indexed.at(strays[id]!)));
    all.length = strays.length;
    return entriesByMember;
  }

  /**
   * Adds to `all` an object's symbols, and those of its `entries` in the index that it does not define. It adds all of
   * them or, if it is cancelled or they do not fit, none.
   */
  private async append(object: ObjectSymbols, entries: number[], task: Task): Promise<boolean> {
    const { indexed, all } = this;
    let end = all.length;
    all.reserve(object.length + entries.length);
    // In MinGW's import libraries an object does not name its DLL, so the name is taken from the archive's index.
    const dll = indexed.dlls.get(entries[0] ?? ABSENT);
    const definedNameIds = new Set<number>();
    try {
      await task.each(object.length, (position) => {
        const symbol = object.at(position);
        const isDefinition = entries.length > 0 && isDefined(symbol) && isGlobal(symbol);
        if (isDefinition && dll !== undefined) symbol.dll = dll;
        // Most indexes list a member's definitions in the member's own order.
        const likelyEntry = isDefinition ? entries[definedNameIds.size] : undefined;
        all.set(end, symbol, likelyEntry === undefined ? undefined : indexed.nameIds[likelyEntry]);
        if (isDefinition) definedNameIds.add(all.nameIds[end]!);
        end++;
      });
      await task.each(entries.length, (index) => {
        const entry = entries[index]!;
        if (!definedNameIds.has(indexed.nameIds[entry]!)) all.set(end++, indexed.at(entry));
      });
      if (end > limits.entries) return false;
      all.length = end;
      return true;
    } finally {
      for (let id = all.length; id < end; id++) all.dlls.delete(id);
    }
  }
}
