import { describe, expect, test } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import type { TypeDefinition, TypeQuery } from '../../../../src/core/views/debug-rows';
import { summarise } from '../../../../src/core/views/summary';
import { SymbolTableView } from '../../../../src/core/views/symbol-table';
import { TypeTable } from '../../../../src/core/views/type-table';
import { decoder } from '../../../../src/formats';
import { byteRows } from '../../../../webview/types/byte-rows';
import { ar } from '../../builders/ar';
import { mingwImportLibrary } from '../../builders/coff';
import { tallyCrate } from '../../builders/crate';
import { dwarfObject, shipObject, type DwarfEntry } from '../../builders/dwarf';
import { examples } from '../../builders/samples';
import { decode, outlineOf, task } from '../../support/decode';

const EVERY_ROW = { from: 0, count: 100 };
const UNFILTERED: TypeQuery = { filter: '', sort: { column: 'name', descending: false } };

const archiveOf = (...objects: Buffer[]) => ar(objects.map((data, index) => ({ name: `${index}.o`, data })));
const tableOf = async (data: Uint8Array) => TypeTable.of(await decode(data), decoder, task);
const summaryOf = async (data: Uint8Array) => summarise(outlineOf(await decode(data)), 0);
const textOf = (runs: { text: string }[] = []) => runs.map(({ text }) => text).join('');

const int: DwarfEntry = { tag: 'base_type', id: 'int', name: 'int', byte_size: 4 };
const record = (name: string, size: number): DwarfEntry => ({
  tag: 'structure_type',
  name,
  byte_size: size,
  decl_file: 1,
  decl_line: 1,
  children: [{ tag: 'member', name: 'count', type: { to: 'int' }, data_member_location: 0 }],
});

describe('the Types tab', () => {
  test('is offered for objects and their archives, and not for modules or import libraries', async () => {
    const files = [
      shipObject(),
      tallyCrate(),
      examples['damaged.slib'],
      mingwImportLibrary({ 'a.dll': ['open'] }),
    ];
    const summaries = await Promise.all(files.map(summaryOf));
    expect(summaries.map(({ canHaveDebugInfo }) => canHaveDebugInfo)).toEqual([true, true, false, false]);
  });

  test('filters and sorts', async () => {
    const typedef: DwarfEntry = { tag: 'typedef', name: 'Amount', type: { to: 'int' } };
    const table = await tableOf(
      dwarfObject({ entries: [int, record('bin', 16), record('Crate', 8), typedef] }),
    );
    const names = async (query: Partial<TypeQuery>) =>
      (await table.page({ ...UNFILTERED, ...query }, EVERY_ROW, task)).rows.map(({ name }) => name);
    expect(await names({})).toEqual(['Amount', 'bin', 'Crate']);
    expect(await names({ filter: ' A' })).toEqual(['Amount', 'Crate']);
    expect(await names({ only: 'record' })).toEqual(['bin', 'Crate']);
    expect(await names({ sort: { column: 'padding', descending: true } })).toEqual([
      'bin',
      'Crate',
      'Amount',
    ]);
    expect(await table.rowOf({ name: 'Crate' }, UNFILTERED, task)).toBe(2);
    expect(await table.rowOf({ name: 'Crate' }, { ...UNFILTERED, only: 'enum' }, task)).toBe(-1);
  });

  test('lists last the types that match the filter only in their template arguments', async () => {
    const table = await tableOf(dwarfObject({ entries: [int, record('Box<Sail>', 4), record('Sail', 4)] }));
    const { rows } = await table.page({ ...UNFILTERED, filter: 'sail' }, EVERY_ROW, task);
    expect(rows.map(({ name }) => name)).toEqual(['Sail', 'Box<Sail>']);
  });

  test('follows a name to the type of the member that uses it, and does not guess for another', async () => {
    const unit = (file: string, size: number) =>
      dwarfObject({ file, functions: { [file]: 0 }, entries: [int, record('State', size)] });
    const table = await tableOf(archiveOf(unit('a.c', 4), unit('b.c', 8), shipObject()));
    expect(table.details({ name: 'State', member: 1 })).toMatchObject({
      definitions: [{ size: 8 }],
      conflicts: [],
      ambiguity: undefined,
    });
    const { definitions, ambiguity } = table.details({ name: 'State', member: 2 });
    expect([definitions.length, ambiguity]).toEqual([2, expect.stringContaining('cannot tell')]);
    expect(table.details({ name: 'Opaque' }).definitions).toEqual([]);
  });

  test('shows both sides of a conflict, and marks the fields that differ', async () => {
    const table = await tableOf(
      archiveOf(shipObject({ file: 'ship.h' }), shipObject({ file: 'ship.h', name: 'dock', xOffset: 8 })),
    );
    const { definitions, conflicts } = table.details({ name: 'Ship', ordinal: 1 });
    const differing = ({ lines }: TypeDefinition) =>
      lines.filter(({ differs }) => differs).map(({ label, offset }) => `${label} ${offset}`);
    expect([table.overview.conflictCount, conflicts.length]).toEqual([1, 1]);
    expect(definitions.map(differing)).toEqual([
      ['x 4', 'crew 8:0'],
      ['x 8', 'crew 12:0'],
    ]);
  });

  test('goes on reading for one request when another is cancelled', async () => {
    const library = await decode(archiveOf(shipObject()));
    const cancelled = TypeTable.of(library, decoder, new Task(AbortSignal.abort()));
    const other = TypeTable.of(library, decoder, task);
    await expect(cancelled).rejects.toBeInstanceOf(Cancelled);
    expect((await other).overview.typeCount).toBe(1);
  });

  test('draws overlapping fields in lanes, and a long array as one repeated row', () => {
    const bytes = (start: number, end: number) => ({ extent: { start: start * 8, end: end * 8 } });
    const rows = byteRows([bytes(0, 8), bytes(0, 4), bytes(8, 2 ** 32)], 2 ** 32);
    expect(rows.map(({ offset, repeats, laneCount }) => [offset, repeats, laneCount])).toEqual([
      [0, 1, 2],
      [32, 2 ** 27 - 1, 1],
    ]);
    expect(rows[0]!.pieces.at(-1)).toEqual({ line: 2, start: 0.25, width: 0.75, lane: 0 });
    const manyArrays = Array.from({ length: 1000 }, (_, index) => bytes(0, 100 * (index + 1)));
    expect(byteRows(manyArrays, 100_000)).toEqual([]);
  });
});

test('the symbol table has declarations, and an alias keeps its own name', async () => {
  const library = await decode(archiveOf(shipObject({ functions: { steer: 0, helm: 0 } })));
  const query = {
    ...(await summarise(outlineOf(library), 0)).symbolTable!.firstQuery,
    grouping: 'none',
  } as const;
  const found = await new SymbolTableView(library, decoder).declarations(query, EVERY_ROW, task);
  expect(
    found.map(({ code, source, isUnderOtherName }) => [textOf(code), source?.text, isUnderOtherName]),
  ).toEqual([
    ['int steer(struct Ship *ship, int dx)', 'src/ship.c:8', true],
    ['int steer(struct Ship *ship, int dx)', 'src/ship.c:8', false],
  ]);
  expect(found[1]!.code!.flatMap(({ type }) => type ?? [])).toEqual([{ name: 'Ship', member: 0 }]);
});
