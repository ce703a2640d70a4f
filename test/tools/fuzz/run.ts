// npm run fuzz -- [SECONDS [TARGET...]]: coverage-guided fuzzing with Jazzer.js. Each run goes on from the corpus of the last.
import { buildSync } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { CACHE, writeFiles } from '../../harness/files';
import { allSeeds, TARGETS } from './seeds';

const HOME = join(CACHE, 'fuzz');
const BUNDLE = join(HOME, 'fuzz-target.cjs');
/** No seed takes a twentieth of this. */
const HANG_MS = 10_000;

const [seconds = '30', ...chosen] = process.argv.slice(2);
const seeds = Object.entries(allSeeds());
buildSync({
  entryPoints: ['test/tools/fuzz/target.ts'],
  outfile: BUNDLE,
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  loader: { '.wasm': 'binary' },
  logLevel: 'error',
});

for (const [target, names] of Object.entries(TARGETS)) {
  if (chosen.length > 0 && !chosen.includes(target)) continue;
  const corpus = writeFiles(
    join(HOME, target),
    Object.fromEntries(seeds.filter(([name]) => names.test(name))),
  );
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [
      require.resolve('@jazzer.js/core/dist/cli.js'),
      BUNDLE,
      corpus,
      `--fuzz_entry_point=${target === 'names' ? 'name' : 'file'}`,
      '--includes=fuzz-target',
      `--timeout=${HANG_MS}`,
      '--disable_bug_detectors=.*',
      '--',
      `-max_total_time=${seconds}`,
      `-artifact_prefix=${join(HOME, target)}-`,
    ],
    { encoding: 'utf8', maxBuffer: Infinity },
  );
  const [, inputs, edges] = /^#(\d+)\s+DONE\s+cov: (\d+)/m.exec(stderr) ?? [];
  if (status === 0) console.log(`${target}: ${inputs} inputs, ${edges} edges, no finding`);
  else {
    console.log(
      `${target}: FAILED\n${(stdout + stderr).replace(/^(#\d+|INFO:|Skip loading|\[BABEL).*\n/gm, '').slice(-4000)}`,
    );
    process.exitCode = 1;
  }
}
