// The layouts of the structures in LCCC's manifest.
import type { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, withFlags } from '../../core/decode/explain';
import type { FieldDetail } from '../../core/model/node';
import {
  contentNames,
  CRATE_FLAGS,
  EDITIONS,
  ITEM_TYPES,
  STABILITY_TAGS,
  TAGS_WITH_FEATURE,
  TAGS_WITH_VERSION,
  type ManifestRevision,
} from './manifest-names';

export const MANIFEST_MAGIC = '\xfe\xefRM';
export const HEADER_SIZE = 32;
export const CRATE_HEADER_SIZE = 48;
export const ENTRY_HEADER_SIZE = 16;
export const EXTRA_HEADER_SIZE = 8;

/** The fields of `RManifestHeader` that diagnostics point at. */
export const HEADER_FIELDS = {
  format_ver: { offset: 4, size: 2 },
  order: { offset: 6, size: 2 },
  file_contents: { offset: 16, size: 4 },
  stroff: { offset: 20, size: 4 },
  croff: { offset: 24, size: 4 },
  reftaboff: { offset: 28, size: 4 },
};

/** Where in the crate header the fields are that diagnostics point at. */
export const CRATE_FIELD_OFFSETS = { linksTable: 12, compiler: 16, edition: 20, id: 24, extraTable: 44 };

/** The values of `order` when it is read as big-endian. The field is also the only sign of the revision. */
export const ORDER_MARKS = new Map<number, { littleEndian: boolean; revision: ManifestRevision }>([
  [0x3412, { littleEndian: true, revision: 'draft' }],
  [0x1234, { littleEndian: false, revision: 'draft' }],
  [0xbbaa, { littleEndian: true, revision: 'current' }],
  [0xaabb, { littleEndian: false, revision: 'current' }],
]);

/** Resolves string references, which are byte offsets into the string tables. */
export interface ManifestStrings {
  /** The text of the reference in the field at `fieldOffset`. */
  resolve(reference: number, fieldOffset: number): string;
  explain(reference: number): FieldDetail;
}

function readString(cursor: Cursor, strings: ManifestStrings, label: string, about: string): string {
  const { offset } = cursor;
  const reference = cursor.u32(label, about, (value) => strings.explain(value));
  return strings.resolve(reference, offset);
}

/** `RManifestHeader`. Its three offsets count from the start of the manifest, and 0 means that there is no such table. */
export interface ManifestHeader {
  version: string;
  abiVersion: bigint;
  fileContents: number;
  stroff: number;
  croff: number;
  reftaboff: number;
}

/** A negative `abi_version` means a randomised layout, whose seed is the low 63 bits. */
export function layoutSeed(abiVersion: bigint): bigint | undefined {
  return abiVersion < 0 ? BigInt.asUintN(63, abiVersion) : undefined;
}

export function readManifestHeader(cursor: Cursor, revision: ManifestRevision): ManifestHeader {
  cursor.bytes('Magic', 4, 'Marks a Rust manifest.');
  const major = cursor.u8('Major version', 'The major format version, less one.') + 1;
  const minor = cursor.u8('Minor version', 'The minor format version.');
  cursor.u16('Order mark', 'Shows the byte order, and the revision of the specification.', (mark) => ({
    ...asHex(mark),
    meaning: ORDER_MARKS.has(mark)
      ? `${cursor.littleEndian ? 'little' : 'big'}-endian, ${revision} revision`
      : 'unknown',
  }));
  const abiVersion = cursor.u64(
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
    fileContents: cursor.u32('Contents', 'The kinds of member in the enclosing rlib.', (bits) =>
      withFlags(bits, contentNames(bits, revision, { notesOtherRevision: true })),
    ),
    stroff: cursor.u32('String table', 'Where the first string table starts.', asOffset()),
    croff: cursor.u32('Crate header', 'Where the crate header starts.', asOffset()),
    reftaboff: cursor.u32(
      'Reference table',
      'Where the reference table starts. No revision defines its layout.',
      asOffset(),
    ),
  };
}

export function readStringTableHeader(cursor: Cursor): { extent: number; next: number } {
  const extent = cursor.u32('Extent', 'How many bytes of strings follow this header.');
  const stringsStart = cursor.offset + 4;
  const lastByte = stringsStart + extent - 1;
  return {
    extent,
    next: cursor.u32(
      'Next',
      "The distance from this table's last byte to the next table.",
      asOffset(lastByte),
    ),
  };
}

export interface Stability {
  tag: number;
  /** The feature or the edition that the tag applies to, where it has one. */
  condition?: string;
  /** The whole value in words. */
  text: string;
}

function readStabilityFields(cursor: Cursor, strings: ManifestStrings): Stability {
  const tag = cursor.u32('Tag', 'Which sort of stability this is.', asEnum(STABILITY_TAGS));
  const name = STABILITY_TAGS[tag] ?? `reserved tag ${tag}`;
  if (TAGS_WITH_FEATURE.includes(tag)) {
    const feature = readString(cursor, strings, 'Feature', 'The feature that must be enabled.');
    const issue = readString(cursor, strings, 'Issue', 'The tracking issue.');
    return { tag, condition: feature, text: `${name}, feature ${feature}${issue && `, issue ${issue}`}` };
  }
  const hasVersion = TAGS_WITH_VERSION.includes(tag);
  const since = hasVersion
    ? readString(cursor, strings, 'Since', 'The Rust version that stabilised it.')
    : EDITIONS[cursor.u32('Edition', 'The edition that it applies from.', asEnum(EDITIONS))];
  cursor.u32('Unused', 'Has no meaning with this tag.');
  return { tag, condition: hasVersion ? undefined : since, text: since ? `${name} since ${since}` : name };
}

export function readStability(cursor: Cursor, strings: ManifestStrings): Stability {
  return cursor.group(
    { label: 'Stability', about: 'Whether programs may rely on it.' },
    (fields) => readStabilityFields(fields, strings),
    ({ text }) => ({ value: text }),
  );
}

/** `linksTable` and `extraTable` are signed offsets from this header, and 0 means that there is no such table. */
export interface CrateHeader {
  name: string;
  mangledName: string;
  abiVersion: string;
  linksTable: number;
  compiler: string;
  edition: number;
  flags: number;
  id: bigint;
  stability: Stability;
  extraTable: number;
}

export function readCrateHeader(cursor: Cursor, strings: ManifestStrings): CrateHeader {
  const start = cursor.offset;
  const name = readString(cursor, strings, 'Name', "The crate's name.");
  const mangledName = readString(cursor, strings, 'Mangled name', "The crate's part in mangled symbols.");
  const abiVersion = readString(
    cursor,
    strings,
    'Crate ABI version',
    "The version of the crate's own binary interface.",
  );
  const linksTable = cursor.i32(
    'Links table',
    'Where the links table starts, from this header. No revision defines its layout.',
    asOffset(start),
  );
  const compiler = readString(cursor, strings, 'Compiler', 'The compiler that built the crate.');
  const edition = cursor.u16('Edition', 'The Rust edition.', asEnum(EDITIONS));
  const flags = cursor.u16('Flags', 'Which standard libraries the crate does without.', asFlags(CRATE_FLAGS));
  const id = cursor.u64('Crate id', 'Tells crates of one name apart; never 0.', asHex);
  const stability = readStability(cursor, strings);
  const extraTable = cursor.i32(
    'Extra table',
    'Where the extra table starts, from this header.',
    asOffset(start),
  );
  return { name, mangledName, abiVersion, linksTable, compiler, edition, flags, id, stability, extraTable };
}

/** Returns the number of entries. */
export function readExtraHeader(cursor: Cursor): number {
  const count = cursor.u32('Count', 'How many entries follow.');
  cursor.u32('Extent', "The table's size. The specification leaves open whether this header counts.");
  return count;
}

const ENTRY_REQUIRED = 1n;

export function readEntryHeader(
  cursor: Cursor,
  strings: ManifestStrings,
): { id: string; length: number; isRequired: boolean } {
  const id = readString(cursor, strings, 'Id', 'What the entry holds.');
  const length = cursor.u32('Length', "The entry's size with this header, without padding.");
  const flags = cursor.u64('Flags', 'Whether a reader must understand the entry.', (value) =>
    withFlags(value, [value & ENTRY_REQUIRED ? 'required' : 'optional']),
  );
  return { id, length, isRequired: (flags & ENTRY_REQUIRED) !== 0n };
}

export interface ManifestItem {
  type: number;
  flags: number;
  path: string;
  stability: Stability;
}

export function readItem(cursor: Cursor, strings: ManifestStrings): ManifestItem {
  cursor.u32('Id', 'The number by which other records refer to the item.');
  const type = cursor.u16('Type', 'What sort of item it is.', (value) => ({
    meaning: ITEM_TYPES[value]?.kind ?? 'unknown',
  }));
  const flags = cursor.u16('Flags', 'Reserved; 0.', asHex);
  return {
    type,
    flags,
    path: readString(cursor, strings, 'Path', "The item's path, without the crate name."),
    stability: readStability(cursor, strings),
  };
}
