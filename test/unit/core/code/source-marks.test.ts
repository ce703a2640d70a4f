import { expect, test } from 'vitest';
import { Task } from '../../../../src/core/base/task';
import { functionsWith, runsFrom } from '../../../../src/core/code/compiled-lines';
import { sourceMark } from '../../../../src/core/code/source-marks';
import { objectOf } from '../../../../src/core/model/contents';
import type { DebugInfo, InlinedCall, LineRun } from '../../../../src/core/model/debug-info';
import { DiagnosticList } from '../../../../src/core/model/diagnostic';
import { bytesOfLines, lineOfBranchTarget, lineOfLabel } from '../../../../src/extension/code/code-lines';
import { integers } from '../../builders/bytes';
import { aof } from '../../builders/chunk';
import { documentOf } from '../../support/code';
import { decode } from '../../support/decode';

const task = new Task();
const main = { name: 'src/main.c' };
const header = { name: 'util.h' };
const range = (start: number, end: number) => ({ section: 0, start, end });
const run = (start: number, end: number, file: { name: string }, line: number): LineRun => ({
  ...range(start, end),
  file,
  line,
  isStatement: true,
});
const runs = [
  run(0, 4, main, 3),
  run(4, 8, header, 9),
  run(8, 12, header, 9),
  run(12, 16, header, 2),
  run(20, 24, main, 5),
];
const outer: InlinedCall = { name: 'step', ranges: [range(4, 16)], callSite: { file: main, line: 4 } };
const inner: InlinedCall = { name: 'twice', ranges: [range(12, 16)], parent: outer };

const debugInfo: DebugInfo = {
  title: 'tables',
  notes: [],
  diagnostics: new DiagnosticList(),
  definitionOf: async () => undefined,
  definitions: async () => [],
  types: async () => [],
  lines: async () => runs,
  inlinedCalls: async ({ start, end }) =>
    [outer, inner].filter(({ ranges }) => ranges[0]!.start < end && start < ranges[0]!.end),
};

/** An ARM function whose fifth instruction branches back to the second. */
async function looping() {
  const content = integers().u32(0xe3500000, 0xe3a01001, 0xe3a01002, 0xe3a01003, 0x1afffffb, 0xe1b0f00e);
  const library = await decode(aof({ defines: ['count'], content, relocations: [] }));
  objectOf(library)!.debugInfo = async () => debugInfo;
  return library;
}

test('a mark stands wherever the line or the inlined call changes', async () => {
  const { lines, parts } = await documentOf(await looping(), { hidesBytes: true });
  expect(lines.slice(parts[0]!.first).map(({ text, line }) => line?.offset ?? text)).toEqual([
    'count',
    '; src/main.c:3',
    0,
    'L1',
    '; util.h:9 [inlined step]',
    4,
    8,
    '; util.h:2 [inlined twice]',
    12,
    '; no source line',
    16,
    '; src/main.c:5',
    20,
  ]);
});

test('labels and bytes are found past the marks', async () => {
  const document = await documentOf(await looping());
  const label = document.lines.findIndex(({ text }) => text === 'L1');
  const branch = document.lines.findIndex(({ line }) => line?.offset === 16);
  expect(lineOfLabel(document, branch, 'L1')).toBe(label);
  expect(lineOfBranchTarget(document, branch)).toBe(label);
  expect(bytesOfLines(document, label + 1, label + 1)).toEqual({
    ...document.lines[label + 2]!.line!.range,
    size: 8,
  });
});

test('code for a comparison is the same with and without debug information', async () => {
  const library = await looping();
  const texts = async () => (await documentOf(library, { comparable: true })).lines.map(({ text }) => text);
  const described = await texts();
  objectOf(library)!.debugInfo = undefined;
  expect(await texts()).toEqual(described);
});

test('a mark stays one line, whatever the names and the source hold', () => {
  const origin = {
    position: { file: { name: 'C:\\x\\a\nb.c' }, line: 7 },
    inlined: { name: 'f\r', ranges: [] },
  };
  expect(sourceMark(origin, { text: '\tx =\t\x1b1;', doubt: 'newer' })).toBe(
    '; a\\nb.c:7 (newer) [inlined f\\r] | x = \\x1B1;',
  );
});

test('lines of source lead to the function that has their code', async () => {
  const library = await looping();
  const compiled = { object: objectOf(library)!, code: (await documentOf(library)).code!, debugInfo };
  async function search(file: object, line: number, extent?: { first: number; last: number }) {
    const sought = { isFile: async (each: object) => each === file, line, extent };
    const found = await functionsWith(compiled, await runsFrom(debugInfo, sought, task), sought, task);
    return found.map(({ symbol, run: nearest, isInlined }) => [symbol, nearest.line, isInlined]);
  }
  expect(await search(main, 6, { first: 2, last: 6 })).toEqual([['count', 5, false]]);
  expect(await search(header, 8, { first: 8, last: 10 })).toEqual([['count', 9, true]]);
  expect(await search(main, 9)).toEqual([]);
});
