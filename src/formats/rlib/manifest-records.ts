import type { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, withFlags } from '../../core/decode/explain';
import type { Detail } from '../../core/model/node';
import {
  contentNames,
  EDITIONS,
  ITEM_TYPES,
  STABILITY_TAGS,
  TAGS_WITH_FEATURE,
  TAGS_WITH_VERSION,
} from './manifest-names';

export const MANIFEST_MAGIC = '\xfe\xefRM';
export const HEADER_SIZE = 32;
export const CRATE_SIZE = 48;
export const ENTRY_HEADER_SIZE = 16;
export const CONTENTS_FIELD = { offset: 16, size: 4 };

/** The order mark, read as big-endian, is also the only sign of the revision. */
export const ORDER_MARKS = new Map([
  [0x3412, { littleEndian: true, isDraft: true }],
  [0x1234, { littleEndian: false, isDraft: true }],
  [0xbbaa, { littleEndian: true, isDraft: false }],
  [0xaabb, { littleEndian: false, isDraft: false }],
]);

export interface Strings {
  /** The text of the reference in the field at `fieldOffset`. */
  resolve(reference: number, fieldOffset: number): string;
  explain(reference: number): Detail;
}

function readString(c: Cursor, strings: Strings, label: string, about: string): string {
  return strings.resolve(
    c.u32(label, about, (reference) => strings.explain(reference)),
    c.offset - 4,
  );
}

export interface ManifestHeader {
  version: string;
  abiVersion: bigint;
  contents: number;
  strings: number;
  crate: number;
  references: number;
}

export function layoutSeed(abiVersion: bigint): bigint | undefined {
  return abiVersion < 0 ? BigInt.asUintN(63, abiVersion) : undefined;
}

export function readManifestHeader(c: Cursor, isDraft: boolean): ManifestHeader {
  c.bytes('Magic', 4, 'Marks a Rust manifest.');
  const major = c.u8('Major version', 'The major format version, less one.') + 1;
  const minor = c.u8('Minor version', 'The minor format version.');
  c.u16('Order mark', 'Shows the byte order, and the revision of the specification.', (mark) => ({
    ...asHex(mark),
    meaning: ORDER_MARKS.has(mark)
      ? `${c.littleEndian ? 'little' : 'big'}-endian, ${isDraft ? 'draft' : 'current'} revision`
      : 'unknown',
  }));
  const abiVersion = c.u64(
    'ABI version',
    'The LCRust ABI version or, if negative, the seed of a randomised layout.',
    (stored) => {
      const signed = BigInt.asIntN(64, stored);
      return {
        value: String(signed),
        meaning: signed < 0 ? `randomised layout, seed ${layoutSeed(signed)}` : undefined,
      };
    },
  );
  return {
    version: `${major}.${minor}`,
    abiVersion: BigInt.asIntN(64, abiVersion),
    contents: c.u32('Contents', 'The kinds of member in the enclosing rlib.', (bits) =>
      withFlags(bits, contentNames(bits, isDraft, true)),
    ),
    strings: c.u32('String table', 'Where the first string table starts.', asOffset()),
    crate: c.u32('Crate header', 'Where the crate header starts.', asOffset()),
    references: c.u32(
      'Reference table',
      'Where the reference table starts. No revision defines its layout.',
      asOffset(),
    ),
  };
}

export function readStringTableHeader(c: Cursor): { extent: number; next: number } {
  const extent = c.u32('Extent', 'How many bytes of strings follow this header.');
  const lastByte = c.offset + 3 + extent;
  return {
    extent,
    next: c.u32('Next', "The distance from this table's last byte to the next table.", asOffset(lastByte)),
  };
}

export function readStability(cursor: Cursor, strings: Strings): string {
  const read = (c: Cursor): string => {
    const tag = c.u32('Tag', 'Which sort of stability this is.', asEnum(STABILITY_TAGS));
    const name = STABILITY_TAGS[tag] ?? `reserved tag ${tag}`;
    if (TAGS_WITH_FEATURE.includes(tag)) {
      const feature = readString(c, strings, 'Feature', 'The feature that must be enabled.');
      const issue = readString(c, strings, 'Issue', 'The tracking issue.');
      return `${name}, feature ${feature}${issue && `, issue ${issue}`}`;
    }
    const since = TAGS_WITH_VERSION.includes(tag)
      ? readString(c, strings, 'Since', 'The Rust version that stabilised it.')
      : EDITIONS[c.u32('Edition', 'The edition that it applies from.', asEnum(EDITIONS))];
    c.u32('Unused', 'Has no meaning with this tag.');
    return since ? `${name} since ${since}` : name;
  };
  return cursor.group({ label: 'Stability', about: 'Whether programs may rely on it.' }, read, (value) => ({
    value,
  }));
}

export interface Crate {
  name: string;
  abiVersion: string;
  links: number;
  compiler: string;
  edition: number;
  id: bigint;
  stability: string;
  extra: number;
}

export function readCrate(c: Cursor, strings: Strings): Crate {
  const start = c.offset;
  const name = readString(c, strings, 'Name', "The crate's name.");
  readString(c, strings, 'Mangled name', "The crate's part in mangled symbols.");
  const abiVersion = readString(
    c,
    strings,
    'Crate ABI version',
    "The version of the crate's own binary interface.",
  );
  const links = c.i32(
    'Links table',
    'Where the links table starts, from this header. No revision defines its layout.',
    asOffset(start),
  );
  const compiler = readString(c, strings, 'Compiler', 'The compiler that built the crate.');
  const edition = c.u16('Edition', 'The Rust edition.', asEnum(EDITIONS));
  c.u16('Flags', 'Which standard libraries the crate does without.', asFlags({ 1: 'no_std', 2: 'no_core' }));
  const id = c.u64('Crate id', 'Tells crates of one name apart; never 0.', asHex);
  const stability = readStability(c, strings);
  const extra = c.i32('Extra table', 'Where the extra table starts, from this header.', asOffset(start));
  return { name, abiVersion, links, compiler, edition, id, stability, extra };
}

export function readExtraHeader(c: Cursor): number {
  const count = c.u32('Count', 'How many entries follow.');
  c.u32('Extent', "The table's size. The specification leaves open whether this header counts.");
  return count;
}

export function readEntryHeader(
  c: Cursor,
  strings: Strings,
): { id: string; length: number; required: boolean } {
  const id = readString(c, strings, 'Id', 'What the entry holds.');
  const length = c.u32('Length', "The entry's size with this header, without padding.");
  const flags = c.u64('Flags', 'Whether a reader must understand the entry.', (value) =>
    withFlags(value, [value & 1n ? 'required' : 'optional']),
  );
  return { id, length, required: (flags & 1n) === 1n };
}

export function readItem(c: Cursor, strings: Strings): { type: number; path: string; stability: string } {
  c.u32('Id', 'The number by which other records refer to the item.');
  const type = c.u16('Type', 'What sort of item it is.', (value) => ({
    meaning: ITEM_TYPES[value]?.[0] ?? 'unknown',
  }));
  c.u16('Flags', 'Reserved; 0.', asHex);
  return {
    type,
    path: readString(c, strings, 'Path', "The item's path, without the crate name."),
    stability: readStability(c, strings),
  };
}
