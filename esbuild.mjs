import * as esbuild from 'esbuild';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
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
const NODE = 'node16';

/**
 * Each `import()` becomes a file that is not even read until first use. esbuild splits only ES modules,
 * and VS Code loads only CommonJS, so the pieces are converted afterwards.
 */
async function buildForNode(name, entry, options) {
  const result = await esbuild.build({
    ...common,
    entryPoints: { [name]: entry },
    outdir: 'dist',
    chunkNames: `${name}/[name]-[hash]`,
    platform: 'node',
    target: NODE,
    format: 'esm',
    mainFields: ['module', 'main'],
    splitting: true,
    write: false,
    inject: [DATA_FETCH],
    ...options,
  });
  mkdirSync(`dist/${name}`, { recursive: true });
  for (const { path, text } of result.outputFiles) {
    const conversion = { format: 'cjs', target: NODE, minify: true, supported: { 'dynamic-import': false } };
    const { code } = await esbuild.transform(text, conversion);
    // The conversion exports through getters, which cost a call at every use in another file.
    writeFileSync(path, `${code}module.exports={__esModule:true,...module.exports};\n`, {
      mode: text.startsWith('#!') ? 0o755 : 0o644,
    });
  }
  return result;
}

/** Otherwise every source file requires the API and copies its hundreds of exports. */
const vscodeOnce = {
  name: 'vscode-once',
  setup(build) {
    build.onResolve({ filter: /^vscode$/ }, ({ path, namespace }) =>
      namespace === 'api' ? { external: true } : { path, namespace: 'api' },
    );
    build.onLoad({ filter: /./, namespace: 'api' }, () => ({
      contents: "export * from 'vscode';",
    }));
  },
};

/**
 * esbuild makes a file for each set of lazy imports that share code, and each file takes time to load. When all of
 * those in `folder` import `root`, which has been loaded by then, its code stays in one.
 */
const keepTogether = (root, folder = '.') => ({
  name: 'keep-together',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' && resolveDir.startsWith(resolve(folder))
        ? { path: resolve(resolveDir, path), namespace: 'lazy' }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `import ${JSON.stringify(root)}; export * from ${JSON.stringify(path)};`,
      resolveDir: '.',
    }));
  },
});

const builds = () => [
  buildForNode('cli', 'src/cli/main.ts', { plugins: [keepTogether('./src/cli/run.ts')] }),
  buildForNode('extension', 'src/extension/hosts/node.ts', {
    plugins: [vscodeOnce, keepTogether('./src/formats/index.ts', 'src/formats')],
  }),
  // A web extension must be one file.
  esbuild.build({
    ...browser,
    entryPoints: ['src/extension/hosts/web.ts'],
    outfile: 'dist/web.js',
    format: 'cjs',
    // Capstone's loader asks for the second only under Node.
    external: ['vscode', 'node:fs'],
    inject: [DATA_FETCH],
    alias: { 'stream/web': './src/extension/hosts/web-streams.ts' },
  }),
  esbuild.build({
    ...browser,
    entryPoints: ['webview/main.tsx'],
    outfile: 'dist/webview.js',
    loader: { '.svg': 'dataurl' },
  }),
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
const results = await Promise.all(builds());
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices(results));
// One file for both hosts of the extension, which read it on first use.
copyFileSync('node_modules/@alexaltea/capstone-js/dist/capstone.wasm', 'dist/capstone.wasm');
const { exampleLibrary } = await tsImport('./test/unit/builders/example.ts', import.meta.url);
writeFileSync('dist/example.slib', exampleLibrary());
