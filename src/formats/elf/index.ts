import { hasSignature } from '../../core/bytes/encodings';
import { onFirstUse, type Format } from '../../core/decode/format';
import type { Identity } from '../../core/decode/identity';
import { architectureIn } from './architecture';
import { faults } from './faults';
import { readHeader } from './records';

const identity: Identity = { id: 'elf', title: 'ELF object', role: 'object', compiled: true };

export const elf: Format = {
  identify: (head) => (hasSignature(head, '\x7fELF') ? identity : undefined),
  faults: Object.values(faults),
  architectureOf(c) {
    const [, , , , width, order] = c.bytes('Identification', 6, '');
    c.offset = 0;
    c.littleEndian = order !== 2;
    return architectureIn(readHeader(c, width === 2), c.littleEndian);
  },
  decode: onFirstUse(() => import('./decode')),
};
