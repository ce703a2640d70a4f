import { gzipSync } from 'node:zlib';
import { ar, manifest, rustcMetadata } from './ar';
import { bitcode } from './bitcode';
import { alf, aof } from './chunk';
import { coff, importLibrary } from './coff';
import { compressors } from './compressed';
import { elf } from './elf';
import { exampleLibrary } from './example';
import { CPUS, fat, macho } from './macho';
import { car, oar, omni } from './omni';
import { png } from './png';
import { aif, relocatableModule } from './riscos';
import { roomod } from './roomod';
import { slib } from './slib';
import { wasm } from './wasm';

export const RUST_SOURCE = 'pub fn area(radius: f32) -> f32 {\n    radius * radius * 3.14\n}\n';
export const BUMP = '_ZN7counter4bump17h0123456789abcdefE';

export const objectMember = (name: string, defines: string[], bigEndian = false) => ({
  name,
  data: aof({ defines, bigEndian }),
  symbols: defines,
});

export const STUBS = [
  objectMember('ADFS::Disc.$.o.Stubs', ['_kernel_init', '_kernel_swi']),
  objectMember('o.sprite', ['sprite_plot', 'sprite_load']),
  objectMember('o.window', ['window_open', 'window_close']),
  objectMember('o.window', ['window_redraw']),
];

const FILES = [
  { name: 'src/greet.oc', data: 'void greet(void) { puts("hello"); }\n' },
  { name: 'assets/dot.png', data: png() },
];

const point = { type: 'Point', name: 'p' };
const inner = ar([
  { name: '.rmanifest', data: manifest({ name: 'inner', contents: 0x8 }) },
  { name: 'src/lib.rs', data: RUST_SOURCE },
]);
const shapes = ar([
  { name: '.rmanifest', data: manifest({ contents: 0x10000011 }) },
  {
    name: 'shapes.o',
    data: elf({ defines: ['shapes_area'] }),
    symbols: ['shapes_area'],
    time: 1_700_000_000,
  },
  { name: 'libinner.rlib', data: inner },
  { name: 'notes.rs.gz', data: gzipSync('// compressed notes\n', { level: 0 }) },
]);

/** One sound file of each format, by file name. */
export const samples = {
  'tides.slib': exampleLibrary(),
  'early.slib': slib(),
  'Geometry.roomod': roomod({
    types: [
      { name: 'float' },
      {
        name: 'Point',
        members: [
          { name: 'x', type: 'float', mutable: true },
          { name: 'trail', type: 'float', length: 8 },
        ],
      },
    ],
    code: [
      {
        name: 'Shift',
        parameters: [
          { ...point, reference: 'mutable' },
          { name: 'by', type: 'float' },
        ],
      },
      { name: 11, parameters: [point, { ...point, name: 'q', reference: 'shared' }] },
    ],
  }),
  'stubs.alf': alf(STUBS),
  'start.aof': aof(),
  'greet.ocl': omni([...FILES, { name: 'src/planned.oc' }]),
  'greet.oar': oar(FILES),
  'greet.car': car(FILES),
  'libcounter.rlib': ar([
    { name: 'lib.rmeta', data: rustcMetadata() },
    { name: 'counter.counter.cgu.0.rcgu.o', data: elf({ defines: [BUMP] }), symbols: [BUMP] },
  ]),
  'libshapes.rlib': shapes,
  'libshapes.rlib.zst': compressors.zstd(shapes),
  'shapes.rmanifest': manifest(),
  'start.o': elf(),
  'module.bc': bitcode({ wrapped: true }),
  'mac.o': macho(),
  'universal.a': fat(
    [CPUS.x86_64, CPUS.arm64].map((cpu) => ({
      cpu,
      data: ar(
        [{ name: 'fade.o', data: macho({ cpu, defines: ['_fade_in'] }), symbols: ['_fade_in'] }],
        'bsd',
      ),
    })),
  ),
  'windows.obj': coff(),
  'canvas.lib': importLibrary({ 'canvas.dll': ['OpenCanvas', 'CloseCanvas'] }),
  'web.o': wasm(),
  'wave,ff8': aif({ symbols: { wave: 0 }, relocated: [8] }),
  'Wiper,ffa': relocatableModule(),
  'libshapes.a': Buffer.from(
    '/* GNU ld script */\nOUTPUT_FORMAT(elf64-x86-64)\nGROUP ( libshapes-2.a AS_NEEDED ( -lvec ) )\n',
  ),
};

/** The sound files, with a damaged one and one under a RISC OS name. */
export const examples = {
  ...samples,
  'damaged.slib': samples['tides.slib'].subarray(0, -40),
  'o/Stubs,ffd': alf(
    STUBS.map(({ name, symbols }) => objectMember(name, symbols, true)),
    { bigEndian: true },
  ),
};
