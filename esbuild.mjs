// Builds dist/ from src/, webview/ and media/.
//
//   node esbuild.mjs           the release build: minified, split for lazy loading, without source maps
//   node esbuild.mjs --dev     the development build: readable, one file a bundle, with source maps
//   node esbuild.mjs --watch   the development build, made again whenever a source file is saved
import * as esbuild from 'esbuild';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

// The oldest supported VS Code has Node 16 and Chromium 102.
const NODE_TARGET = 'node16';
const BROWSER_TARGETS = ['chrome102', 'firefox115', 'safari16'];

const DATA_FETCH = './src/formats/compression/data-fetch.ts';

const common = { bundle: true, outdir: 'dist', logLevel: 'warning', loader: { '.wasm': 'binary' } };
const forNode = {
  ...common,
  platform: 'node',
  target: NODE_TARGET,
  mainFields: ['module', 'main'],
  inject: [DATA_FETCH],
};
const forBrowser = { ...common, platform: 'browser', target: BROWSER_TARGETS };

/** The options of each bundle that the release and development builds share. */
const bundles = {
  cli: { ...forNode, entryPoints: { cli: 'src/cli/main.ts' } },
  extension: { ...forNode, entryPoints: { extension: 'src/extension/hosts/node.ts' } },
  // A web extension must be one file.
  web: {
    ...forBrowser,
    entryPoints: { web: 'src/extension/hosts/web.ts' },
    format: 'cjs',
    // Capstone's loader asks for node:fs only when it runs under Node.
    external: ['vscode', 'node:fs'],
    inject: [DATA_FETCH],
    alias: { 'stream/web': './src/extension/hosts/web-streams.ts' },
  },
  nameThread: { ...forNode, entryPoints: { 'name-thread': 'src/node/name-thread-main.ts' }, inject: [] },
  webNameThread: {
    ...forBrowser,
    entryPoints: { 'web-name-thread': 'src/extension/hosts/web-name-thread-main.ts' },
  },
  webview: {
    ...forBrowser,
    entryPoints: {
      webview: 'webview/main.tsx',
      program: 'webview/program/main.tsx',
      comparison: 'webview/comparison/main.tsx',
    },
    loader: { '.svg': 'dataurl' },
  },
};

/** The files of media/examples. Sources come first, so that no copy of one is newer than its object. */
function examplePaths() {
  const isSource = (path) => /\.(c|h|cpp|rs|s)$/.test(path);
  const paths = readdirSync('media/examples', { recursive: true })
    .filter((path) => statSync(`media/examples/${path}`).isFile())
    .map((path) => path.replaceAll(sep, '/'))
    .sort();
  return [...paths.filter(isSource), ...paths.filter((path) => !isSource(path))];
}

/** Empties dist/, and copies in the files that both hosts of the extension read at run time. */
function resetDist() {
  rmSync('dist', { recursive: true, force: true });
  mkdirSync('dist');
  copyFileSync('node_modules/@alexaltea/capstone-js/dist/capstone.wasm', 'dist/capstone.wasm');
  copyFileSync('media/example.slib', 'dist/example.slib');
  writeFileSync('dist/examples.json', JSON.stringify(examplePaths()));
}

// The release build

const release = { minify: true, metafile: true };

/**
 * Each `import()` becomes a file that is not even read until first use. esbuild splits only ES modules,
 * and VS Code loads only CommonJS, so the pieces are converted afterwards.
 */
async function buildSplitForNode(name, plugins) {
  const result = await esbuild.build({
    ...bundles[name],
    ...release,
    chunkNames: `${name}/[name]-[hash]`,
    format: 'esm',
    splitting: true,
    write: false,
    plugins,
  });
  mkdirSync(`dist/${name}`);
  for (const { path, text } of result.outputFiles) {
    const { code } = await esbuild.transform(text, {
      format: 'cjs',
      target: NODE_TARGET,
      minify: true,
      supported: { 'dynamic-import': false },
    });
    // The conversion exports through getters, which cost a call at every use in another file.
    writeFileSync(path, `${code}module.exports={__esModule:true,...module.exports};\n`, {
      mode: text.startsWith('#!') ? 0o755 : 0o644,
    });
  }
  return result;
}

/** Requires VS Code's API in one module. Otherwise every source file copies its hundreds of exports. */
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
 * Keeps the code of `root` in one file. esbuild makes a file for each set of lazy imports that share code, and
 * each file takes time to load. So every module that `folders` import lazily is made to import all of `root`,
 * which has been loaded by then.
 */
const keepTogether = (root, folders, groups = []) => ({
  name: 'keep-together',
  setup(build) {
    const namespace = `after ${root}`;
    const groupOf = (path) =>
      groups.map((group) => group.map((name) => resolve(name))).find((group) => group.includes(path)) ?? [
        path,
      ];
    const isInFolders = (importer) => folders.some((folder) => importer.startsWith(resolve(folder)));
    build.onResolve({ filter: /^\./ }, ({ kind, path, importer, resolveDir }) =>
      kind === 'dynamic-import' && isInFolders(importer)
        ? { path: groupOf(resolve(resolveDir, path))[0], namespace }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: [
        `import ${JSON.stringify(root)};`,
        ...groupOf(path).map((module) => `export * from ${JSON.stringify(module)};`),
      ].join(''),
      resolveDir: '.',
    }));
  },
});

const modulesIn = (folder, ...names) => names.map((name) => `src/${folder}/${name}`);

/**
 * The extension loads each of these groups of lazy modules as one file, since vsce warns of a package with over 100
 * scripts. The modules of one group must not export the same name.
 */
const LAZY_GROUPS = [
  modulesIn('formats/elf', 'decode', 'facts', 'constraints', 'dynamic'),
  modulesIn('formats/coff', 'decode', 'facts', 'constraints', 'exports'),
  modulesIn('formats/macho', 'decode', 'facts'),
  modulesIn('formats/wasm', 'decode', 'facts'),
  modulesIn('formats', 'dwarf', 'dwarf/outline/object-outline', 'dwarf/outline/compression-header'),
  modulesIn('formats', 'asd', 'asd/outline'),
  modulesIn('core/demangle', 'rust', 'itanium', 'microsoft', 'cfront'),
  modulesIn('core/code', 'reader', 'document'),
  ['src/extension/comparison/pages', 'src/core/compare/changed-functions'],
  modulesIn('linkers', '.', 'gnu', 'microsoft', 'arm', 'arm/acorn'),
];

/** The code whose lazy imports happen only once the extension's features are loaded. */
const USED_BY_FEATURES = [
  'src/core',
  'src/linkers',
  ...['code', 'commands', 'comparison', 'editor/answers', 'link', 'listing', 'references', 'source'].map(
    (name) => `src/extension/${name}`,
  ),
];

/** Returns the licence of every package that ended up in a bundle. */
function thirdPartyNotices(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packageFolders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  );
  const sections = [...packageFolders].sort().map((folder) => {
    const read = (name) => readFileSync(`${folder}/${name}`, 'utf8').trim();
    const { name, version, license, main } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map(read);
    // A package without a licence file carries its notice at the top of its code.
    if (texts.length === 0) texts.push(read(main).split('*/')[0]);
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  const separator = `\n\n${'-'.repeat(80)}\n\n`;
  return `${['Libscope includes the following software.', ...sections].join(separator)}\n`;
}

async function buildForRelease() {
  const results = await Promise.all([
    buildSplitForNode('cli', [keepTogether('./src/cli/run.ts', ['.'])]),
    buildSplitForNode('extension', [
      vscodeOnce,
      keepTogether('./src/formats/index.ts', ['src/formats'], LAZY_GROUPS),
      keepTogether('./src/extension/features.ts', USED_BY_FEATURES, LAZY_GROUPS),
    ]),
    esbuild.build({ ...bundles.web, ...release }),
    esbuild.build({ ...bundles.nameThread, ...release }),
    esbuild.build({ ...bundles.webNameThread, ...release }),
    esbuild.build({ ...bundles.webview, ...release }),
  ]);
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(results));
}

// The development build

// VS Code evaluates the web build from its text, and the editor pastes the webview's script into its page.
// Neither script has an address to resolve a map or a source against, so the map is inline and its paths absolute.
const inlineSourceMap = { sourcemap: 'inline', sourceRoot: `${pathToFileURL('dist')}/` };

const developmentBundles = [
  { ...bundles.cli, sourcemap: true },
  { ...bundles.extension, sourcemap: true, external: ['vscode'] },
  { ...bundles.web, ...inlineSourceMap },
  { ...bundles.nameThread, sourcemap: true },
  { ...bundles.webNameThread, ...inlineSourceMap },
  { ...bundles.webview, ...inlineSourceMap },
];

function problemLine(severity, { location, text }) {
  const place = location ? `${location.file}:${location.line}:${location.column + 1}: ` : '';
  return `${place}${severity}: ${text}`;
}

/**
 * Returns a plugin that reports the overlapping builds of several bundles as one build, so that a fault in
 * shared code is printed once. The problem matcher in .vscode/tasks.json reads these lines.
 */
function watchReporter() {
  const problemsByBundle = new Map();
  let runningBuilds = 0;
  return {
    name: 'watch-reporter',
    setup(build) {
      build.onStart(() => {
        if (runningBuilds === 0) console.log('Build started.');
        runningBuilds++;
      });
      build.onEnd(({ errors, warnings }) => {
        problemsByBundle.set(build, [
          ...errors.map((message) => problemLine('error', message)),
          ...warnings.map((message) => problemLine('warning', message)),
        ]);
        runningBuilds--;
        if (runningBuilds > 0) return;
        const problems = new Set([...problemsByBundle.values()].flat());
        for (const problem of problems) console.log(problem);
        console.log(`Build finished. Problems: ${problems.size}. Watching for changes.`);
      });
    },
  };
}

async function watch() {
  const plugins = [watchReporter()];
  const contexts = await Promise.all(
    developmentBundles.map((options) => esbuild.context({ ...options, logLevel: 'silent', plugins })),
  );
  await Promise.all(contexts.map((context) => context.watch()));
}

const { values: flags } = parseArgs({ options: { dev: { type: 'boolean' }, watch: { type: 'boolean' } } });
resetDist();
if (flags.watch) await watch();
else if (flags.dev) await Promise.all(developmentBundles.map((options) => esbuild.build(options)));
else await buildForRelease();
