// Cuts the code sections of an object into functions at their symbols, and makes the lines of a function on request.
import { lastAtOrBefore } from '../base/binary-search';
import { LruCache } from '../base/lru-cache';
import type { Task } from '../base/task';
import { byteSize, quote, visible } from '../base/text';
import type { Code, CodeLine, CodeOptions, CodePart } from '../model/code';
import { commonFaults, diagnose, DiagnosticList } from '../model/diagnostic';
import { limits } from '../model/limits';
import { rangeInSection, type ObjectFile, type Section } from '../model/object';
import { spellTargets, spellTargetsComparably, type BranchSurroundings } from './branch-labels';
import { Constants } from './constants';
import type { DecodePart, Disassembler } from './disassembler';
import { SectionRelocations } from './section-relocations';
import { SymbolMap } from './symbol-map';

/** A gap after a function that is shorter than this is taken for alignment, and gets no name. */
const LONGEST_ALIGNMENT = 64;
const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The bytes of one part: a function, or the gap after one. */
interface PartExtent {
  sectionIndex: number;
  section: Section;
  /** Offsets in the section. */
  start: number;
  end: number;
}

interface FunctionStart {
  names: string[];
  /** The largest size that one of its symbols declares, or 0. */
  declaredSize: number;
}

interface SectionFunctions {
  /** The offset of each function, in order. */
  offsets: number[];
  starts: Map<number, FunctionStart>;
}

interface OpenSection {
  bytes: Uint8Array;
  decode: DecodePart;
}

export class MachineCode implements Code {
  readonly syntax: Code['syntax'];
  readonly parts: CodePart[] = [];
  readonly notes: string[] = [];
  readonly diagnostics = new DiagnosticList();
  /** Parts are mostly asked for in order, so one open section is enough. */
  private readonly openSections = new LruCache<number, OpenSection>(1);
  private readonly constants: Constants;
  /** By the position of the section. */
  private readonly functions = new Map<number, SectionFunctions>();

  private constructor(
    private readonly symbolMap: SymbolMap,
    private readonly disassembler: Disassembler,
    private readonly options: CodeOptions,
  ) {
    this.syntax = disassembler.syntax;
    this.constants = new Constants(symbolMap);
  }

  static async of(
    object: ObjectFile,
    fileSize: number,
    disassembler: Disassembler,
    options: CodeOptions,
    task: Task,
  ): Promise<Code> {
    const code = new MachineCode(await SymbolMap.of(object, task, options), disassembler, options);
    // Sections may share their bytes, so without a budget a small file could ask for work without end.
    let budget = 2 * fileSize;
    for (let index = 0; index < object.sections.length; index++) {
      if (task.due) await task.pause();
      const section = object.sections.at(index)!;
      if (section.kind !== 'code' || section.bytes.size === 0) continue;
      budget -= section.bytes.size;
      if (budget >= 0 && section.bytes.size <= limits.tableBytes) await code.addSection(index, section, task);
      else code.reportPastLimit(section);
    }
    return code;
  }

  private reportPastLimit({ name, record }: Section): void {
    const message = `The code in ${quote(name)} is not shown: it overlaps other code, or takes more than ${byteSize(limits.tableBytes)}.`;
    this.diagnostics.add(diagnose(commonFaults.limit, record.offset, record.size, message));
  }

  private async findFunctionStarts(
    sectionIndex: number,
    section: Section,
    task: Task,
  ): Promise<Map<number, FunctionStart>> {
    const { size } = section.bytes;
    const starts = new Map<number, FunctionStart>();
    const symbolStarts = this.symbolMap.inSection(sectionIndex).starts;
    await task.each(symbolStarts.length, (position) => {
      const { offset, symbols } = symbolStarts[position]!;
      const declaredSize = symbols.reduce((largest, symbol) => Math.max(largest, symbol.size ?? 0), 0);
      if (offset < size) starts.set(offset, { names: symbols.map(({ name }) => name), declaredSize });
    });
    for (const [offset, name] of (await this.disassembler.embeddedNames?.(section, task)) ?? [])
      if (!starts.has(offset) && offset < size) starts.set(offset, { names: [name], declaredSize: 0 });
    if (!starts.has(0)) starts.set(0, { names: [section.name], declaredSize: 0 });
    return starts;
  }

  private async addSection(sectionIndex: number, section: Section, task: Task): Promise<void> {
    const starts = await this.findFunctionStarts(sectionIndex, section, task);
    const offsets = [...starts.keys()].sort((a, b) => a - b);
    this.functions.set(sectionIndex, { offsets, starts });
    if (section.dataInCode) this.symbolMap.markDataRanges(sectionIndex, section.dataInCode);
    await task.each(offsets.length, (position) => {
      const start = offsets[position]!;
      const nextStart = offsets[position + 1] ?? section.bytes.size;
      const { names, declaredSize } = starts.get(start)!;
      const end = declaredSize > 0 ? Math.min(nextStart, start + declaredSize) : nextStart;
      this.addPart({ sectionIndex, section, start, end }, names);
      if (end === nextStart) return;
      const isAlignment = nextStart - end < LONGEST_ALIGNMENT;
      const gapNames = isAlignment ? [] : [`${section.name}+${this.disassembler.notation.number(end)}`];
      this.addPart({ sectionIndex, section, start: end, end: nextStart }, gapNames);
    });
  }

  private addPart(extent: PartExtent, names: string[]): void {
    this.parts.push({
      names,
      isFunction: names.length > 0,
      section: extent.sectionIndex,
      range: rangeInSection(extent.section, extent.start, extent.end - extent.start),
      heading: () => this.headingOf(extent, names),
      lines: (task) => this.linesOf(extent, task),
    });
  }

  private headingOf({ section, start }: PartExtent, names: string[]): string[] {
    const { disassembler } = this;
    const heading: string[] = [];
    if (start === 0 && !this.options.comparable)
      heading.push('', disassembler.sectionHeading(visible(section.name)));
    if (names.length > 0) heading.push('');
    // The section's own name is worth a label only where nothing else names the place.
    const labels = names.filter((name, position) => position === 0 || name !== section.name);
    return heading.concat(labels.map((name) => disassembler.labelLine(visible(name))));
  }

  private async openSection({ sectionIndex: index, section }: PartExtent, task: Task): Promise<OpenSection> {
    const { symbolMap, constants, options } = this;
    const bytes = section.bytes.read(0, section.bytes.size);
    const relocations = await SectionRelocations.of(section, task);
    const decode = await this.disassembler.open(
      { index, section, bytes, relocations, symbolMap, constants, options },
      task,
    );
    return { bytes, decode };
  }

  private async linesOf(extent: PartExtent, task: Task): Promise<CodeLine[]> {
    const { sectionIndex, section, start, end } = extent;
    const { comparable } = this.options;
    const { bytes, decode } = await this.openSections.get(sectionIndex, () => this.openSection(extent, task));
    const { labels } = this.symbolMap.inSection(sectionIndex);
    const decoded = await decode(start, end, task);
    while (comparable && decoded.at(-1)?.isFiller) decoded.pop();

    const lines: CodeLine[] = [];
    await task.each(decoded.length, (position) => {
      const {
        text,
        offset,
        size,
        word,
        reference,
        target,
        labelledText,
        value,
        targetsString,
        isPooledData,
        isUncertain,
      } = decoded[position]!;
      let digits = '';
      for (let at = offset; at < offset + size; at++) digits += HEX_BYTES[bytes[at]!];
      const label = labels.size > 0 && labels.has(offset) ? visible(labels.get(offset)!) : undefined;
      const range = { offset: section.offset + offset, size };
      lines.push({
        text,
        range,
        offset,
        bytes: digits,
        word,
        label,
        reference,
        target,
        labelledText,
        value,
        targetsString,
        isPooledData,
        isUncertain,
      });
    });
    const spell = comparable ? spellTargetsComparably : spellTargets;
    await spell(lines, this.surroundingsOf(extent), this.disassembler, task);
    return lines;
  }

  private surroundingsOf({ sectionIndex, section, start, end }: PartExtent): BranchSurroundings {
    const { offsets, starts } = this.functions.get(sectionIndex)!;
    function functionAt(offset: number): string | undefined {
      const name = starts.get(offset)?.names[0];
      return name === section.name ? undefined : name;
    }
    function functionAround(offset: number): { name: string; start: number } | undefined {
      if (offset < 0 || offset >= section.bytes.size) return undefined;
      const functionStart = offsets[lastAtOrBefore(offsets, offset)]!;
      const name = functionAt(functionStart);
      const { declaredSize } = starts.get(functionStart)!;
      const isPastItsEnd = declaredSize > 0 && offset >= functionStart + declaredSize;
      return name === undefined || isPastItsEnd ? undefined : { name, start: functionStart };
    }
    return { start, end, functionAt, functionAround };
  }
}
