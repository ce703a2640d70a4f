// npm run compare:commands -- [--rounds N] [--project FOLDER]... [--devkit FOLDER] [--verbose] [PART...]
import { parseArgs } from 'node:util';
import { armCommandDifferences } from './arm-commands';
import { firmwareDifferences } from './firmware';
import { gnuCommandDifferences } from './gnu-commands';
import { microsoftCommandDifferences } from './microsoft-commands';
import { projectDifferences } from './projects';
import { relocationDifferences } from './relocations';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '300' },
    project: { type: 'string', multiple: true, default: [] },
    devkit: { type: 'string' },
    verbose: { type: 'boolean' },
  },
});
const rounds = Number(values.rounds);
const PARTS: Record<string, () => Promise<number>> = {
  gnu: () => gnuCommandDifferences(rounds),
  firmware: () => firmwareDifferences(rounds),
  relocations: relocationDifferences,
  arm: () => armCommandDifferences(values.devkit),
  microsoft: microsoftCommandDifferences,
  projects: () => projectDifferences(values.project),
};

async function main() {
  let total = 0;
  for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) total += await PARTS[part]();
  console.log(`${total} differences.`);
  process.exitCode = total > 0 ? 1 : 0;
}

void main();
