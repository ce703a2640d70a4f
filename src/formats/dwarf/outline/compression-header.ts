// The outline of a compressed debug section: its header, and the stream behind it.
import { latin1 } from '../../../core/bytes/encodings';
import type { Cursor } from '../../../core/decode/cursor';
import { asEnum } from '../../../core/decode/explain';
import type { InputFile } from '../../../core/decode/input-file';
import { objectOf } from '../../../core/model/contents';
import type { Node } from '../../../core/model/node';

const ABOUT_SIZE = 'The size of the section after decompression.';

function readElfHeader(cursor: Cursor, is64Bit: boolean): void {
  cursor.u32(
    'ch_type',
    'The method of compression.',
    asEnum({ 1: 'ELFCOMPRESS_ZLIB', 2: 'ELFCOMPRESS_ZSTD' }),
  );
  if (is64Bit) cursor.u32('ch_reserved', 'Unused.');
  cursor.word(is64Bit, 'ch_size', ABOUT_SIZE);
  cursor.word(is64Bit, 'ch_addralign', 'The alignment of the section after decompression.');
}

function readZlibHeader(cursor: Cursor): void {
  cursor.littleEndian = false;
  cursor.text('Magic', 4, 'Marks a section that is compressed with zlib.', latin1);
  cursor.u64('Size', ABOUT_SIZE);
}

export function compressedNodes(file: InputFile, position: number, header: 'Elf_Chdr' | 'ZLIB'): Node[] {
  const { sections, architecture } = objectOf(file)!;
  const { offset, fileSize } = sections.at(position)!;
  const is64Bit = architecture.bits === 64;
  return file.fields(offset, fileSize, (cursor) => {
    const heading = {
      label: 'Compression header',
      about: 'How the section is compressed.',
      region: 'header',
    } as const;
    cursor.group(heading, (fields) =>
      header === 'ZLIB' ? readZlibHeader(fields) : readElfHeader(fields, is64Bit),
    );
    cursor.skip(
      'Compressed data',
      cursor.left,
      'The records of the section, which have no offsets in the file.',
    );
  });
}
