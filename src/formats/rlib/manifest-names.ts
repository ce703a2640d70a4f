// The enumerations and flag bits of LCCC's manifest, with the names under which they are shown.
import { flagNames, type NamesByValue } from '../../core/decode/explain';

/** The draft of the specification defined only the header, and numbered some bits of `file_contents` otherwise. */
export type ManifestRevision = 'draft' | 'current';

export const EDITIONS: NamesByValue = { 0: '2015', 1: '2018', 2: '2021', 3: '202X' };

export const CRATE_FLAGS: NamesByValue = { 1: 'no_std', 2: 'no_core' };

export const STABILITY_TAGS: NamesByValue = [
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
/** The stability tags that a Rust version follows, and those that a feature follows. An edition follows the rest. */
export const TAGS_WITH_VERSION = [0, 5, 11];
export const TAGS_WITH_FEATURE = [1, 6, 12];

/** For each item type, the kind of symbol and the keyword that declares one in Rust. */
export const ITEM_TYPES: readonly { kind: string; keyword: string }[] = [
  { kind: 'use', keyword: 'use' },
  { kind: 'extern crate', keyword: 'extern crate' },
  { kind: 'function', keyword: 'fn' },
  { kind: 'trait', keyword: 'trait' },
  { kind: 'inherent impl', keyword: 'impl' },
  { kind: 'struct', keyword: 'struct' },
  { kind: 'union', keyword: 'union' },
  { kind: 'enum', keyword: 'enum' },
  { kind: 'exported macro', keyword: 'macro_rules!' },
  { kind: 'scoped macro', keyword: 'macro_rules!' },
  { kind: 'trait impl', keyword: 'impl' },
  { kind: 'type alias', keyword: 'type' },
  { kind: 'trait alias', keyword: 'trait' },
  { kind: 'macro', keyword: 'macro' },
  { kind: 'module', keyword: 'mod' },
  { kind: 'primitive impl', keyword: 'impl' },
  { kind: 'extern function', keyword: 'extern fn' },
  { kind: 'extern static', keyword: 'extern static' },
  { kind: 'static', keyword: 'static' },
  { kind: 'constant', keyword: 'const' },
  { kind: 'extern block', keyword: 'extern' },
  { kind: 'synthetic function', keyword: 'fn' },
  { kind: 'synthetic static', keyword: 'static' },
  { kind: 'impl Trait alias', keyword: 'type' },
  { kind: 'glob import', keyword: 'use' },
  { kind: 'compiler intrinsic', keyword: 'fn' },
  { kind: 'platform intrinsic', keyword: 'fn' },
];

export function itemHeading(type: number, path: string): { kind: string; signature: string } {
  const { kind, keyword } = ITEM_TYPES[type] ?? { kind: 'unknown item', keyword: 'item' };
  return { kind, signature: `${keyword} ${path}`.trim() };
}

export const KEYWORDS = [
  ...new Set(ITEM_TYPES.flatMap(({ keyword }) => keyword.replace('!', '').split(' '))),
];

/** In the order of their bits in `file_contents`. */
export const COMPRESSIONS = ['gzip', 'xz', 'lzma', 'zstd'];
const DRAFT_COMPRESSION_SHIFT = 24;
const COMPRESSION_SHIFT = 28;

/** The bits of `file_contents` that can be checked against the members. */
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

/**
 * Names the bits of `file_contents`. The compression bits are accepted in either of the top two nibbles, since the
 * draft printed them one hex digit short. With `notesOtherRevision`, a bit in the other revision's nibble says so.
 */
export function contentNames(
  bits: number,
  revision: ManifestRevision,
  { notesOtherRevision = false } = {},
): string[] {
  const isDraft = revision === 'draft';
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
      name + (notesOtherRevision && !isDraft ? " (the draft's bit)" : '');
    names[2 ** (COMPRESSION_SHIFT + index)] =
      name + (notesOtherRevision && isDraft ? ' (the later bit)' : '');
  }
  return flagNames(bits, names);
}
