import { onFirstUse, type Format } from '../../core/decode/format';
import { type Identity } from '../../core/decode/identity';
import { faults } from './faults';
import { PE_OFFSET_FIELD, readMarkedStart, variantOf, type Variant } from './headers';
import { coffArchitecture, readMachine } from './machines';

const identityOf = (title: string, id = 'coff'): Identity => ({ id, title, role: 'object', compiled: true });

const IDENTITIES: Record<Variant, Identity> = {
  object: identityOf('COFF object'),
  'big object': identityOf('COFF object (/bigobj)'),
  import: identityOf('COFF import', 'import'),
  'whole-program object': identityOf('COFF object (/GL)'),
  'anonymous object': identityOf('COFF object (anonymous)'),
  image: identityOf('PE image'),
};

/** Windows objects, import records and linked images. */
export const coff: Format = {
  identify(head) {
    const variant = variantOf(head);
    return variant && IDENTITIES[variant];
  },
  faults: Object.values(faults),
  architectureOf(c, identity) {
    if (identity === IDENTITIES.image) {
      c.offset = PE_OFFSET_FIELD;
      c.offset = c.u32('PE offset', '') + 4;
    }
    const machine =
      identity === IDENTITIES.image || identity === IDENTITIES.object ? readMachine(c) : readMarkedStart(c);
    return machine === 0 ? undefined : coffArchitecture(machine);
  },
  decode: onFirstUse(() => import('./decode')),
};
