import { hex } from '../../core/base/text';
import { hasSignature } from '../../core/bytes/encodings';
import { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, type Names } from '../../core/decode/explain';
import { readProcessor } from './processors';

export const OBJECT_FILE = 1;
export const LIBRARY_FILES = [6, 9];
export const FILE_TYPES: Names = {
  1: 'object',
  2: 'executable',
  3: 'fixed library',
  4: 'core dump',
  5: 'preloaded executable',
  6: 'dynamic library',
  7: 'dynamic linker',
  8: 'bundle',
  9: 'library stub',
  10: 'debug companion',
  11: 'kernel extension',
  12: 'file set',
};

const FLAGS: Names = {
  0x1: 'no undefined symbols',
  0x2: 'incremental link',
  0x4: 'dynamically linked',
  0x8: 'bind at load',
  0x10: 'prebound',
  0x20: 'split segments',
  0x80: 'two-level namespace',
  0x100: 'flat namespace',
  0x2000: 'subsections via symbols',
  0x8000: 'weak definitions',
  0x10000: 'binds to weak symbols',
  0x20000: 'executable stack',
  0x100000: 'no re-exported libraries',
  0x200000: 'position-independent',
  0x800000: 'thread-local variables',
  0x1000000: 'no executable heap',
  0x2000000: 'safe for app extensions',
};

export interface Layout {
  wide: boolean;
  littleEndian: boolean;
}

export interface MachHeader extends Layout {
  cpu: number;
  subtype: number;
  fileType: number;
  commandCount: number;
  commandsSize: number;
}

/** The magic is FEEDFACE, or FEEDFACF in a 64-bit file. */
export function layoutIn(head: Uint8Array): Layout | undefined {
  const littleEndian = hasSignature(head, '\xfa\xed\xfe', 1);
  const last = littleEndian ? head[0] : hasSignature(head, '\xfe\xed\xfa') ? head[3] : undefined;
  return last === 0xce || last === 0xcf ? { wide: last === 0xcf, littleEndian } : undefined;
}

export function headerSize({ wide }: Layout): number {
  return wide ? 32 : 28;
}

export function readMachHeader(c: Cursor, layout: Layout): MachHeader {
  c.u32('Magic', 'Marks a Mach-O file, and shows its width and byte order.', (value) => ({
    value: hex(value),
    meaning: `${layout.wide ? 64 : 32}-bit, ${layout.littleEndian ? 'little' : 'big'}-endian`,
  }));
  const header = {
    ...layout,
    ...readProcessor(c),
    fileType: c.u32('File type', 'What the file is for.', asEnum(FILE_TYPES)),
    commandCount: c.u32('Command count', 'How many load commands follow the header.'),
    commandsSize: c.u32('Commands size', 'The size of all load commands together.'),
  };
  c.u32('Flags', 'How the file is linked and loaded.', asFlags(FLAGS));
  if (layout.wide) c.u32('Reserved', 'Aligns the load commands.');
  return header;
}
