import { counted } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, type Names } from '../../core/decode/explain';
import { InputFile } from '../../core/decode/input-file';
import { faults } from './faults';
import { FILE_HEADER_SIZE, FILE_HEADING, PE_OFFSET_FIELD, readFileHeader, type CoffHeader } from './headers';

const DOS_HEADER_SIZE = 64;
const WIDE_MAGIC = 0x20b;
const SUBSYSTEMS: Names = {
  1: 'native',
  2: 'windows',
  3: 'console',
  9: 'Windows CE',
  10: 'EFI application',
  11: 'EFI boot driver',
  12: 'EFI runtime driver',
};
const LOADER_FLAGS: Names = {
  0x20: '64-bit address space',
  0x40: 'relocatable',
  0x80: 'integrity checked',
  0x100: 'no executable data',
  0x400: 'no exception handlers',
  0x1000: 'app container',
  0x4000: 'control flow guard',
  0x8000: 'terminal server aware',
};
const CERTIFICATES = 'Certificates';
const DIRECTORIES = [
  'Exports',
  'Imports',
  'Resources',
  'Exceptions',
  CERTIFICATES,
  'Base relocations',
  'Debug',
  'Architecture',
  'Global pointer',
  'Thread-local storage',
  'Load configuration',
  'Bound imports',
  'Import addresses',
  'Delayed imports',
  '.NET runtime',
  'Reserved',
];

function readDosHeader(c: Cursor): number {
  c.text('Magic', 2, 'Marks a DOS program, which every Windows image starts with.', latin1);
  c.skip('DOS fields', PE_OFFSET_FIELD - 2, 'How DOS would load that program.');
  return c.u32('PE offset', 'Where the Windows headers start.', asOffset());
}

function readVersionPair(c: Cursor, label: string, about: string): void {
  c.u32(label, about, (value) => ({ value: `${value & 0xffff}.${value >>> 16}` }));
}

/** Returns where the certificates are, which alone lie outside the sections. */
function readOptionalHeader(c: Cursor): ByteRange | undefined {
  const wide =
    c.u16(
      'Magic',
      'Tells a 32-bit image from a 64-bit one.',
      asEnum({ 0x10b: 'PE32', [WIDE_MAGIC]: 'PE32+' }),
    ) === WIDE_MAGIC;
  c.u16('Linker version', 'The version of the linker that wrote the image.', (value) => ({
    value: `${value & 255}.${value >> 8}`,
  }));
  for (const what of ['Code', 'Data', 'Zero-filled'])
    c.u32(`${what} size`, 'The size of all such sections together.');
  c.u32('Entry point', 'Where the program starts, from the image base.', asHex);
  c.u32('Code base', 'Where the code starts, from the image base.', asHex);
  if (!wide) c.u32('Data base', 'Where the data starts, from the image base.', asHex);
  c.address(wide, 'Image base', 'The address at which the image would like to be loaded.');
  c.u32('Section alignment', 'What the address of each section is a multiple of.');
  c.u32('File alignment', 'What the offset of each section is a multiple of.');
  readVersionPair(c, 'System version', 'The oldest Windows on which it runs.');
  readVersionPair(c, 'Image version', "The program's own version.");
  readVersionPair(c, 'Subsystem version', 'The oldest version of its subsystem on which it runs.');
  c.u32('Reserved', 'Always 0.');
  c.u32('Image size', 'The size of the image in memory.');
  c.u32('Headers size', 'The size of all headers together.');
  c.u32('Checksum', 'Checked for drivers only.', asHex);
  c.u16('Subsystem', 'What the program runs under.', asEnum(SUBSYSTEMS));
  c.u16('Loader flags', 'How the image may be loaded.', asFlags(LOADER_FLAGS));
  for (const what of ['Stack reserve', 'Stack commit', 'Heap reserve', 'Heap commit'])
    c.word(wide, what, 'Memory that is set aside at the start.');
  c.u32('Reserved', 'Always 0.');
  const count = c.u32('Directory count', 'How many data directories follow.');
  const directories = DIRECTORIES.slice(0, Math.min(count, Math.floor(c.left / 8))).map((label) =>
    c.group(
      { label, about: 'Locates one table for the loader.' },
      (entry) => ({
        offset: entry.u32(
          'Address',
          'Where the table starts: from the image base or, for certificates, in the file.',
          asHex,
        ),
        size: entry.u32('Size', "The table's size."),
      }),
      ({ size }) => ({ meaning: size === 0 ? 'none' : counted(size, 'byte') }),
    ),
  );
  return directories[DIRECTORIES.indexOf(CERTIFICATES)];
}

/** Reads the headers that a linked image has around its COFF header, and returns that. */
export function readImageHeaders(file: InputFile): CoffHeader | undefined {
  const region = 'header';
  const start = file.structure(
    { label: 'DOS header', about: 'Leads to the Windows headers.', region },
    0,
    DOS_HEADER_SIZE,
    faults.cut,
    readDosHeader,
  )!;
  file.addNode({
    label: 'DOS stub',
    about: 'The program that DOS would run, and notes by the linker.',
    region,
    offset: DOS_HEADER_SIZE,
    size: start - DOS_HEADER_SIZE,
  });
  file.addNode({
    label: 'Signature',
    about: 'Marks a PE image.',
    region,
    offset: start,
    size: 4,
    value: 'PE',
  });
  const header = file.structure(FILE_HEADING, start + 4, FILE_HEADER_SIZE, faults.cut, readFileHeader);
  if (!header) return undefined;
  const offset = start + 4 + FILE_HEADER_SIZE;
  const heading = { label: 'Optional header', about: 'How the image is loaded.', region } as const;
  const certificates = file.structure(heading, offset, header.optionalSize, faults.cut, readOptionalHeader);
  if (certificates?.offset)
    file.addNode({
      label: CERTIFICATES,
      about: "The image's signatures.",
      region: 'directory',
      ...certificates,
    });
  return header;
}
