import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { ar, manifest } from '../unit/builders/ar';
import { alf, aof } from '../unit/builders/chunk';
import { coff } from '../unit/builders/coff';
import { elf } from '../unit/builders/elf';
import { macho } from '../unit/builders/macho';
import { car, oar, omni } from '../unit/builders/omni';
import { roomod } from '../unit/builders/roomod';
import { wasm } from '../unit/builders/wasm';
import { functions, input, INPUTS, numbered } from './inputs';
import { figure, median, ratio } from './report';

const data = Buffer.from('data');
const members = (count: number) => numbered(count, (name) => ({ name, data, symbols: [name] }));
const names = (count: number) => numbered(count, (name) => name);

const FORMATS: Record<string, (count: number) => Uint8Array> = {
  slib: functions,
  roomod: (count) => roomod({ code: numbered(count, (name) => ({ name })) }),
  alf: (count) => alf(members(count)),
  aof: (count) => aof({ defines: names(count) }),
  ocl: (count) => omni(members(count)),
  oar: (count) => oar(members(count)),
  car: (count) => car(members(count)),
  rlib: (count) => ar(members(count)),
  rmanifest: (count) => manifest({ items: numbered(count, (name) => [2, name]) }),
  elf: (count) => elf({ defines: names(count) }),
  macho: (count) => macho({ defines: names(count) }),
  coff: (count) => coff({ defines: names(count) }),
  wasm: (count) => wasm({ defines: names(count) }),
};

export function scaling() {
  const outfile = join(INPUTS, 'decode-once.js');
  buildSync({ entryPoints: ['test/bench/decode-once.ts'], outfile, bundle: true, platform: 'node' });
  for (const [format, build] of Object.entries(FORMATS)) {
    const [small, large] = [100_000, 1_000_000].map((count) => {
      const path = input(`${count}.${format}`, () => build(count));
      const runs = [1, 2, 3].map(() =>
        JSON.parse(execFileSync(process.execPath, ['--expose-gc', outfile, path], { encoding: 'utf8' })),
      );
      if (runs[0].problems.length > 0) throw new Error(`${path}: ${runs[0].problems[0].message}`);
      return {
        time: median(runs.map(({ time }) => time)),
        memory: median(runs.map(({ memory }) => memory)),
        stall: median(runs.map(({ stall }) => stall)),
      };
    });
    ratio(`${format}: 1,000,000 / 100,000 entries, time`, large.time, small.time, 11);
    ratio(`${format}: 1,000,000 / 100,000 entries, memory`, large.memory, small.memory, 11, 'MB');
    figure(`${format}: 1,000,000 entries, longest stall`, large.stall, ' ms', 100);
  }
}
