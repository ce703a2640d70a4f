// Cuts the data sections of an object into variables and nameless constants, and tells what a relocation refers to
// without any offset that changes when something else moves.
import { partitionPoint } from '../../base/binary-search';
import { addTo, items } from '../../base/sequence';
import type { Task } from '../../base/task';
import { hexBytes } from '../../base/text';
import { latin1 } from '../../bytes/encodings';
import { SectionRelocations } from '../../code/section-relocations';
import { SymbolMap } from '../../code/symbol-map';
import { floatText } from '../../decode/constant-text';
import { withoutNumbering } from '../../demangle';
import { limits } from '../../model/limits';
import type { ObjectFile, ObjectSymbol, Section } from '../../model/object';
import type { Relocation } from '../../model/relocation';
import { fingerprint, isConstantName, textOf, type Constant } from './definition';

/** How many constants a chain of references may pass. */
const MAX_DEPTH = 4;
const SHOWN_BYTES = 32;

/** Some bytes of a section. `end` is past the last of them. */
export interface Extent {
  section: number;
  start: number;
  end: number;
}

export interface NamedExtent extends Extent {
  name: string;
  /** Whether the symbol states its size. If it does not, the extent may end in padding. */
  isSized: boolean;
}

/** What the relocations of an extent refer to. */
export interface References {
  /** A line for each relocation, with its place and the name of its target. */
  text: string;
  constants: Constant[];
}

function withoutTrailingZeros(bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return bytes.subarray(0, end);
}

export function bytesText(bytes: Uint8Array): string {
  return bytes.length > SHOWN_BYTES ? `${hexBytes(bytes.subarray(0, SHOWN_BYTES))} …` : hexBytes(bytes);
}

export class DataMap {
  readonly sections: Section[];
  /** For each section, its functions or variables in order of offset. */
  readonly named = new Map<number, NamedExtent[]>();
  private readonly relocations = new Map<number, SectionRelocations>();
  /** For each section, the offsets that are referred to without a name, in order. A nameless constant ends at the next one. */
  private readonly referencedOffsets = new Map<number, number[]>();
  private readonly constants = new Map<string, Constant[]>();
  private readonly orders = new Map<number, string>();
  private readonly contents = new Map<number, Uint8Array>();
  /** Sections may share their bytes, so what is read of them is bounded. */
  private bytesLeft: number;

  private constructor(
    readonly object: ObjectFile,
    private readonly symbolMap: SymbolMap,
    fileSize: number,
  ) {
    this.sections = [...items(object.sections)];
    this.bytesLeft = Math.min(2 * fileSize, limits.tableBytes);
  }

  static async of(object: ObjectFile, fileSize: number, task: Task): Promise<DataMap> {
    const symbols = object.undocumentedSymbols ?? object.symbols;
    // Every relocation looks its symbol up, so each symbol is made only once.
    const cached = { ...object, symbols: [...items(symbols)] };
    const map = new DataMap(cached, await SymbolMap.of(cached, task), fileSize);
    const loaded = [...map.sections.entries()].filter(([, section]) => map.isLoaded(section));
    for (const [index, section] of loaded) {
      const relocations = await SectionRelocations.of(section, task);
      map.relocations.set(index, relocations);
      await task.each(relocations.sorted.length, (position) => {
        const { symbol, section: target = -1, offset } = map.placeOf(relocations.sorted[position]!);
        const targetSection = map.sections[target];
        if (targetSection && offset !== undefined && (!symbol || map.isNameless(symbol, targetSection)))
          addTo(map.referencedOffsets, target, offset);
      });
    }
    for (const offsets of map.referencedOffsets.values()) offsets.sort((a, b) => a - b);
    await task.each(loaded.length, (position) => map.cut(...loaded[position]!));
    return map;
  }

  bytesOf({ section, start, end }: Extent): Uint8Array {
    let bytes = this.contents.get(section);
    if (!bytes) {
      const source = this.sections[section]!.bytes;
      this.bytesLeft -= source.size;
      bytes = this.bytesLeft < 0 ? new Uint8Array(0) : source.read(0, source.size);
      this.contents.set(section, bytes);
    }
    return bytes.subarray(start, end);
  }

  /** A digest of the names in a section, in their order. */
  orderIn(section: number): string {
    if (!this.orders.has(section))
      this.orders.set(
        section,
        fingerprint((this.named.get(section) ?? []).map(({ name }) => name).join('\n')),
      );
    return this.orders.get(section)!;
  }

  /** The bytes of data, with zeros in the fields that the linker fills. Zeros at the end may be padding, and are cut. */
  unpatchedBytes(extent: Extent): Uint8Array {
    const patches = this.relocationsIn(extent);
    const stored = this.bytesOf(extent);
    const bytes = patches.length > 0 ? Uint8Array.from(stored) : stored;
    for (const { offset, size } of patches)
      bytes.fill(0, offset - extent.start, offset - extent.start + size);
    return withoutTrailingZeros(bytes);
  }

  referencesIn(extent: Extent, depth = 0): References {
    const references: References = { text: '', constants: [] };
    for (const relocation of this.relocationsIn(extent)) {
      const target = this.targetOf(relocation, depth);
      references.text += `${relocation.offset - extent.start} ${relocation.type} ${typeof target === 'string' ? target : ''}\n`;
      if (typeof target !== 'string') for (const constant of target) references.constants.push(constant);
    }
    return references;
  }

  /** The string that starts at an offset and ends in a zero byte, if there is one. */
  stringAt(section: number, start: number, isKnownString: boolean): string | undefined {
    const bytes = this.bytesOf({ section, start, end: start + limits.textBytes });
    const length = bytes.indexOf(0);
    if (length < 0 || this.relocationsIn({ section, start, end: start + length + 1 }).length > 0)
      return undefined;
    return textOf(bytes.subarray(0, length), isKnownString);
  }

  private isLoaded({ name, kind, memorySize }: Section): boolean {
    const { unwindSections, bookkeepingSections, bitcodeSections } = this.object.toolchain;
    const isDescription = unwindSections?.test(name) ?? false;
    return (
      memorySize > 0 &&
      kind !== 'debug' &&
      !isDescription &&
      !bookkeepingSections?.test(name) &&
      !bitcodeSections.includes(name)
    );
  }

  private relocationsIn({ section, start, end }: Extent): Relocation[] {
    return this.relocations.get(section)?.between(start, end) ?? [];
  }

  private placeOf({ target, addend = 0 }: Relocation): {
    symbol?: ObjectSymbol;
    section?: number;
    offset?: number;
  } {
    if (target?.kind !== 'symbol') return { section: target?.index, offset: addend };
    const symbol = this.object.symbols.at(target.index);
    const offset = symbol?.sectionOffset === undefined ? undefined : symbol.sectionOffset + addend;
    return { symbol, section: symbol?.section, offset };
  }

  private isNameless({ name, binding }: ObjectSymbol, { kind, name: sectionName }: Section): boolean {
    if (name === sectionName || this.object.toolchain.temporaryLabels?.test(name)) return true;
    const mayBeConstant = kind === 'read-only data' || name.startsWith('.');
    return isConstantName(name, binding === 'local' && mayBeConstant);
  }

  private cut(index: number, section: Section): void {
    const extents: NamedExtent[] = [];
    const { starts } = this.symbolMap.inSection(index);
    // In a data area that is marked as code, the symbol map takes a static variable for a label.
    const symbols =
      section.kind === 'code'
        ? starts.map(({ symbols }) => symbols[0]!)
        : this.symbolMap.inSection(index).all;
    for (const symbol of symbols.filter((candidate) => !this.isNameless(candidate, section))) {
      const start = symbol.sectionOffset!;
      const previous = extents.at(-1);
      if (previous && start < previous.end) continue;
      const isSized = (symbol.size ?? 0) > 0;
      const nextStart = starts[partitionPoint(starts.length, (at) => starts[at]!.offset <= start)]?.offset;
      let end = isSized ? start + symbol.size! : (nextStart ?? section.memorySize);
      if (!isSized && section.kind !== 'code') end = this.endOfVariable(index, start);
      extents.push({ name: symbol.name, section: index, start, end, isSized });
    }
    this.named.set(index, extents);
  }

  /** A variable without a size ends at the next symbol or, among constants, where a nameless one starts. */
  private endOfVariable(section: number, start: number): number {
    const { kind, memorySize } = this.sections[section]!;
    const end = this.symbolMap.nextSymbolAfter(section, start) ?? memorySize;
    return kind === 'read-only data' ? Math.min(end, this.nextReferenced(section, start)) : end;
  }

  private nextReferenced(section: number, offset: number): number {
    const offsets = this.referencedOffsets.get(section) ?? [];
    return offsets[partitionPoint(offsets.length, (at) => offsets[at]! <= offset)] ?? Infinity;
  }

  /** Gives the name of a relocation's target or, for a nameless one, the constants there. */
  private targetOf(relocation: Relocation, depth: number): string | Constant[] {
    const { symbol, section: index, offset } = this.placeOf(relocation);
    const section = index === undefined ? undefined : this.sections[index];
    if (!section || offset === undefined || (symbol && !this.isNameless(symbol, section)))
      return `${withoutNumbering(symbol?.name ?? '')}+${relocation.addend ?? 0}`;
    const extents = this.named.get(index!) ?? [];
    const around = extents[partitionPoint(extents.length, (at) => extents[at]!.start <= offset) - 1];
    const isText = section.kind === 'code' && symbol?.kind === 'data';
    if (around && !isText && (offset < around.end || section.kind === 'code'))
      return `${withoutNumbering(around.name)}+${offset - around.start}`;
    if (!this.named.has(index!) || section.kind === 'zero-filled' || offset < 0 || depth >= MAX_DEPTH)
      return '';
    const key = `${index} ${offset} ${depth}`;
    if (!this.constants.has(key)) this.constants.set(key, this.constantAt(index!, offset, depth));
    return this.constants.get(key)!;
  }

  private constantAt(section: number, start: number, depth: number): Constant[] {
    const { name, memorySize, merging } = this.sections[section]!;
    const holdsStrings = this.object.toolchain.stringSections?.test(name) ?? false;
    const { end = memorySize } = this.symbolMap.extentAround(section, start);
    const extent = { section, start, end: Math.min(end, this.nextReferenced(section, start)) };
    const bytes = this.unpatchedBytes(extent);
    const { text: references, constants } = this.referencesIn(extent, depth + 1);
    const mayBeText = references === '' && merging?.holdsStrings !== false;
    // A number may look like text, so outside a section of strings the text must fill the constant.
    const text = holdsStrings
      ? this.stringAt(section, start, true)
      : mayBeText
        ? textOf(bytes, false)
        : undefined;
    if (text !== undefined) return [{ key: `"${text}`, text }];
    const key = fingerprint(latin1(bytes) + references);
    // Constants that share one table would otherwise repeat its references without end.
    return [{ key, shown: references === '' ? this.numberText(extent) : undefined }, ...new Set(constants)];
  }

  private numberText(extent: Extent): string {
    const bytes = this.bytesOf(extent);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const mayBeFloat = bytes.length === 4 || bytes.length === 8;
    return (
      (mayBeFloat ? floatText(view, this.object.architecture.littleEndian) : undefined) ?? bytesText(bytes)
    );
  }
}
