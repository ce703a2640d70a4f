import { describe, expect, test } from 'vitest';
import { items } from '../../../src/core/base/sequence';
import { Cancelled, Task } from '../../../src/core/base/task';
import { objectOf } from '../../../src/core/model/contents';
import type { DebugType, RecordType } from '../../../src/core/model/debug-types';
import {
  asdObject,
  asdSeeds,
  inData,
  INT,
  spriteUnit,
  UINT,
  type AsdFragment,
  type AsdWriter,
} from '../builders/asd';
import { int, patched } from '../builders/bytes';
import { aof } from '../builders/chunk';
import { assertSound, decode, nodesOf, task } from '../support/decode';

function describeType(type: DebugType | undefined): string {
  if (!type) return 'void';
  if (type.kind === 'pointer') return `${describeType(type.target())}*`;
  if (type.kind === 'array') return `${describeType(type.element())}[${type.counts[0] ?? ''}]`;
  return ('name' in type && type.name) || type.kind;
}

/** Asks every question, so that all warnings are there. */
async function read({ data }: { data: Buffer }) {
  const library = await decode(data);
  const object = objectOf(library)!;
  const info = (await object.debugInfo!(task))!;
  const [definitions, types, runs] = [
    await info.definitions(task),
    await info.types(task),
    await info.lines(undefined, task),
  ];
  return {
    library,
    info,
    definitions,
    types,
    names: definitions.map(({ name }) => name),
    lines: runs.map(({ start, end, line }) => [start, end, line]),
    codes: info.diagnostics.toArray().map(({ code }) => code),
    definitionOf: (name: string) =>
      info.definitionOf(
        [...items(object.symbols)].find((symbol) => symbol.name === name)!,
        task,
      ),
  };
}

const withLines = (steps: AsdFragment['steps'], version = 3, lastLine = 1000) =>
  read(
    asdObject((asd) => asd.files({ 'c.main': [{ start: 0, firstLine: 1, lastLine, steps }] }), { version }),
  );

describe.each([false, true])('with bigEndian %s', (bigEndian) => {
  const sprite = () => read(asdObject(spriteUnit, { bigEndian }));

  test('a function has its parameters, code and line', async () => {
    const { definitionOf, codes, info } = await sprite();
    const move = await definitionOf('move');
    expect(move).toMatchObject({
      isExternal: true,
      language: 'C',
      source: { file: { name: 'c.main' }, line: 12 },
      ranges: [{ section: 0, start: 0, end: 0x20 }],
    });
    const { result, parameters } = (move?.kind === 'function' && move.type) || expect.fail();
    expect(describeType(result())).toBe('int');
    expect(parameters.map(({ name, type }) => `${describeType(type())} ${name}`)).toEqual([
      'Sprite* list',
      'unsigned char** names',
    ]);
    expect(await definitionOf('helper')).toMatchObject({ isExternal: false, type: { parameters: [] } });
    expect([info.title, codes]).toEqual(['ASD 3', []]);
  });

  test('variables are those that the object defines, with a file only where it is certain', async () => {
    const { definitionOf, names } = await sprite();
    expect(names).toEqual(['move', 'helper', 'first', 'shared', 'count']);
    expect(await definitionOf('first')).toMatchObject({
      place: { section: 1, offset: 0 },
      source: undefined,
    });
    expect(await definitionOf('count')).toMatchObject({
      isExternal: false,
      place: { section: 1, offset: 4 },
      source: { file: { name: 'c.main' }, line: 17 },
    });
    expect(await definitionOf('shared')).toMatchObject({ isExternal: true, place: undefined });
    expect(await definitionOf('elsewhere')).toBeUndefined();
  });

  test('a structure is anonymous, and is spelled by the first name for it', async () => {
    const { types } = await sprite();
    expect(types.map(describeType)).toEqual(['Mode', 'enum', 'enum', 'Sprite', 'struct', 'Local']);
    expect(types.map(({ isLocal }) => isLocal)).toEqual([false, false, false, false, false, true]);
    const [name, record] = [types[3], types[4] as RecordType];
    expect(name.kind === 'typedef' && name.target()).toBe(record);
    const { fields } = record.contents();
    expect(fields.map(({ name, type, offset, bits }) => [name, describeType(type()), offset, bits])).toEqual([
      ['side', 'enum', 0, undefined],
      ['frame', 'unsigned int', 4, { offset: 3, size: 5 }],
      ['depth', 'unsigned char', 7, { offset: 1, size: 2 }],
      ['palette', 'short[3]', 8, undefined],
      ['mode', 'Mode', 16, undefined],
      ['next', 'Sprite*', 20, undefined],
      ['draw', 'function*', 24, undefined],
    ]);
  });

  test("enumerators have their container's sign", async () => {
    const enums = (await sprite()).types.filter((type) => type.kind === 'enum');
    expect(
      enums.map((type) => [type.size, ...type.enumerators().map(({ name, value }) => `${name}=${value}`)]),
    ).toEqual([
      [4, 'SHOWN=1', 'FADING=2147483648'],
      [1, 'LEFT=-1', 'MIDDLE=0'],
    ]);
  });

  test('lines come in the order of the code, and can be asked for by range', async () => {
    const { lines, info } = await sprite();
    expect(lines).toEqual([
      [0, 4, 12],
      [4, 12, 13],
      [12, 32, 15],
      [32, 64, 300],
    ]);
    const within = async (section: number, start: number, end: number) =>
      (await info.lines({ section, start, end }, task)).map(({ line }) => line);
    expect(await within(0, 4, 13)).toEqual([13, 15]);
    expect(await within(1, 0, 64)).toEqual([]);
  });
});

test('a step of 64 or more is along the line in version 3, and down the lines in version 2', async () => {
  expect((await withLines([4, 70, 4, 0])).lines).toEqual([
    [0, 4, 1],
    [4, 8, 1],
  ]);
  expect((await withLines([4, 70, 0, 64, 4, 0], 2)).lines).toEqual([
    [0, 4, 1],
    [4, 8, 135],
  ]);
});

test('long steps have halfwords', async () => {
  const { lines } = await withLines([0, 0, [300], [260], 0, 64, [2], [4], [9], 4, 1]);
  expect(lines).toEqual([
    [0, 260, 1],
    [260, 264, 301],
    [264, 268, 303],
  ]);
});

test('a structure is a union if its fields overlap and cannot be bit fields, and one without a size is not listed', async () => {
  const { types } = await read(
    asdObject((asd) => {
      asd.record('old union', 4, [
        ['a', 0, INT],
        ['b', 0, `${INT}*`],
      ]);
      asd.record('old bit fields', 4, [
        ['a', 0, INT],
        ['b', 0, UINT],
      ]);
      asd.record('flags', 4, [
        ['a', 0, 'bit'],
        ['b', 0, 'bit'],
      ]);
      asd.bitField('bit', UINT, 0, 1);
      asd.record('class', 4, [['a', 0, INT]], 19);
      asd.record('opaque', 0, []);
    }),
  );
  expect(types.map(({ kind }) => kind)).toEqual(['union', 'struct', 'struct', 'class']);
});

test('the address of a result is no parameter, and a function that lacks a parameter has no type', async () => {
  const { definitions } = await read(
    asdObject((asd) => {
      asd.procedure('move', { parameters: 1 }, () => {
        asd.variable('__struct_result', `${INT}*`, 1);
        asd.variable('x', INT, 1);
      });
      asd.procedure('helper', { parameters: 1 }, () => asd.scope(() => asd.variable('local', INT, 1)));
    }),
  );
  expect(definitions).toMatchObject([{ type: { parameters: [{ name: 'x' }] } }, { type: undefined }]);
});

test('a variable that is declared twice is defined once, with its complete type', async () => {
  const { definitions } = await read(
    asdObject((asd) => {
      asd.array('open', INT);
      asd.array('two', INT, 2);
      for (const type of ['open', 'two', 'open']) asd.variable('first', type, 1, inData(0));
    }),
  );
  expect(definitions.map((each) => each.kind === 'variable' && describeType(each.type!()))).toEqual([
    'int[2]',
  ]);
});

test('tables without declarations get a note, and frame maps alone are no debug information', async () => {
  const assembler = await read({ data: asdSeeds()['assembler.asd.aof'] });
  expect([assembler.info.notes, assembler.lines.length]).toEqual([[expect.stringContaining('assembler')], 3]);
  const lowLevel = await read(asdObject(() => {}, { language: 0 }));
  expect([lowLevel.info.notes, lowLevel.codes]).toEqual([[expect.stringContaining('low-level')], []]);
  const frameMap = await decode(asdObject(() => {}, { detail: 4, areaName: 'C$$fpmap' }).data);
  expect(await objectOf(frameMap)!.debugInfo!(task)).toBeUndefined();
  expect(objectOf(await decode(aof()))!.debugInfo).toBeUndefined();
});

test('a cancelled question can be asked again', async () => {
  const object = objectOf(await decode(asdObject().data))!;
  const info = (await object.debugInfo!(task))!;
  await expect(info.lines(undefined, new Task(AbortSignal.abort()))).rejects.toThrow(Cancelled);
  expect(await info.lines(undefined, task)).toHaveLength(4);
  expect(await object.debugInfo!(task)).toBe(info);
});

describe('damage', () => {
  const { data, offsetOf } = asdObject();
  const ALL = ['move', 'helper', 'first', 'shared', 'count'];

  test.each([
    ['an unknown version', 'section', 7, int(1, 9), 'ASD3509', []],
    ['no section item', 'section', 0, int(2, 7), 'ASD3512', []],
    ['a table longer than its area', 'section', 28, int(4, 1 << 20), 'ASD3510', ALL],
    ['file information in the wrong place', 'section', 24, int(4, 8), 'ASD3512', ALL],
    ['an item of length 0', 'variable count', 2, int(2, 0), 'ASD3512', ['move', 'first', 'shared']],
    ['an item longer than its table', 'helper', 2, int(2, 0xfff0), 'ASD3510', ['move', ...ALL.slice(2)]],
    ['more fields than fit', 'sprite', 4, int(4, 0xffffffff), 'ASD3510', ALL],
    ['a reference to no type', 'Mode', 4, int(4, -8 * 256), 'ASD3512', ALL],
    ['a procedure without its end', 'move', 24, int(4, 8), 'ASD3512', ALL.slice(1)],
    ['a procedure in no file', 'move', 28, int(4, 8), 'ASD3512', ALL],
    ['a variable outside its area', 'variable count', 16, int(4, 99), 'ASD3512', ALL.slice(0, 4)],
    ['a fragment longer than its file', 'fragment at 0', 0, int(4, 999), 'ASD3510', ALL],
    ['lines outside their area', 'fragment at 0', 12, int(4, 0x3fc), 'ASD3512', ALL],
  ])('%s gets one warning, and the rest is read', async (_, label, offset, value, code, names) => {
    const found = await read({ data: patched(data, offsetOf(label) + offset, value) });
    expect([found.codes, found.names]).toEqual([[code], names]);
    expect([found.library.diagnostics, found.library.symbols.length]).toEqual([[], 6]);
    await assertSound(found.library);
  });

  test('lines that pass the last line of their fragment are not trusted', async () => {
    expect(await withLines([4, 9, 4, 0], 3, 5)).toMatchObject({ lines: [], codes: ['ASD3512'] });
  });

  test('a fragment past the limit is passed over', async () => {
    const steps = Buffer.alloc(1 << 20, 1);
    expect(await withLines(steps)).toMatchObject({ lines: [], codes: ['ASD3513'] });
  });

  test.each(['Loop', '<Loop>'])('the type %s, which is defined through itself, is reported', async (name) => {
    const write = (asd: AsdWriter) => {
      asd.typeName(name, name);
      asd.bitField('bits', name, 0, 1);
      asd.record('holder', 4, [['field', 0, 'bits']]);
    };
    const { codes, types } = await read(asdObject(write));
    expect(codes).toEqual(['ASD3513', 'ASD3513']);
    const [field] = (types.at(-1) as RecordType).contents().fields;
    expect(describeType(field.type())).toBe(name === 'Loop' ? 'Loop' : 'unknown');
  });
});

test.each(Object.entries(asdSeeds()))('the outline explains every byte of %s', async (_, data) => {
  const library = await decode(data);
  await assertSound(library);
  const regions = (await nodesOf(library)).map(({ node }) => node.region);
  expect(regions.filter((region) => region === 'damaged' || region === 'unexplained')).toEqual([]);
});

test('the outline names items, and links a type to its item', async () => {
  const { data, offsetOf } = asdObject();
  const nodes = (await nodesOf(await decode(data))).map(({ node }) => node);
  const at = (offset: number) => nodes.find((node) => node.offset === offset);
  expect(at(offsetOf('move'))).toMatchObject({ label: 'Procedure', value: 'move', meaning: 'line 12' });
  expect(at(offsetOf('Sprite') + 4)).toMatchObject({ label: 'Type', link: offsetOf('sprite') });
  expect(at(offsetOf('fragment at 32') + 20)).toMatchObject({
    value: 'line 300',
    meaning: '32 bytes at +0x0',
  });
});

test('an object with DWARF 1 says that it is not read', async () => {
  const library = await decode(asdObject(spriteUnit, { areaName: '.debug$$$main.c' }).data);
  const info = await objectOf(library)!.debugInfo!(task);
  expect([info?.title, info?.notes]).toEqual(['DWARF 1', [expect.stringContaining('does not read')]]);
});
