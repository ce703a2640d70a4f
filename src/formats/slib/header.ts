import { hex } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, type Names } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { faults } from './faults';

const SUSHI_EMOJI = '\xf0\x9f\x8d\xa3';
export const MAGIC = `${SUSHI_EMOJI}SUSHILIB${SUSHI_EMOJI}`;
export const HEADER_SIZE = 52;
export const VERSION_FIELD = { offset: 16, size: 4 };
export const KIND_FIELD = { offset: 24, size: 4 };
export const METADATA_LENGTH_FIELD = { offset: 44, size: 8 };
export const KINDS: Names = { 1: 'source', 2: 'binary', 3: 'hybrid' };

/** Which of the optional parts a container version has. */
export function layoutOf(
  version: number,
): Record<'known' | 'flags' | 'kind' | 'source' | 'bitcode', boolean> {
  const between = (first: number, last: number): boolean => version >= first && version <= last;
  return {
    known: between(1, 6),
    flags: between(4, 6),
    kind: between(4, 5),
    source: between(4, 6),
    bitcode: between(1, 5),
  };
}

export interface Header {
  version: number;
  flags: number;
  kind?: number;
  spares: { offset: number; size: number; value: number | bigint }[];
  metadataLength: bigint;
}

export function readHeader(c: Cursor): Header {
  const spares: Header['spares'] = [];
  const spare = (number: number, size: 4 | 8): undefined => {
    const { offset } = c;
    spares.push({
      offset,
      size,
      value: c[size === 4 ? 'u32' : 'u64'](`Spare ${number}`, 'Reserved; written as zero.', asHex),
    });
  };
  c.text('Magic', 16, 'Marks the file as a Sushi library.', utf8);
  const version = c.u32('Version', 'The container version. A compiler reads only the one it writes.');
  const layout = layoutOf(version);
  const flags = layout.flags
    ? c.u32('Flags', 'Reserved switches; written as zero.', asFlags({ 1: 'compressed source' }))
    : spare(1, 4);
  const kind = layout.kind
    ? c.u32('Kind', 'Whether the library ships source, bitcode or both.', asEnum(KINDS))
    : spare(2, 4);
  spare(3, 8);
  spare(4, 8);
  const metadataLength = c.u64('Metadata length', 'The size of the metadata in bytes.', () => ({
    link: HEADER_SIZE,
  }));
  return { version, flags: flags ?? 0, kind, spares, metadataLength };
}

export function checkReservedFields(file: InputFile, header: Header): void {
  for (const { offset, size, value } of header.spares) {
    if (value)
      file.report(
        faults.reserved,
        offset,
        size,
        `Expected 0 in the reserved field at ${hex(offset)}, found ${hex(value)}.`,
      );
  }
  if (header.flags)
    file.report(faults.flags, 20, 4, `Expected no flags at 0x14, found ${hex(header.flags)}.`);
}
