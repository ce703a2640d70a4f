import { buildSync } from 'esbuild';
import { join } from 'node:path';
import { CACHE } from '../harness/files';

/** Bundles the suite, and returns its path. It must lie inside the extension's folder to share its API object. */
export function buildSuite() {
  const outfile = join(CACHE, 'suite.js');
  buildSync({
    entryPoints: ['test/integration/suite.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  return outfile;
}
