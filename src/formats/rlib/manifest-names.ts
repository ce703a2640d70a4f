import { flagNames, type Names } from '../../core/decode/explain';

export const EDITIONS: Names = { 0: '2015', 1: '2018', 2: '2021', 3: '202X' };

export const STABILITY_TAGS: Names = [
  'Stable',
  'Unstable',
  'ImplicitCallStable',
  'StableInEdition',
  'RemovedInEdition',
  'ConstStable',
  'ConstUnstable',
  'ConstStableInEdition',
  'ConstRemovedInEdition',
  'SafeInEdition',
  'UnsafeInEdition',
  'SafeStable',
  'SafeUnstable',
];
export const TAGS_WITH_VERSION = [0, 5, 11];
export const TAGS_WITH_FEATURE = [1, 6, 12];

/** The kind of each item type, and how Rust opens its declaration. */
export const ITEM_TYPES: readonly (readonly [kind: string, keyword: string])[] = [
  ['use', 'use'],
  ['extern crate', 'extern crate'],
  ['function', 'fn'],
  ['trait', 'trait'],
  ['inherent impl', 'impl'],
  ['struct', 'struct'],
  ['union', 'union'],
  ['enum', 'enum'],
  ['exported macro', 'macro_rules!'],
  ['scoped macro', 'macro_rules!'],
  ['trait impl', 'impl'],
  ['type alias', 'type'],
  ['trait alias', 'trait'],
  ['macro', 'macro'],
  ['module', 'mod'],
  ['primitive impl', 'impl'],
  ['extern function', 'extern fn'],
  ['extern static', 'extern static'],
  ['static', 'static'],
  ['constant', 'const'],
  ['extern block', 'extern'],
  ['synthetic function', 'fn'],
  ['synthetic static', 'static'],
  ['impl Trait alias', 'type'],
  ['glob import', 'use'],
  ['compiler intrinsic', 'fn'],
  ['platform intrinsic', 'fn'],
];

export const KEYWORDS = [
  ...new Set(ITEM_TYPES.flatMap(([, keyword]) => keyword.replace('!', '').split(' '))),
];

export const COMPRESSIONS = ['gzip', 'xz', 'lzma', 'zstd'];
const DRAFT_COMPRESSION_SHIFT = 24;
const COMPRESSION_SHIFT = 28;

export const CONTENT = {
  objects: 'object files',
  macros: 'macro definitions',
  manifests: 'module manifests',
  sources: 'Rust sources',
  rlibs: 'nested rlibs',
};

export function compressedContent(method: string): string {
  return `${method} members`;
}

/** Either nibble of compression bits is accepted, since the draft printed them one hex digit short. */
export function contentNames(bits: number, isDraft: boolean, noteOddNibble = false): string[] {
  const names: Record<number, string> = {
    0x1: CONTENT.objects,
    0x2: CONTENT.macros,
    0x4: CONTENT.manifests,
    0x8: CONTENT.sources,
    0x100: 'XIR bytecode',
    0x200: 'XIR manifests',
    ...(isDraft
      ? { 0x8000: CONTENT.rlibs }
      : { 0x10: CONTENT.rlibs, 0x20: 'MIR', 0x1000: 'language item table' }),
  };
  for (let bit = isDraft ? 16 : 8; bit < DRAFT_COMPRESSION_SHIFT; bit++)
    names[2 ** bit] ??= `compiler-specific bit ${bit}`;
  for (const [index, method] of COMPRESSIONS.entries()) {
    const name = compressedContent(method);
    names[2 ** (DRAFT_COMPRESSION_SHIFT + index)] =
      name + (noteOddNibble && !isDraft ? " (the draft's bit)" : '');
    names[2 ** (COMPRESSION_SHIFT + index)] = name + (noteOddNibble && isDraft ? ' (the later bit)' : '');
  }
  return flagNames(bits, names);
}
