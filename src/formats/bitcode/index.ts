import { hex, hexBytes } from '../../core/base/text';
import { hasSignature } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';
import { asHex, asOffset, type Names } from '../../core/decode/explain';
import type { Format } from '../../core/decode/format';
import type { Identity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import { error } from '../../core/model/diagnostic';
import { Bits, readProducer } from './identification';

const MAGIC = 'BC\xc0\xde';
const WRAPPER_MAGIC = '\xde\xc0\x17\x0b';
const WRAPPER_SIZE = 20;
const BLOCK_HEADER_SIZE = 8;
const ENTER_BLOCK = 1;
const IDENTIFICATION = 13;
const BLOCKS: Names = {
  0: 'Block info',
  8: 'Module',
  [IDENTIFICATION]: 'Identification',
  23: 'String table',
  25: 'Symbol table',
};
/** Real files have a handful; a file of several modules has a few for each. */
const MAX_BLOCKS = 10_000;

const identity: Identity = { id: 'bitcode', title: 'LLVM bitcode', role: 'object', compiled: true };

const faults = {
  cut: error(
    'BIT3510',
    'Bitcode header cut short',
    'The bitcode ends inside its wrapper or a block header, or before its first block.',
  ),
  dataCut: error(
    'BIT3511',
    'Bitcode block cut short',
    'The bitcode ends before the end of a block, or of the payload that its wrapper declares.',
  ),
  invalid: error(
    'BIT3512',
    'Invalid bitcode',
    'The wrapper does not point at bitcode, or something other than a block stands at the top level.',
  ),
};

export const bitcode: Format = {
  identify: (head) => (hasSignature(head, MAGIC) || hasSignature(head, WRAPPER_MAGIC) ? identity : undefined),
  faults: Object.values(faults),
  decode,
};

function readWrapper(c: Cursor): { offset: number; size: number } {
  c.bytes('Magic', 4, 'Marks the wrapper that Apple targets put around bitcode.');
  c.u32('Version', 'Always 0.');
  const payload = {
    offset: c.u32('Offset', 'Where the bitcode starts.', asOffset()),
    size: c.u32('Size', 'The size of the bitcode.'),
  };
  c.u32('CPU type', "The target processor, in Mach-O's numbering.", asHex);
  return payload;
}

function readBlockHeader(c: Cursor): { isBlock: boolean; id: number; idWidth: number; size: number } {
  const unpack = (bytes: Uint8Array): { isBlock: boolean; id: number; idWidth: number } => {
    const bits = new Bits(bytes);
    return { isBlock: bits.fixed(2) === ENTER_BLOCK, id: bits.variable(8), idWidth: bits.variable(4) };
  };
  const opening = c.bytes(
    'Opening',
    4,
    "The block's id, and the width of the abbreviation ids in it.",
    (bytes) => ({ meaning: `block ${unpack(bytes).id}` }),
  );
  return { ...unpack(opening), size: 4 * c.u32('Length', "The block's size in 32-bit words.") };
}

function decode(file: InputFile): void {
  let [offset, end] = [0, file.size];
  const isWrapped = hasSignature(file.source.read(0, 4), WRAPPER_MAGIC);
  if (isWrapped) {
    const heading = {
      label: 'Wrapper',
      about: 'Locates the bitcode for Apple tools.',
      region: 'header',
    } as const;
    const payload = file.structure(heading, 0, WRAPPER_SIZE, faults.cut, readWrapper);
    if (!payload) return;
    file.expectBytes(faults.dataCut, 'The wrapped bitcode', payload.offset, payload.size, {
      offset: 12,
      size: 4,
    });
    [offset, end] = [payload.offset, Math.min(end, payload.offset + payload.size)];
  }
  file.property('wrapped', 'Wrapped', isWrapped);
  const magic = file.source.read(offset, 4);
  if (!hasSignature(magic, MAGIC)) {
    return file.report(
      faults.invalid,
      offset,
      4,
      `Expected the bitcode magic at ${hex(offset)}, found ${hexBytes(magic) || 'nothing'}.`,
    );
  }
  file.addNode({
    label: 'Magic',
    about: 'Marks LLVM bitcode.',
    region: 'header',
    offset,
    size: 4,
    value: hexBytes(magic),
  });
  readBlocks(file, offset + 4, end);
}

function readBlocks(file: InputFile, start: number, end: number): void {
  let offset = start;
  let producer: string | undefined;
  for (let count = 0; count < MAX_BLOCKS; count++) {
    // Writers pad with zeros, and Darwin archives with line feeds.
    const isPadding =
      end - offset < 16 &&
      file.source.read(offset, Math.max(0, end - offset)).every((byte) => byte === 0 || byte === 0x0a);
    if (isPadding && count > 0) return;
    const header = file.attempt(faults.cut, () => readBlockHeader(file.cursor(offset, end - offset)));
    if (!header) return file.markUnreadableFrom(offset);
    if (!header.isBlock) {
      file.report(
        faults.invalid,
        offset,
        4,
        `Expected the start of a block at ${hex(offset)}, found ${hexBytes(file.source.read(offset, 4))}.`,
      );
      return file.markUnreadableFrom(offset);
    }
    const body = offset + BLOCK_HEADER_SIZE;
    const label = BLOCKS[header.id] ?? `Block ${header.id}`;
    const value =
      header.id === IDENTIFICATION
        ? readProducer(file.source.read(body, Math.min(header.size, 1024)), header.idWidth)
        : undefined;
    if (producer === undefined) file.property('compiler', 'Producer', (producer = value));
    const heading = { label, about: 'One top-level block.', region: 'content', value } as const;
    file.addNode(
      file.node(heading, offset, BLOCK_HEADER_SIZE + header.size, (c) => {
        readBlockHeader(c);
        c.skip('Records', c.left, 'Bit-packed records and nested blocks.');
      }),
    );
    if (
      !file.expectBytes(faults.dataCut, `${label} block`, body, header.size, { offset: offset + 4, size: 4 })
    )
      return;
    offset = body + header.size;
  }
}
