// The layers of docs/architecture.md. `npm run lint` holds every import against them, type imports included.

/** Each may import only those before it. */
const CORE = [
  'base',
  'bytes',
  'model',
  'decode',
  'demangle',
  'symbols',
  'debug',
  'code',
  'facts',
  'check',
  'size',
  'link',
  'compare',
  'extract',
  'views',
];

/** The folders under src/formats that a format may import, besides its own. */
const BUILT_ON = {
  aif: ['aof'],
  alf: ['chunk-file'],
  aof: ['chunk-file', 'compiler-marks', 'dwarf', 'asd'],
  ar: ['coff', 'macho'],
  bitcode: ['coff', 'compiler-marks', 'elf', 'macho', 'wasm'],
  coff: ['compiler-marks', 'gcc-lto', 'dwarf'],
  dwarf: ['compression'],
  elf: ['compiler-marks', 'gcc-lto', 'dwarf'],
  fat: ['macho'],
  macho: ['compiler-marks', 'dwarf'],
  'riscos-module': ['aof'],
  rlib: ['ar'],
  slib: ['bitcode', 'msgpack'],
  wasm: ['compiler-marks', 'dwarf'],
};

const PROJECT = '^(src|webview|test)/';
const REGISTRY = '^src/formats/index\\.ts$';
const NODE_HOST = '^src/extension/hosts/node';

const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const importsOnly = (name, from, allowed) => rule(name, from, { path: PROJECT, pathNot: allowed });
const anyOf = (names) => `(${names.join('|')})`;

export default {
  forbidden: [
    rule('no-cycles', {}, { circular: true }),
    ...CORE.map((layer, index) =>
      importsOnly(`core-${layer}-layer`, { path: `^src/core/${layer}/` }, [
        `^src/core/${anyOf(CORE.slice(0, index + 1))}/`,
      ]),
    ),
    rule('core-has-only-its-layers', {}, { path: '^src/core/', pathNot: `^src/core/${anyOf(CORE)}/` }),
    importsOnly(
      'format-imports-core-only',
      { path: '^src/formats/([^/]+)/', pathNot: `^src/formats/${anyOf(Object.keys(BUILT_ON))}/` },
      ['^src/core/', '^src/formats/$1/'],
    ),
    ...Object.entries(BUILT_ON).map(([format, shared]) =>
      importsOnly(`${format}-imports-what-it-is-built-on`, { path: `^src/formats/${format}/` }, [
        '^src/core/',
        `^src/formats/${anyOf([format, ...shared])}/`,
      ]),
    ),
    rule(
      'formats-know-no-view',
      { path: '^src/formats/' },
      { path: `^src/core/${anyOf(CORE.slice(CORE.indexOf('decode') + 1))}/` },
    ),
    importsOnly('registry-layer', { path: REGISTRY }, ['^src/(core|formats)/']),
    importsOnly('protocol-layer', { path: '^src/protocol\\.ts$' }, ['^src/core/']),
    importsOnly('linkers-layer', { path: '^src/linkers/' }, ['^src/(core|linkers)/']),
    importsOnly('node-layer', { path: '^src/node/' }, ['^src/(core|node)/', '^src/linkers/host']),
    importsOnly('cli-layer', { path: '^src/cli/' }, ['^src/(core|linkers|node|cli)/', REGISTRY]),
    importsOnly('extension-layer', { path: '^src/extension/' }, [
      '^src/(core/|linkers/|node/|extension/|protocol)',
      REGISTRY,
    ]),
    importsOnly('webview-layer', { path: '^webview/' }, ['^webview/', '^src/(core/|protocol)']),
    rule(
      'webview-decodes-nothing',
      { path: '^webview/' },
      {
        path: '^src/',
        pathNot: '^src/(protocol|core/base/text|core/bytes/encodings)\\.ts$',
        dependencyTypesNot: ['type-only'],
      },
    ),
    rule('vscode-in-extension-only', { pathNot: '^src/extension/' }, { path: '(^|/)vscode(/|$)' }),
    ...[{ dependencyTypes: ['core'] }, { path: '^src/node/' }].map((to) =>
      rule('runs-in-a-browser', { pathNot: ['^src/(cli|node)/', NODE_HOST] }, to),
    ),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
