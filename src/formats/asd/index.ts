// Reads the ASD tables that Acorn's and ARM's compilers put into AOF objects, as "ARM Symbolic Debug Table Format"
// defines them. `tables.ts` divides an area into tables and items, whose layouts are in `items.ts`, `fields.ts` and
// `file-info.ts`. `types.ts`, `definitions.ts` and `lines.ts` map them onto the model, and `outline.ts` shows them.
import { partitionPoint } from '../../core/base/binary-search';
import { onceFinished } from '../../core/base/once-finished';
import { addTo } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import type { DebugInfo, Definition, InlinedCall, LineRun, SectionRange } from '../../core/model/debug-info';
import type { NamedType } from '../../core/model/debug-types';
import type { DiagnosticList } from '../../core/model/diagnostic';
import type { ObjectFile, ObjectSymbol, Section } from '../../core/model/object';
import type { SourceFile } from '../../core/model/source-position';
import { Addresses } from './addresses';
import { AsdContext } from './context';
import { DefinitionReader } from './definitions';
import { fileEntriesIn } from './file-info';
import { DETAIL, LANGUAGE } from './items';
import { readRuns, type FragmentSource } from './lines';
import { hasKnownItems, tablesIn, type Table } from './tables';
import { UnitTypes } from './types';
import { readUnit, type Unit } from './unit';

const NOTES = {
  types:
    'ASD records no const or volatile, no "..." and no signature of a function pointer. It gives char as unsigned char, long as int, and long long as unsigned. Older compilers give bit fields no width, so these seem to overlap.',
  linesOnly: "The assembler's tables have source lines, but no declarations or types.",
  lowLevel: 'A low-level table has only the names and addresses of symbols, and is not read.',
};

interface TableInArea {
  table: Table;
  area: Section;
}

interface TableSources {
  addresses: Addresses;
  files: Map<number, SourceFile>;
  fragments: FragmentSource[];
}

function isPlaceOf(definition: Definition, { section, sectionOffset }: ObjectSymbol): boolean {
  if (definition.kind === 'variable')
    return definition.place?.section === section && definition.place?.offset === sectionOffset;
  const [code] = definition.ranges;
  return code!.section === section && code!.start === sectionOffset;
}

class AsdInfo implements DebugInfo {
  readonly diagnostics: DiagnosticList;

  constructor(
    private readonly context: AsdContext,
    private readonly object: ObjectFile,
    private readonly tables: TableInArea[],
    readonly title: string,
    readonly notes: string[],
  ) {
    this.diagnostics = context.diagnostics;
  }

  private readonly units = onceFinished(async (task) => {
    const units: { unit: Unit; types: UnitTypes }[] = [];
    for (const { table } of this.tables) {
      const unit = await readUnit(this.context, table, task);
      units.push({ unit, types: await UnitTypes.of(this.context, unit, task) });
    }
    return units;
  });

  private readonly sources = onceFinished(async (task) => {
    const addressesByArea = new Map<Section, Addresses>();
    const filesByName = new Map<string, SourceFile>();
    const all: TableSources[] = [];
    for (const { table, area } of this.tables) {
      const addresses = addressesByArea.get(area) ?? (await Addresses.of(this.object, area, task));
      addressesByArea.set(area, addresses);
      const sources: TableSources = { addresses, files: new Map(), fragments: [] };
      for (const { name, offset, fragments } of await fileEntriesIn(this.context, table, task)) {
        const file = filesByName.get(name) ?? { name };
        filesByName.set(name, file);
        sources.files.set(offset, file);
        for (const range of fragments)
          sources.fragments.push({ range, version: table.version, file, addresses });
      }
      all.push(sources);
    }
    return all;
  });

  private readonly runs = onceFinished(async (task) => {
    const fragments = (await this.sources(task)).flatMap((sources) => sources.fragments);
    return readRuns(this.context, fragments, task);
  });

  private readonly definitionsByName = onceFinished(async (task) => {
    const definitions = await this.definitions(task);
    const byName = new Map<string, Definition[]>();
    await task.each(definitions.length, (position) =>
      addTo(byName, definitions[position]!.name, definitions[position]!),
    );
    return byName;
  });

  readonly definitions = onceFinished(async (task): Promise<readonly Definition[]> => {
    const { context } = this;
    const { symbols } = this.object;
    const globalNames = new Set<string>();
    await task.each(symbols.length, (position) => {
      const { name, definition, binding } = symbols.at(position)!;
      if (definition === 'defined' && binding !== 'local') globalNames.add(name);
    });
    const sources = await this.sources(task);
    const lists: Definition[][] = [];
    for (const [position, unit] of (await this.units(task)).entries())
      lists.push(
        await new DefinitionReader({ context, globalNames, ...unit, ...sources[position]! }).read(task),
      );
    return lists.flat();
  });

  readonly types = onceFinished(async (task): Promise<readonly NamedType[]> => {
    const named: NamedType[] = [];
    for (const { unit, types } of await this.units(task))
      await task.each(unit.items.length, (position) => {
        const type = types.namedTypeOf(unit.items[position]!);
        if (type && (type.kind === 'typedef' || type.size !== undefined)) named.push(type);
      });
    return named;
  });

  async definitionOf(symbol: ObjectSymbol, task: Task): Promise<Definition | undefined> {
    if (symbol.definition === 'undefined') return undefined;
    const namesakes = (await this.definitionsByName(task)).get(symbol.name);
    return namesakes?.find((definition) => isPlaceOf(definition, symbol));
  }

  async lines(within: SectionRange | undefined, task: Task): Promise<readonly LineRun[]> {
    const runs = await this.runs(task);
    if (!within) return runs;
    const countBefore = (isBefore: (run: LineRun) => boolean): number =>
      partitionPoint(runs.length, (position) => {
        const run = runs[position]!;
        return run.section === within.section ? isBefore(run) : run.section < within.section;
      });
    return runs.slice(
      countBefore(({ end }) => end <= within.start),
      countBefore(({ start }) => start < within.end),
    );
  }

  /** ASD has no item for inlined code. */
  inlinedCalls(): Promise<readonly InlinedCall[]> {
    return Promise.resolve([]);
  }
}

function notesOn(tables: Table[], hasLowLevelTable: boolean): string[] {
  const notes: string[] = [];
  if (tables.some(({ language, detail }) => language === LANGUAGE.c && detail & DETAIL.variables))
    notes.push(NOTES.types);
  if (tables.some(({ language }) => language === LANGUAGE.assembler)) notes.push(NOTES.linesOnly);
  if (hasLowLevelTable) notes.push(NOTES.lowLevel);
  return notes;
}

/** Gives undefined if `areas` hold nothing but frame maps, which compilers write also when not asked for tables. */
export async function readAsd(
  object: ObjectFile,
  file: InputFile,
  areas: Section[],
  task: Task,
): Promise<DebugInfo | undefined> {
  const context = new AsdContext(file);
  const described: TableInArea[] = [];
  let hasLowLevelTable = false;
  for (const area of areas)
    for (const table of await tablesIn(context, { offset: area.offset, size: area.bytes.size }, task)) {
      hasLowLevelTable ||= table.language === LANGUAGE.none;
      if (hasKnownItems(context, table) && table.detail !== DETAIL.frameMap) described.push({ table, area });
    }
  const tables = described.map(({ table }) => table);
  if (tables.length === 0 && !hasLowLevelTable && context.diagnostics.toArray().length === 0)
    return undefined;
  const versions = [...new Set(tables.map(({ version }) => version))].sort();
  const title = `ASD ${versions.join(' and ')}`.trimEnd();
  return new AsdInfo(context, object, described, title, notesOn(tables, hasLowLevelTable));
}
