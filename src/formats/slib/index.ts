// Reads Sushi libraries (.slib), container versions 1 to 6, after the "Library Format Specification" of
// github.com/BigWhale/sushi-lang. A file is a header, MessagePack metadata, and then source text, bitcode or both.
// `header.ts` and `decode.ts` read the container, `source-units.ts` the source and `implementations.ts` the bitcode.
// `shape.ts` checks the metadata and `keys.ts` explains its keys. `syntax.ts` writes its records as Sushi text, for
// the symbols in `declarations.ts` and the compiler's listing in `report.ts`. The folder `interface` describes
// the declarations for a comparison.
import { hasSignature } from '../../core/bytes/encodings';
import { onFirstUse, type Format } from '../../core/decode/format';
import type { FormatIdentity } from '../../core/decode/identity';
import { faults } from './faults';
import { MAGIC } from './header';

const identity: FormatIdentity = { id: 'slib', title: 'Sushi library', role: 'library' };

export const slib: Format = {
  identify: (head) => (hasSignature(head, MAGIC) ? identity : undefined),
  hints: [{ names: /\.slib$/i, identity, wrongMagic: faults.wrongMagic }],
  faults: Object.values(faults),
  decode: onFirstUse(() => import('./decode')),
};
