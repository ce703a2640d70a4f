import { hasSignature } from '../../core/bytes/encodings';
import { Cursor } from '../../core/decode/cursor';
import { onFirstUse, type Format } from '../../core/decode/format';
import type { Architecture } from '../../core/model/architecture';
import { IMPORTS } from './entries';
import { faults } from './faults';
import { identity, wasmArchitecture } from './identity';
import { PREAMBLE_SIZE, readSectionHead } from './sections';
import { LONGEST_LIST, readLimits } from './values';

const MAGIC = '\0asm';
/** An object imports its memory, and imports are the second section. */
const IMPORTS_SEARCHED = 16;

export const wasm: Format = {
  identify: (head) => (hasSignature(head, MAGIC) ? identity : undefined),
  faults: Object.values(faults),
  architectureOf,
  decode: onFirstUse(() => import('./decode')),
};

/** Only a memory tells the width, so a module without one suits either. */
function architectureOf(c: Cursor): Architecture | undefined {
  c.offset = PREAMBLE_SIZE;
  for (let sections = 0; sections < IMPORTS_SEARCHED; sections++) {
    const { name, payload } = readSectionHead(c);
    if (name === 'MEMORY' && c.uleb('Count', '') > 0) return wasmArchitecture(readLimits(c));
    for (let left = name === 'IMPORT' ? Math.min(c.uleb('Count', ''), LONGEST_LIST) : 0; left > 0; left--) {
      const { wide } = IMPORTS.read(c);
      if (wide !== undefined) return wasmArchitecture(wide);
    }
    c.offset = payload.offset + payload.size;
  }
  return undefined;
}
