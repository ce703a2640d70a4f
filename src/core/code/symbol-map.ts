// The symbols of an object, sorted by section and offset, and what a relocation refers to in terms of them.
import { partitionPoint } from '../base/binary-search';
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import type { CodeOptions } from '../model/code';
import { isTemporaryLabel, type ObjectFile, type ObjectSymbol } from '../model/object';
import type { Relocation } from '../model/relocation';
import type { CodeContent, Toolchain } from '../model/toolchain';
import type { Referent } from './referent';

/** An offset in a section at which a function or a variable starts. */
export interface SymbolStart {
  offset: number;
  /** All symbols at that offset: global ones first, and the section's own name last. */
  symbols: ObjectSymbol[];
}

/** A mapping symbol: from its offset on, the section holds the given content. */
export interface ContentChange {
  offset: number;
  content: CodeContent;
}

export interface SectionSymbols {
  /** In order of offset. */
  starts: SymbolStart[];
  /** The names of places inside a function or variable, by offset. */
  labels: Map<number, string>;
  /** In order of offset. */
  contentChanges: ContentChange[];
  /** Every symbol of the section, labels included, in order of offset. */
  all: ObjectSymbol[];
}

/** The bytes between one symbol and the next, or those of a symbol that has a size. */
export interface SymbolExtent {
  start: number;
  /** Absent if the extent reaches to the end of the section. */
  end?: number;
  isSized: boolean;
}

const NO_SYMBOLS: SectionSymbols = { starts: [], labels: new Map(), contentChanges: [], all: [] };

async function classifySymbols(
  symbols: ObjectSymbol[],
  sectionName: string | undefined,
  toolchain: Toolchain,
  task: Task,
): Promise<SectionSymbols> {
  function rank({ name, binding }: ObjectSymbol): number {
    if (name === sectionName) return 2;
    return binding === 'local' ? 1 : 0;
  }
  const order = await task.sortedIndexes(
    symbols.length,
    (a, b) =>
      symbols[a]!.sectionOffset! - symbols[b]!.sectionOffset! || rank(symbols[a]!) - rank(symbols[b]!),
  );
  const classified: SectionSymbols = { starts: [], labels: new Map(), contentChanges: [], all: [] };
  let coveredUpTo = 0;
  await task.each(order.length, (position) => {
    const symbol = symbols[order[position]!]!;
    classified.all.push(symbol);
    const { name, kind, binding, size = 0 } = symbol;
    const offset = symbol.sectionOffset!;
    const content = toolchain.mappingSymbols?.find(({ names }) => names.test(name))?.marks;
    const lastStart = classified.starts.at(-1);
    const isInnerLabel = (offset < coveredUpTo || kind === 'data') && size === 0 && binding === 'local';
    if (content) classified.contentChanges.push({ offset, content });
    else if (kind === 'label' || isTemporaryLabel(name, toolchain)) return;
    else if (lastStart?.offset === offset) lastStart.symbols.push(symbol);
    else if (isInnerLabel) classified.labels.set(offset, name);
    else classified.starts.push({ offset, symbols: [symbol] });
    coveredUpTo = Math.max(coveredUpTo, offset + size);
  });
  return classified;
}

export class SymbolMap {
  private readonly bySection = new Map<number, SectionSymbols>();

  private constructor(
    readonly object: ObjectFile,
    private readonly options: CodeOptions,
  ) {}

  static async of(object: ObjectFile, task: Task, options: CodeOptions = {}): Promise<SymbolMap> {
    const unsorted = new Map<number, ObjectSymbol[]>();
    await task.each(object.symbols.length, (position) => {
      const symbol = object.symbols.at(position)!;
      if (symbol.section !== undefined && symbol.sectionOffset! >= 0) addTo(unsorted, symbol.section, symbol);
    });
    const map = new SymbolMap(object, options);
    for (const [section, symbols] of unsorted) {
      const sectionName = object.sections.at(section)?.name;
      map.bySection.set(section, await classifySymbols(symbols, sectionName, object.toolchain, task));
      if (task.due) await task.pause();
    }
    return map;
  }

  /** Treats the ranges that a table marks as data as if mapping symbols stood at their ends. */
  markDataRanges(section: number, ranges: readonly ByteRange[]): void {
    const inOrder = [...ranges].sort((a, b) => a.offset - b.offset);
    const contentChanges = inOrder.flatMap(({ offset, size }, position): ContentChange[] => [
      { offset, content: 'data' },
      { offset: Math.min(offset + size, inOrder[position + 1]?.offset ?? Infinity), content: 'default' },
    ]);
    this.bySection.set(section, { ...this.inSection(section), contentChanges });
  }

  inSection(section: number): SectionSymbols {
    return this.bySection.get(section) ?? NO_SYMBOLS;
  }

  /** The last function or variable that starts at or before an offset. */
  startAtOrBefore(section: number, offset: number): SymbolStart | undefined {
    const { starts } = this.inSection(section);
    return starts[partitionPoint(starts.length, (index) => starts[index]!.offset <= offset) - 1];
  }

  /** The offset of the first symbol after an offset. */
  nextSymbolAfter(section: number, offset: number): number | undefined {
    const { all } = this.inSection(section);
    return all[partitionPoint(all.length, (index) => all[index]!.sectionOffset! <= offset)]?.sectionOffset;
  }

  extentAround(section: number, offset: number): SymbolExtent {
    const { all } = this.inSection(section);
    const next = partitionPoint(all.length, (index) => all[index]!.sectionOffset! <= offset);
    const { sectionOffset: start = 0, size = 0 } = all[next - 1] ?? {};
    if (offset < start + size) return { start, end: start + size, isSized: true };
    return { start: start + size, end: all[next]?.sectionOffset, isSized: false };
  }

  /** The mapping symbols on either side of an offset. `current` is the one that applies to the offset. */
  contentChangesAround(section: number, offset: number): { current?: ContentChange; next?: ContentChange } {
    const { contentChanges: changes } = this.inSection(section);
    const next = partitionPoint(changes.length, (index) => changes[index]!.offset <= offset);
    return { current: changes[next - 1], next: changes[next] };
  }

  /** Names the target of a relocation. `addend` is undefined where it is not known. */
  referent({ target }: Relocation, addend: number | undefined): Referent | undefined {
    if (!target) return undefined;
    if (target.kind === 'section') return this.sectionReferent(target.index, addend);
    const referent = this.symbolReferent(target.index, addend ?? 0);
    if (!this.options.comparable || !referent.isTemporary || referent.section === undefined) return referent;
    // One release of a compiler reaches a variable through a made-up label, and the next by its name.
    const named = this.sectionReferent(referent.section, referent.offset);
    return named.isSymbol ? named : referent;
  }

  private symbolReferent(position: number, addend: number): Referent {
    const { symbols, toolchain } = this.object;
    const {
      name = `symbol ${position}`,
      section,
      sectionOffset,
      binding,
      comdat,
    } = symbols.at(position) ?? {};
    const offset = sectionOffset === undefined ? undefined : sectionOffset + addend;
    // All copies of a COMDAT group are meant to be the same, so one of them is as good as another.
    const isWeak = binding === 'weak' && comdat === undefined;
    return {
      name,
      addend,
      isSymbol: true,
      isTemporary: isTemporaryLabel(name, toolchain),
      isWeak,
      section,
      offset,
    };
  }

  /** Assemblers turn a reference to a local symbol into one to its section, so the symbol is looked up again. */
  private sectionReferent(section: number, offset: number | undefined): Referent {
    const sectionName = this.object.sections.at(section)?.name ?? `section ${section}`;
    const inSection = { name: sectionName, addend: offset ?? 0, isSymbol: false, section, offset };
    const start = offset === undefined ? undefined : this.startAtOrBefore(section, offset);
    if (offset === undefined || !start) return inSection;
    const { name, size = 0 } = start.symbols[0]!;
    const addend = offset - start.offset;
    // A symbol without a size is certain to cover only its first byte.
    const isInsideSymbol = name !== sectionName && addend < Math.max(1, size);
    return isInsideSymbol ? { name, addend, isSymbol: true, section, offset } : inSection;
  }
}
