import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Task } from '../../../src/core/base/task';
import { MemberWalk } from '../../../src/core/decode/member-walk';
import { StringTable } from '../../../src/core/decode/string-table';
import { objectOf } from '../../../src/core/model/contents';
import { symbolColumnsOf } from '../../../src/core/symbols/columns';
import { decoder } from '../../../src/formats';
import { ltoObject } from '../builders/lto';
import { archive } from '../builders/linking';
import { decode, symbolsOf, task } from '../support/decode';

const FIXTURES = 'test/fixtures/built';
const objects = {
  ...Object.fromEntries(
    readdirSync(FIXTURES)
      .filter((name) => /\.(o|obj|aof|bc)$/.test(name))
      .map((name) => [name, readFileSync(`${FIXTURES}/${name}`)]),
  ),
  'lto.o': ltoObject([[{ name: 'add', type: 1 }]]),
};

test.each(Object.entries(objects))('the columns of %s say what its symbols do', async (_, data) => {
  const library = await decode(data);
  const object = objectOf(library)!;
  const columns = await symbolColumnsOf(object, task);
  const rows = columns.names.map((name, position) => ({
    name,
    kind: columns.kinds[position],
    definition: columns.definitions[position],
    binding: columns.bindings[position],
    visibility: columns.visibilities[position],
    section: columns.sections[position],
    sectionOffset: columns.sectionOffsets[position],
    size: columns.sizes[position],
    documentation: columns.documentationAt(position),
  }));
  const symbols = symbolsOf(library) as unknown as Record<string, unknown>[];
  expect(rows.length).toBeGreaterThan(0);
  expect(rows).toEqual(
    symbols.map((symbol) => Object.fromEntries(Object.keys(rows[0]).map((key) => [key, symbol[key]]))),
  );
  expect(columns.recordOffsets).toEqual(symbolsOf(library).map(({ record }) => record.offset));
});

test('a large string table gives every name, across its blocks and beside names that are not ASCII', () => {
  const names = Array.from({ length: 9000 }, (_, index) =>
    `${index === 8000 ? 'größe' : 'name'}_${index}`.padEnd(97, 'x'),
  );
  const table = new StringTable(Buffer.from(`${names.join('\0')}\0`), 0);
  let offset = 0;
  const read = names.map((name) =>
    table.at((offset += Buffer.byteLength(name) + 1) - Buffer.byteLength(name) - 1),
  );
  expect(read).toEqual(names);
  expect(table.at(0, 4)).toBe('name…');
});

test("a walk's progress is its place in the library, whatever a step within a member reports", async () => {
  const library = await decode(archive({ 'a.o': {}, 'b.o': {} }));
  const fractions: number[] = [];
  const walk = new MemberWalk(library, decoder, new Task(undefined, (fraction) => fractions.push(fraction)));
  const member = library.members.at(1)!;
  await walk.open(library, member);
  walk.task.report(0.01);
  expect(new Set(fractions)).toEqual(new Set([member.offset / library.source.size]));
});
