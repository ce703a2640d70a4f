// Maps the procedures and the variables of one table onto the model.
import type { Task } from '../../core/base/task';
import { hex, quote } from '../../core/base/text';
import type { Definition, FunctionDefinition, VariableDefinition } from '../../core/model/debug-info';
import type { FunctionType } from '../../core/model/debug-types';
import type { SourceFile, SourcePosition } from '../../core/model/source-position';
import type { Addresses } from './addresses';
import type { AsdContext } from './context';
import { asdFaults } from './faults';
import { DETAIL, STORAGE } from './items';
import type { UnitTypes } from './types';
import type { ItemOf, Unit } from './unit';

/** The compiler's name for the address at which a function stores a structure that it returns. */
const RESULT_ADDRESS = '__struct_result';
/** The file to which the compiler ascribes its own macros. */
const COMMAND_LINE = '<command line>';

type Procedure = ItemOf<'procedure'>;
type Variable = ItemOf<'variable'>;

export interface DefinitionSources {
  context: AsdContext;
  unit: Unit;
  types: UnitTypes;
  addresses: Addresses;
  /** The source files, by the file offset of their entry. */
  files: Map<number, SourceFile>;
  /** The names of the global symbols that the object defines. A procedure's item does not say if it is static. */
  globalNames: Set<string>;
}

export class DefinitionReader {
  private readonly functions: FunctionDefinition[] = [];
  /** A variable has an item for each of its declarations, so they are gathered by name and place. */
  private readonly variables = new Map<string, VariableDefinition>();
  private readonly onlyFile?: SourceFile;
  /** Where the latest procedure ends, and the variables that have followed it. */
  private gap?: { after: SourcePosition; variables: { definition: VariableDefinition; line: number }[] };
  private readonly redeclared = new Set<VariableDefinition>();

  constructor(private readonly sources: DefinitionSources) {
    const files = [...sources.files.values()].filter(({ name }) => name !== COMMAND_LINE);
    if (files.length === 1) this.onlyFile = files[0];
  }

  async read(task: Task): Promise<Definition[]> {
    const { items } = this.sources.unit;
    await task.each(items.length, (position) => {
      const item = items[position]!;
      if (item.kind === 'variable') this.addVariable(item);
      else if (item.kind === 'procedure' && item.endItem !== undefined) this.addFunction(item, position);
      else if (item.kind === 'end of procedure') {
        const after = this.positionOf(item.fileEntry, item.line);
        this.gap = after && { after, variables: [] };
      }
    });
    // Nothing tells which of several declarations is the definition.
    for (const definition of this.redeclared) definition.source = undefined;
    return [...this.functions, ...this.variables.values()];
  }

  private positionOf(fileEntry: number | undefined, line: number): SourcePosition | undefined {
    const file = fileEntry === undefined ? undefined : this.sources.files.get(fileEntry);
    return file && line > 0 ? { file, line } : undefined;
  }

  private warn({ record, name }: Procedure | Variable, problem: string): void {
    const message = `The item for ${quote(name)} at ${hex(record.offset)} ${problem}.`;
    this.sources.context.report(asdFaults.invalid, record, message);
  }

  private addFunction(procedure: Procedure, position: number): void {
    const { unit, addresses, files, globalNames } = this.sources;
    const { name, record, fileEntry } = procedure;
    const source = this.positionOf(fileEntry, procedure.line);
    this.closeGap(source);
    const endItem = unit.itemAt.get(procedure.endItem!);
    const start = addresses.placeOf(procedure.start);
    const end = endItem?.kind === 'end of procedure' ? addresses.placeOf(endItem.end) : undefined;
    if (!start || start.section !== end?.section || end.offset < start.offset) {
      this.warn(procedure, 'does not lead to a start and an end within one area');
      return;
    }
    if (fileEntry !== undefined && files.size > 0 && !files.has(fileEntry))
      this.warn(procedure, `refers to a source file at ${hex(fileEntry)}, where there is none`);
    this.functions.push({
      kind: 'function',
      name,
      linkageName: name,
      language: unit.language,
      isExternal: globalNames.has(name),
      source,
      record,
      type: this.functionTypeOf(procedure, position),
      ranges: [{ section: start.section, start: start.offset, end: end.offset }],
    });
  }

  /** The parameters are the variables before the first scope. Gives undefined unless all of them are there. */
  private functionTypeOf(procedure: Procedure, position: number): FunctionType | undefined {
    const { unit, types } = this.sources;
    if (!(unit.table.detail & DETAIL.variables)) return undefined;
    const parameters: FunctionType['parameters'] = [];
    for (let next = position + 1; parameters.length < procedure.parameterCount; next++) {
      const item = unit.items[next];
      if (!item || ['start of scope', 'procedure', 'end of procedure'].includes(item.kind)) return undefined;
      if (item.kind === 'variable' && item.name !== RESULT_ADDRESS)
        parameters.push({ name: item.name, type: types.reference(item.type) });
    }
    return { kind: 'function', result: types.reference(procedure.type), parameters };
  }

  private addVariable(variable: Variable): void {
    const { unit, types, addresses } = this.sources;
    const { name, storage, location, line, within, record } = variable;
    if (storage !== STORAGE.external && storage !== STORAGE.static) return;
    const symbol = addresses.symbolOf(location);
    if (symbol?.definition === 'undefined') return;
    const place = addresses.placeOf(location);
    if (!place && !symbol) {
      this.warn(variable, 'has an address in no area');
      return;
    }
    const isExternal = storage === STORAGE.external;
    const key = `${name} ${place?.section} ${place?.offset}`;
    const earlier = this.variables.get(key);
    if (earlier) {
      this.redeclared.add(earlier);
      if (!types.isOpenArray(variable.type)) earlier.type = types.reference(variable.type);
      return;
    }
    const file = within ? this.positionOf(within.fileEntry, line)?.file : this.onlyFile;
    const definition: VariableDefinition = {
      kind: 'variable',
      name,
      linkageName: within && !isExternal ? undefined : name,
      language: unit.language,
      isExternal,
      source: file && line > 0 ? { file, line } : undefined,
      record,
      type: types.reference(variable.type),
      place,
    };
    this.variables.set(key, definition);
    if (!within) this.gap?.variables.push({ definition, line });
  }

  /** A variable's item has a line but no file. One that lies between two procedures of a file is in that file. */
  private closeGap(before: SourcePosition | undefined): void {
    const { gap } = this;
    this.gap = undefined;
    if (!gap || before?.file !== gap.after.file) return;
    for (const { definition, line } of gap.variables)
      if (line >= gap.after.line && line <= before.line) definition.source = { file: before.file, line };
  }
}
