import { expect, test } from 'vitest';
import { checkLink } from '../../../../src/core/link';
import { KeepReasons } from '../../../../src/core/views/link-reasons';
import { ProgramSize } from '../../../../src/core/views/program-size';
import type { SizeQuery } from '../../../../src/core/views/types';
import { decoder } from '../../../../src/formats';
import { planOfFiles } from '../../../../src/linkers/file-list';
import { zeros } from '../../builders/bytes';
import { acornLibrary, acornUnit, unit } from '../../builders/linking';
import { decode, task } from '../../support/decode';

async function programOf(files: Record<string, Uint8Array>) {
  const inputs = await Promise.all(
    Object.entries(files).map(async ([name, data]) => ({
      file: { name, address: `test:${name}`, library: await decode(data, name) },
    })),
  );
  const nothing = async () => undefined;
  const host = {
    decoder,
    open: nothing,
    peek: nothing,
    list: nothing,
    openNamed: nothing,
    eachNearby: nothing,
  };
  const result = await checkLink(planOfFiles({ inputs }), host, task);
  const size = new ProgramSize(result.image!, await KeepReasons.of(result));
  const rows = async (query: SizeQuery) =>
    (await size.table.page(query, { column: 'size', descending: true }, { from: 0, count: 100 }, task)).rows;
  const sizes = async (query: SizeQuery) => (await rows(query)).map(({ name, size }) => [name, size]);
  return { size, rows, sizes };
}

test('every byte counts once, however symbols alias, overlap or overrun their section', async () => {
  const at = (name: string, value: number, size: number, info = 0x12) => ({
    name,
    info,
    section: 1,
    value,
    size,
  });
  const { sizes } = await programOf({
    'a.o': unit({
      code: zeros(100),
      moreSymbols: [
        at('local_alias', 0, 40, 0x02),
        at('first', 0, 40),
        at('overlaps', 30, 30),
        at('overruns', 85, 500),
        { name: 'shared', info: 0x11, section: 0xfff2, value: 8, size: 64 },
      ],
    }),
  });
  expect(await sizes({ grouping: 'member', path: [] })).toEqual([['a.o', 164]]);
  expect(await sizes({ grouping: 'section', path: [] })).toEqual([
    ['code', 100],
    ['zero-filled', 64],
  ]);
  expect(await sizes({ grouping: 'symbol', path: [] })).toEqual([
    ['shared', 64],
    ['first', 40],
    ['[.text] of a.o', 25],
    ['overlaps', 20],
    ['overruns', 15],
  ]);
});

test('a library opens into its members and their symbols, each with its reasons', async () => {
  const { size, rows, sizes } = await programOf({
    'main.o': acornUnit('main', 'draw'),
    'sprites.alf': acornLibrary({ draw: ['plot'], plot: [], unused: [] }),
  });
  const [library] = await rows({ grouping: 'member', path: [] });
  const inLibrary: SizeQuery = { grouping: 'member', path: [library.key] };
  expect((await sizes(inLibrary)).map(([name]) => name)).toEqual(['o.draw', 'o.plot']);
  const [, member] = await rows(inLibrary);
  const inMember = { ...inLibrary, path: [library.key, member.key] };
  const parts = await rows(inMember);
  expect(parts.reduce((sum, part) => sum + part.size, 0)).toBe(member.size);

  const { steps } = (await size.explain(inMember, parts.find(({ name }) => name === 'plot')!.key, task))!;
  expect(steps.slice(1, 4).map(({ text, place }) => [text, place?.file])).toEqual([
    ['"sprites.alf(o.plot)" is pulled in because "sprites.alf(o.draw)" needs "plot".', 'test:sprites.alf'],
    ['"sprites.alf(o.draw)" is pulled in because "main.o" needs "draw".', 'test:main.o'],
    ['"main.o" is an input of the link.', undefined],
  ]);
  expect(await size.explain(inMember, 'gone', task)).toBeUndefined();
});
