// Reads DWARF 2 to 5 into the model of debug information, from an object of any format. No npm package reads DWARF that
// is not yet relocated.
//
// - `object-sections.ts` loads, decompresses and relocates the sections.
// - `units.ts`, `unit.ts` and `entry.ts` find the entries, and decode an attribute only when it is asked for.
// - `definitions.ts`, `types.ts` and `lines` map them onto the model.
import { onceFinished } from '../../core/base/once-finished';
import type { Task } from '../../core/base/task';
import { quote, someOf } from '../../core/base/text';
import type { DebugInfo, Definition, InlinedCall, LineRun, SectionRange } from '../../core/model/debug-info';
import type { NamedType } from '../../core/model/debug-types';
import { DiagnosticList } from '../../core/model/diagnostic';
import { isDefined, isGlobal, isLabel, type ObjectFile, type ObjectSymbol } from '../../core/model/object';
import { withoutSymbolPrefix } from '../../core/model/toolchain';
import { DW_AT, DW_TAG } from './constants';
import { Declarations } from './declarations';
import { DwarfDefinitions, overlapping } from './definitions';
import { Entry } from './entry';
import { isFromNorcroft, NORCROFT_NOTE } from './norcroft';
import { ObjectDebugSections, type DwarfContainer } from './object-sections';
import { rangesOf } from './ranges';
import { DwarfTypes, isNamedTypeTag } from './types';
import { Units } from './units';

const CALL_SITE = { file: DW_AT.call_file, line: DW_AT.call_line, column: DW_AT.call_column };
const SHOWN_FILES = 3;

/** Debug information of another format that the object has too, and that is not read. */
interface UnreadFormat {
  title: string;
  note: string;
}

/** Gives undefined for an object without debug information. */
export async function readDwarf(
  container: DwarfContainer,
  task: Task,
  unread?: UnreadFormat,
): Promise<DebugInfo | undefined> {
  const notes = unread ? [unread.note] : [];
  const diagnostics = new DiagnosticList();
  const sections = await ObjectDebugSections.of(container, diagnostics, task);
  const isSplitPart = sections.has('.debug_info.dwo');
  if (!sections.has('.debug_info') && !isSplitPart && notes.length === 0) return undefined;
  if (container.whyUnreadable !== undefined) notes.push(container.whyUnreadable);
  const units = await Units.read(sections, diagnostics, task);
  const roots: Entry[] = [];
  await task.each(units.all.length, (index) => {
    if (units.all[index]!.readRoot()) roots.push(new Entry(units, units.all[index]!, 0));
  });
  const splitFiles = roots.flatMap(
    (root) => root.string(DW_AT.dwo_name) ?? root.string(DW_AT.GNU_dwo_name) ?? [],
  );
  const splitNote = isSplitPart
    ? 'The declarations and types are split DWARF in the ".dwo" sections of this file, which Libscope does not read.'
    : `This is split DWARF. The declarations and types are in ${someOf(splitFiles.slice(0, SHOWN_FILES).map(quote), SHOWN_FILES, splitFiles.length)}, which Libscope does not read.`;
  if (isSplitPart || splitFiles.length > 0) notes.push(splitNote);
  if (roots.some(isFromNorcroft)) notes.push(NORCROFT_NOTE);
  const versions = [...new Set(units.all.map(({ header }) => header.version))].sort();
  const title = versions.length > 0 ? `DWARF ${versions.join(', ')}` : (unread?.title ?? 'DWARF');
  return new Dwarf(container, units, roots, title, notes);
}

/** ARM's C++ compiler records the name by which a class knows itself as a typedef within it. */
function isInjectedClassName(entry: Entry): boolean {
  const { tag, parent } = entry;
  if (tag !== DW_TAG.typedef || !parent || !isNamedTypeTag(parent.tag)) return false;
  return entry.string(DW_AT.name) === parent.string(DW_AT.name);
}

class Dwarf implements DebugInfo {
  readonly diagnostics: DiagnosticList;
  private readonly object: ObjectFile;
  private readonly declarations = new Declarations();
  private readonly typeMapper = new DwarfTypes(this.declarations);

  constructor(
    private readonly container: DwarfContainer,
    private readonly units: Units,
    private readonly roots: Entry[],
    readonly title: string,
    readonly notes: string[],
  ) {
    this.diagnostics = units.diagnostics;
    this.object = container.object;
  }

  private readonly candidates = onceFinished(async (task) => {
    const found = new DwarfDefinitions(
      this.declarations,
      this.typeMapper,
      !this.container.hasCodeAddressesOnly,
    );
    await this.eachEntry(
      (tag) => tag === DW_TAG.subprogram || tag === DW_TAG.variable,
      (entry) => found.consider(entry),
      task,
    );
    return found;
  });

  private readonly namedCandidates = onceFinished(async (task) => {
    const found = await this.candidates(task);
    await task.each(found.candidates.length, (index) => found.enterName(found.candidates[index]!));
    return found;
  });

  async definitionOf(symbol: ObjectSymbol, task: Task): Promise<Definition | undefined> {
    const { toolchain } = this.object;
    if (!isDefined(symbol) || isLabel(symbol, toolchain) || symbol.kind === 'section') return undefined;
    const undecorated = toolchain.undecorate?.(symbol.name) ?? symbol.name;
    const name = withoutSymbolPrefix(toolchain, undecorated) ?? undecorated;
    const definition =
      (await this.candidates(task)).at(symbol, name, this.object.linked !== undefined) ??
      (await this.namedCandidates(task)).named(name);
    if (!definition) return undefined;
    // ARM's C++ compiler does not mark a member function as external, but its symbol tells.
    if (definition.language === 'C++' && isGlobal(symbol)) definition.isExternal = true;
    await this.findSource(definition, task);
    return definition;
  }

  /** ARM's compilers do not record where a function is declared, so the line of its first instruction stands in. */
  private async findSource(definition: Definition, task: Task): Promise<void> {
    const [entryRange] = definition.kind === 'function' && !definition.source ? definition.ranges : [];
    const [run] = entryRange ? await this.lines({ ...entryRange, end: entryRange.start + 1 }, task) : [];
    if (run) definition.source = { file: run.file, line: run.line };
  }

  readonly definitions = onceFinished(async (task) => {
    const { candidates } = await this.candidates(task);
    const definitions: Definition[] = [];
    await task.each(candidates.length, (index) => {
      const definition = candidates[index]!.definition();
      if (definition && (definition.kind === 'variable' || definition.ranges.length > 0))
        definitions.push(definition);
    });
    for (const definition of definitions) if (!definition.source) await this.findSource(definition, task);
    return definitions;
  });

  readonly types = onceFinished(async (task) => {
    const types: NamedType[] = [];
    const add = (entry: Entry): void => {
      const isDefinition =
        entry.tag === DW_TAG.typedef || (entry.has(DW_AT.byte_size) && !entry.flag(DW_AT.declaration));
      const type =
        isDefinition && !entry.has(DW_AT.signature) && !isInjectedClassName(entry)
          ? this.typeMapper.typeOf(entry)
          : undefined;
      if (type && 'record' in type) types.push(type);
    };
    await this.eachEntry(isNamedTypeTag, add, task);
    return types;
  });

  private readonly allLines = onceFinished(async (task) => {
    const tables = new Set(this.roots.flatMap((root) => this.declarations.lineTableOf(root) ?? []));
    const runs: LineRun[][] = [];
    for (const table of tables) runs.push(await table.runs(task));
    return runs.flat().sort((a, b) => a.section - b.section || a.start - b.start);
  });

  async lines(within: SectionRange | undefined, task: Task): Promise<readonly LineRun[]> {
    const runs = await this.allLines(task);
    return within ? overlapping(runs, within) : runs;
  }

  async inlinedCalls(within: SectionRange, task: Task): Promise<InlinedCall[]> {
    const { declarations, units } = this;
    const calls: InlinedCall[] = [];
    const overlaps = ({ section, start, end }: SectionRange): boolean =>
      section === within.section && start < within.end && end > within.start;
    for (const { unit, index: first } of (await this.candidates(task)).functionsOverlapping(within)) {
      /** The innermost call round each entry so far, by the entry's index. */
      const enclosing = new Map<number, InlinedCall | undefined>();
      await task.each(unit.subtreeEnds[first]! - first, (position) => {
        const entry = new Entry(units, unit, first + position);
        const parent = enclosing.get(unit.parents[entry.index]!);
        const ranges = entry.tag === DW_TAG.inlined_subroutine ? rangesOf(entry) : [];
        if (!ranges.some(overlaps)) return void (parent && enclosing.set(entry.index, parent));
        const name = declarations.nameOf(entry.lineage).name ?? '';
        calls.push({ name, ranges, callSite: declarations.positionOf([entry], CALL_SITE), parent });
        enclosing.set(entry.index, calls.at(-1));
      });
    }
    return calls;
  }

  private async eachEntry(
    isWanted: (tag: number) => boolean,
    visit: (entry: Entry) => void,
    task: Task,
  ): Promise<void> {
    const { units } = this;
    for (const unit of units.all) await unit.readAll(task);
    for (const unit of units.all)
      await task.each(unit.offsets.length, (index) => {
        if (isWanted(unit.abbreviations[index]!.tag)) visit(new Entry(units, unit, index));
      });
  }
}
