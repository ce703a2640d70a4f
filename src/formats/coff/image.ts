// Reads the headers that a linked image has around its COFF header: the DOS header, the PE signature and the optional
// header. They appear only in the outline.
import { counted } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import type { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, type NamesByValue } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { faults } from './faults';
import {
  E_LFANEW_OFFSET,
  FILE_HEADER_SIZE,
  FILE_HEADING,
  PE_SIGNATURE,
  readFileHeader,
  type CoffHeader,
} from './headers';

const DOS_HEADER_SIZE = 64;
const IMAGE_NT_OPTIONAL_HDR32_MAGIC = 0x10b;
const IMAGE_NT_OPTIONAL_HDR64_MAGIC = 0x20b;
const DATA_DIRECTORY_SIZE = 8;
const SUBSYSTEMS: NamesByValue = {
  1: 'native', // IMAGE_SUBSYSTEM_NATIVE
  2: 'windows', // IMAGE_SUBSYSTEM_WINDOWS_GUI
  3: 'console', // IMAGE_SUBSYSTEM_WINDOWS_CUI
  9: 'Windows CE', // IMAGE_SUBSYSTEM_WINDOWS_CE_GUI
  10: 'EFI application', // IMAGE_SUBSYSTEM_EFI_APPLICATION
  11: 'EFI boot driver', // IMAGE_SUBSYSTEM_EFI_BOOT_SERVICE_DRIVER
  12: 'EFI runtime driver', // IMAGE_SUBSYSTEM_EFI_RUNTIME_DRIVER
};
const DLL_CHARACTERISTICS: NamesByValue = {
  0x20: '64-bit address space', // IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA
  0x40: 'relocatable', // IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
  0x80: 'integrity checked', // IMAGE_DLLCHARACTERISTICS_FORCE_INTEGRITY
  0x100: 'no executable data', // IMAGE_DLLCHARACTERISTICS_NX_COMPAT
  0x400: 'no exception handlers', // IMAGE_DLLCHARACTERISTICS_NO_SEH
  0x1000: 'app container', // IMAGE_DLLCHARACTERISTICS_APPCONTAINER
  0x4000: 'control flow guard', // IMAGE_DLLCHARACTERISTICS_GUARD_CF
  0x8000: 'terminal server aware', // IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE
};
const CERTIFICATES = 'Certificates';
const DATA_DIRECTORIES = [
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

/** Reads an `IMAGE_DOS_HEADER`, and returns its `e_lfanew`. */
function readDosHeader(cursor: Cursor): number {
  cursor.text('Magic', 2, 'Marks a DOS program, which every Windows image starts with.', latin1);
  cursor.skip('DOS fields', E_LFANEW_OFFSET - 2, 'How DOS would load that program.');
  return cursor.u32('PE offset', 'Where the Windows headers start.', asOffset());
}

/** Reads a major and a minor version of 16 bits each as one field. */
function readVersionPair(cursor: Cursor, label: string, about: string): void {
  cursor.u32(label, about, (value) => ({ value: `${value & 0xffff}.${value >>> 16}` }));
}

/** Reads an `IMAGE_DATA_DIRECTORY`. */
function readDataDirectory(cursor: Cursor): ByteRange {
  return {
    offset: cursor.u32(
      'Address',
      'Where the table starts: from the image base or, for certificates, in the file.',
      asHex,
    ),
    size: cursor.u32('Size', "The table's size."),
  };
}

/** Returns the address of the export table, and the file offset of the certificates, which lie outside the sections. */
export function readOptionalHeader(cursor: Cursor): { exports?: ByteRange; certificates?: ByteRange } {
  const Magic = cursor.u16(
    'Magic',
    'Tells a 32-bit image from a 64-bit one.',
    asEnum({ [IMAGE_NT_OPTIONAL_HDR32_MAGIC]: 'PE32', [IMAGE_NT_OPTIONAL_HDR64_MAGIC]: 'PE32+' }),
  );
  const is64Bit = Magic === IMAGE_NT_OPTIONAL_HDR64_MAGIC;
  cursor.u16('Linker version', 'The version of the linker that wrote the image.', (value) => ({
    value: `${value & 255}.${value >> 8}`,
  }));
  for (const label of ['Code', 'Data', 'Zero-filled'])
    cursor.u32(`${label} size`, 'The size of all such sections together.');
  cursor.u32('Entry point', 'Where the program starts, from the image base.', asHex); // AddressOfEntryPoint
  cursor.u32('Code base', 'Where the code starts, from the image base.', asHex); // BaseOfCode
  if (!is64Bit) cursor.u32('Data base', 'Where the data starts, from the image base.', asHex); // BaseOfData
  cursor.address(is64Bit, 'Image base', 'The address at which the image would like to be loaded.');
  cursor.u32('Section alignment', 'What the address of each section is a multiple of.');
  cursor.u32('File alignment', 'What the offset of each section is a multiple of.');
  readVersionPair(cursor, 'System version', 'The oldest Windows on which it runs.');
  readVersionPair(cursor, 'Image version', "The program's own version.");
  readVersionPair(cursor, 'Subsystem version', 'The oldest version of its subsystem on which it runs.');
  cursor.u32('Reserved', 'Always 0.'); // Win32VersionValue
  cursor.u32('Image size', 'The size of the image in memory.'); // SizeOfImage
  cursor.u32('Headers size', 'The size of all headers together.'); // SizeOfHeaders
  cursor.u32('Checksum', 'Checked for drivers only.', asHex);
  cursor.u16('Subsystem', 'What the program runs under.', asEnum(SUBSYSTEMS));
  cursor.u16('Loader flags', 'How the image may be loaded.', asFlags(DLL_CHARACTERISTICS));
  for (const label of ['Stack reserve', 'Stack commit', 'Heap reserve', 'Heap commit'])
    cursor.word(is64Bit, label, 'Memory that is set aside at the start.');
  cursor.u32('Reserved', 'Always 0.'); // LoaderFlags
  const NumberOfRvaAndSizes = cursor.u32('Directory count', 'How many data directories follow.');
  const directoryCount = Math.min(NumberOfRvaAndSizes, Math.floor(cursor.left / DATA_DIRECTORY_SIZE));
  const directories = DATA_DIRECTORIES.slice(0, directoryCount).map((label) =>
    cursor.group({ label, about: 'Locates one table for the loader.' }, readDataDirectory, ({ size }) => ({
      meaning: size === 0 ? 'none' : counted(size, 'byte'),
    })),
  );
  return { exports: directories[0], certificates: directories[DATA_DIRECTORIES.indexOf(CERTIFICATES)] };
}

/** Reads all headers of a linked image, and returns its COFF header. */
export function readImageHeaders(file: InputFile): CoffHeader | undefined {
  const region = 'header';
  const e_lfanew = file.structure(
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
    size: e_lfanew - DOS_HEADER_SIZE,
  });
  file.addNode({
    label: 'Signature',
    about: 'Marks a PE image.',
    region,
    offset: e_lfanew,
    size: PE_SIGNATURE.length,
    value: 'PE',
  });
  const headerOffset = e_lfanew + PE_SIGNATURE.length;
  const header = file.structure(FILE_HEADING, headerOffset, FILE_HEADER_SIZE, faults.cut, readFileHeader);
  if (!header) return undefined;
  const offset = headerOffset + FILE_HEADER_SIZE;
  const heading = { label: 'Optional header', about: 'How the image is loaded.', region } as const;
  const certificates = file.structure(
    heading,
    offset,
    header.SizeOfOptionalHeader,
    faults.cut,
    readOptionalHeader,
  )?.certificates;
  if (certificates?.offset)
    file.addNode({
      label: CERTIFICATES,
      about: "The image's signatures.",
      region: 'directory',
      ...certificates,
    });
  return header;
}
