import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { CLI } from '../harness/files';
import { ar } from '../unit/builders/ar';
import { has, node, peakMemory, script, tool } from './command-line';
import { input, INPUTS, numbered } from './inputs';
import { alternate, figure, ratio } from './report';

const DWARFDUMP = 'llvm-dwarfdump-19';
const FUNCTIONS = 100;

const unitName = (unit: number) => `unit${String(unit).padStart(5, '0')}`;

/** Half of its structures are the unit's own, and half are repeated by every unit, as those of a header are. */
const source = () =>
  script(
    'unit.c',
    numbered(FUNCTIONS, (name) => {
      const own = `${name}_${unitName(0)}`;
      return `struct shared_${name} { char kind; int key; unsigned flags : 3; const char *label; };
      struct ${own} { struct shared_${name} head; double weight; struct ${own} *next; };
      double ${own}(struct ${own} *list, int count) {
        double total = 0;
        for (int at = 0; at < count; at++) total += list[at].head.key % 3 ? list[at].weight * at : 1;
        return total;
      }\n`;
    }).join(''),
  );

/** Copies of one object, each with the number of its unit written into the names. */
function library(units: number, debugOption = '-g') {
  const object = input(
    `unit${debugOption}.o`,
    (path) => void execFileSync('gcc', ['-c', debugOption, source(), '-o', path]),
  );
  return input(`units-${units}${debugOption}.a`, () => {
    const text = readFileSync(object, 'latin1');
    return ar(
      Array.from({ length: units }, (_, unit) => ({
        name: `${unitName(unit)}.o`,
        data: Buffer.from(text.replaceAll(unitName(0), unitName(unit)), 'latin1'),
        symbols: numbered(FUNCTIONS, (name) => `${name}_${unitName(unit)}`),
      })),
    );
  });
}

async function oneFunction() {
  const outfile = join(INPUTS, 'describe-once.js');
  buildSync({ entryPoints: ['test/bench/describe-once.ts'], outfile, bundle: true, platform: 'node' });
  const units = Math.ceil(100e6 / readFileSync(library(1)).length);
  const args = [outfile, library(units), `item_50_${unitName(units - 1)}`];
  const [time] = await alternate(3, () => Number(execFileSync(process.execPath, args)));
  figure("one function's declaration and lines, 100 MB", time, ' ms', 200);
}

export async function debug() {
  if (!has('gcc') || !has(DWARFDUMP)) return;
  const empty = script('empty.js', '');
  const [start, described, stripped, few, many, dump] = await alternate(
    3,
    node(empty),
    node(CLI, 'inspect', library(200)),
    node(CLI, 'inspect', library(200, '-g0')),
    node(CLI, 'types', library(20)),
    node(CLI, 'types', library(200)),
    tool(DWARFDUMP, '--debug-info', library(200)),
  );
  ratio('inspect, 200 units with / without -g', described - start, stripped - start, 1.2);
  ratio('types, 200 units / llvm-dwarfdump', many - start, dump, 3);
  ratio('types, 200 / 20 units, time', many - start, few - start, 12);
  const [least, small, large] = [1, 20, 200].map((units) => peakMemory(CLI, 'types', library(units)));
  ratio('types, 200 / 20 units, memory beyond that of 1', large - least, small - least, 12, 'MB');
  await oneFunction();
}
