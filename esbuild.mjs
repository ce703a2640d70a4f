import * as esbuild from 'esbuild';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tsImport } from 'tsx/esm/api';

const DATA_FETCH = './src/formats/compression/data-fetch.ts';

const common = {
  bundle: true,
  minify: true,
  metafile: true,
  logLevel: 'warning',
  loader: { '.wasm': 'binary' },
};
// The oldest supported VS Code has Node 16 and Chromium 102.
const browser = { ...common, platform: 'browser', target: ['chrome102', 'firefox115', 'safari16'] };
const node = {
  ...common,
  platform: 'node',
  target: 'node16',
  format: 'cjs',
  supported: { 'dynamic-import': false },
};

/** Large dependencies get files of their own on Node, which are not even read until first use. */
const lazyModules = {
  pako: {
    name: 'gzip',
    contents:
      "export { ZStream, zlibInflate, zlibInflateInit2, zlibInflateReset, Z_BUF_ERROR, Z_NO_FLUSH, Z_OK, Z_STREAM_END } from 'pako';",
  },
  'xz-decompress': { name: 'xz', contents: "export { XzReadableStream } from 'xz-decompress';" },
  'zstddec/stream': { name: 'zstd', contents: "export * from 'zstddec/stream';" },
  './demangler': { name: 'demangler', contents: "export * from './src/core/demangler';" },
};

const loadLazily = {
  name: 'load-lazily',
  setup(build) {
    build.onResolve(
      { filter: /./ },
      ({ path }) => lazyModules[path] && { path: `./lazy/${lazyModules[path].name}.js`, external: true },
    );
  },
};

const builds = [
  {
    ...node,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.js',
    plugins: [loadLazily],
    banner: { js: '#!/usr/bin/env node' },
  },
  {
    ...node,
    entryPoints: ['src/extension/node.ts'],
    outfile: 'dist/extension.js',
    plugins: [loadLazily],
    external: ['vscode'],
  },
  ...Object.values(lazyModules).map(({ name, contents }) => ({
    ...node,
    stdin: { contents, resolveDir: '.' },
    outfile: `dist/lazy/${name}.js`,
    inject: [DATA_FETCH],
  })),
  // A web extension must be one file.
  {
    ...browser,
    entryPoints: ['src/extension/web.ts'],
    outfile: 'dist/web.js',
    format: 'cjs',
    external: ['vscode'],
    inject: [DATA_FETCH],
    alias: { 'stream/web': './src/extension/web-streams.ts' },
  },
  {
    ...browser,
    entryPoints: ['webview/main.tsx'],
    outfile: 'dist/webview.js',
    loader: { '.svg': 'dataurl' },
  },
];

/** The licence of every package that ended up in a bundle. */
function notices(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const sections = [...folders].sort().map((folder) => {
    const read = (name) => readFileSync(`${folder}/${name}`, 'utf8').trim();
    const { name, version, license, main } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map(read);
    // A package without a licence file carries its notice at the top of its code.
    if (texts.length === 0) texts.push(read(main).split('*/')[0]);
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  return `${['Libscope includes the following software.', ...sections].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all(builds.map((options) => esbuild.build(options)));
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices(results));
const { exampleLibrary } = await tsImport('./test/unit/builders/example.ts', import.meta.url);
writeFileSync('dist/example.slib', exampleLibrary());
