import { hasSignature } from '../../core/bytes/encodings';
import { onFirstUse, type Format } from '../../core/decode/format';
import type { Identity } from '../../core/decode/identity';
import { faults } from './faults';
import { MAGIC } from './header';

const identity: Identity = { id: 'slib', title: 'Sushi library', role: 'library' };

export const slib: Format = {
  identify: (head) => (hasSignature(head, MAGIC) ? identity : undefined),
  hints: [{ names: /\.slib$/i, identity, wrongMagic: faults.wrongMagic }],
  faults: Object.values(faults),
  decode: onFirstUse(() => import('./decode')),
};
