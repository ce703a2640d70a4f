// Tells whether the alignment of a record changed. Compilers record only one that the source asks for, and GCC puts it
// on the record where Clang puts it on a field, so it is worked out from all parts.
import { counted } from '../../base/text';
import { isRecord, sizeOf } from '../../debug/type-chain';
import type { DebugType, RecordType } from '../../model/debug-types';
import type { Versions } from '../change';
import type { BuildTypes } from './build-types';
import { meaningOf } from './names';

const MAX_PARTS = 4096;

interface Alignment {
  /** The largest that the source asks for, or 0. */
  requested: number;
  /** That of the widest number or pointer. */
  natural: number;
}

/** Gives undefined if the definition of a part is not recorded. */
function alignmentOf(record: RecordType, build: BuildTypes): Alignment | undefined {
  let requested = 0;
  let natural = 1;
  const parts = new Set<DebugType | undefined>([record]);
  for (const part of parts) {
    if (!part || part.kind === 'unknown' || parts.size > MAX_PARTS) return undefined;
    if ('alignment' in part) requested = Math.max(requested, part.alignment ?? 0);
    if (isRecord(part) && part.size === undefined) {
      parts.add(build.recordOf(part));
    } else if (isRecord(part)) {
      const { bases, fields } = part.contents();
      for (const { type } of [...bases, ...fields]) parts.add(type());
      for (const { alignment = 0 } of fields) requested = Math.max(requested, alignment);
    } else if (part.kind === 'typedef' || part.kind === 'qualified') {
      parts.add(part.target());
    } else if (part.kind === 'array' && !part.isVector) {
      parts.add(part.element());
    } else {
      const numbers = part.kind === 'base' && meaningOf(part) === 'complex' ? 2 : 1;
      const size = (sizeOf(part) ?? 1) / numbers;
      natural = Math.max(natural, size & -size);
    }
  }
  return { requested, natural };
}

export function alignmentChanges(records: Versions<RecordType>, builds: Versions<BuildTypes>): string[] {
  const before = alignmentOf(records.before, builds.before);
  const after = alignmentOf(records.after, builds.after);
  if (!before || !after) return [];
  // Otherwise it follows from the types of the fields, and a change of those is reported by itself.
  if (before.requested === after.requested && records.before.kind !== 'union') return [];
  const [old, current] = [before, after].map(({ requested, natural }) => Math.max(requested, natural));
  return old === current ? [] : [`The alignment changed from ${old} to ${counted(current!, 'byte')}.`];
}
