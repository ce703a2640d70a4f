import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Cancelled, Task } from '../../../../src/core/base/task';
import { createDemangle } from '../../../../src/core/demangle';
import { answerTo, pack, unpack, type Batch } from '../../../../src/core/demangle/batches';
import { NameWorker, type StartNameThread } from '../../../../src/core/demangle/name-worker';
import { ReadableNames } from '../../../../src/core/demangle/readable-names';
import { startNameThread } from '../../../../src/node/name-thread';
import { temporaryFolder } from '../../../harness/files';

const demangle = await createDemangle();
const MANY = Array.from({ length: 30_000 }, (_, index) => `_Z${`f${index}`.length}f${index}i`);
const READABLE = MANY.map((_, index) => `f${index}(int)`);
const turn = () => new Promise(setImmediate);

afterEach(() => void vi.useRealTimers());

function workerOn(start: StartNameThread) {
  const worker = new NameWorker();
  worker.enable(start);
  return worker;
}

/** Readable names with a thread that answers only when the test says so. */
function withFakeThread() {
  const log = { starts: 0, ends: 0, onMain: [] as string[], onWorker: [] as string[] };
  const inbox: (() => void)[] = [];
  const worker = workerOn(({ onAnswer }) => {
    log.starts++;
    const answer = (batch: Batch) => {
      log.onWorker.push(...unpack(batch));
      onAnswer(answerTo(batch, demangle));
    };
    return Promise.resolve({ send: (batch) => inbox.push(() => answer(batch)), end: () => log.ends++ });
  });
  const names = new ReadableNames((name) => (log.onMain.push(name), demangle(name)), worker);
  async function answerOne() {
    for (let turns = 0; turns < 3; turns++) await turn();
    const answer = inbox.shift();
    answer?.();
    return answer !== undefined;
  }
  async function answerAll() {
    while (await answerOne());
  }
  return { names, log, answerOne, answerAll };
}

test('each distinct name is demangled once, and a few names start no thread', async () => {
  const { names, log } = withFakeThread();
  expect(await names.all(['_Z1fv', 'main', '_Z1fv', '_Zx'], new Task())).toEqual([
    'f()',
    'main',
    'f()',
    '_Zx',
  ]);
  names.prefetch(READABLE);
  expect(names.of('_Z1fv')).toBe('f()');
  expect(log).toMatchObject({ starts: 0, onMain: ['_Zx', '_Z1fv'] });
});

test.each([
  ['at once', 60_000],
  ['member by member', 50],
])('names that are prefetched %s cost the main thread nothing', async (_, count) => {
  const { names, log, answerAll } = withFakeThread();
  const twice = MANY.flatMap((name) => [name, name]);
  for (let start = 0; start < twice.length; start += count) names.prefetch(twice.slice(start, start + count));
  await answerAll();
  expect(MANY.map(names.of)).toEqual(READABLE);
  expect(log).toMatchObject({ starts: 1, onMain: [], onWorker: MANY });
});

test('a worker that the main thread keeps up with moves ahead of it', async () => {
  const { names, log, answerOne } = withFakeThread();
  names.prefetch(MANY);
  const readable: string[] = [];
  for (let start = 0; start < MANY.length; start += 1024) {
    readable.push(...MANY.slice(start, start + 1024).map(names.of));
    await answerOne();
  }
  expect(readable).toEqual(READABLE);
  expect(log.onMain.length + log.onWorker.length).toBeLessThan(MANY.length * 1.5);
});

test('a cancelled request sends no further names', async () => {
  const { names, log, answerAll } = withFakeThread();
  await expect(names.all(MANY, new Task(AbortSignal.abort()))).rejects.toThrow(Cancelled);
  await answerAll();
  expect(log.onWorker.length).toBeLessThan(MANY.length / 2);
});

test('an idle thread ends, and the next names start another', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { names, log, answerAll } = withFakeThread();
  names.prefetch(MANY);
  await answerAll();
  await vi.runAllTimersAsync();
  expect(log).toMatchObject({ starts: 1, ends: 1 });
  names.prefetch(MANY.map((name) => `${name}c`));
  await answerAll();
  expect([names.of('_Z2f0ic'), log.starts, log.onMain]).toEqual(['f0(int, char)', 2, []]);
});

test('an answer stops where it would grow huge', () => {
  const answer = answerTo(pack(MANY.slice(0, 1000)), () => 'x'.repeat(60_000));
  expect(answer.lengths).toHaveLength(17);
});

test.skipIf(availableParallelism() === 1)('a real thread answers as the main thread does', async () => {
  const folder = temporaryFolder();
  const outfile = join(folder, 'name-thread.js');
  await build({ entryPoints: ['src/node/name-thread-main.ts'], bundle: true, platform: 'node', outfile });
  const worker = workerOn((listener) => startNameThread(folder, listener));
  expect(await Promise.all([worker.demangle(['_Z2é\0v', '']), worker.demangle(MANY)])).toEqual([
    ['é\0()', ''],
    READABLE,
  ]);
  worker.dispose();
});

test.each([
  ['is missing', undefined],
  ['throws', 'throw new Error()'],
  ['exits', 'process.exit()'],
])('the main thread does the work if the script %s', async (_, script) => {
  const folder = temporaryFolder();
  if (script) writeFileSync(join(folder, 'name-thread.js'), script);
  const worker = workerOn((listener) => startNameThread(folder, listener));
  const names = new ReadableNames(demangle, worker);
  names.prefetch(MANY);
  await vi.waitFor(() => expect(worker.isAvailable).toBe(false), 10_000);
  expect(await names.all(MANY, new Task())).toEqual(READABLE);
});

test('a host that refuses to start a thread is not asked again', async () => {
  const start = vi.fn(() => Promise.reject(new Error('Refused')));
  const worker = workerOn(start);
  expect([await worker.demangle(MANY), await worker.demangle(MANY)]).toEqual([[], []]);
  expect(start).toHaveBeenCalledOnce();
});
