import { Cursor } from '../../core/decode/cursor';
import { onFirstUse, type Format } from '../../core/decode/format';
import type { Identity } from '../../core/decode/identity';
import type { Architecture } from '../../core/model/architecture';
import { architectureIn } from './architecture';
import { readCommandBody, readCommandHead } from './command-records';
import { faults } from './faults';
import { FILE_TYPES, layoutIn, OBJECT_FILE, readMachHeader } from './header';

/** The platform is among the first few commands. */
const COMMANDS_SEARCHED = 64;

export const macho: Format = {
  identify,
  faults: Object.values(faults),
  architectureOf,
  decode: onFirstUse(() => import('./decode')),
};

function identify(head: Uint8Array): Identity | undefined {
  const layout = layoutIn(head);
  if (!layout) return undefined;
  const type = head[layout.littleEndian ? 12 : 15] ?? OBJECT_FILE;
  return { id: 'macho', title: `Mach-O ${FILE_TYPES[type] ?? 'file'}`, role: 'object', compiled: true };
}

function architectureOf(c: Cursor): Architecture {
  const layout = layoutIn(c.bytes('Magic', 4, ''))!;
  c.offset = 0;
  c.littleEndian = layout.littleEndian;
  const header = readMachHeader(c, layout);
  for (let index = 0; index < Math.min(header.commandCount, COMMANDS_SEARCHED); index++) {
    const { name, offset, size } = readCommandHead(c);
    if (/^(BUILD_VERSION|VERSION_MIN_)/.test(name))
      return architectureIn(header, readCommandBody(c, name, header).system);
    c.offset = offset + size;
  }
  return architectureIn(header, undefined);
}
