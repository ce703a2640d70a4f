// Follows chains of types to what they stand for, and to their size. A chain may be a cycle, so each walk is bounded.
import type { DebugType, RecordType } from '../model/debug-types';
import { limits } from '../model/limits';

const UNKNOWN: DebugType = { kind: 'unknown' };

export function isRecord(type: DebugType | undefined): type is RecordType {
  return type?.kind === 'struct' || type?.kind === 'class' || type?.kind === 'union';
}

export function unqualified(type: DebugType | undefined): DebugType | undefined {
  for (let step = 0; step < limits.debugNesting; step++) {
    if (type?.kind !== 'qualified') return type;
    type = type.target();
  }
  return UNKNOWN;
}

/** The type behind all typedefs and qualifiers. */
export function resolved(type: DebugType | undefined): DebugType | undefined {
  for (let step = 0; step < limits.debugNesting; step++) {
    if (type?.kind !== 'qualified' && type?.kind !== 'typedef') return type;
    type = type.target();
  }
  return UNKNOWN;
}

/** The size in bytes, or undefined where the object does not tell. An array of open length takes no space. */
export function sizeOf(type: DebugType | undefined): number | undefined {
  let elements = 1;
  for (let step = 0; step < limits.debugNesting; step++) {
    if (!type || type.kind === 'function' || type.kind === 'unknown') return undefined;
    if (type.kind === 'qualified' || type.kind === 'typedef') {
      type = type.target();
    } else if (type.kind === 'array') {
      for (const count of type.counts) elements *= count ?? 0;
      if (elements === 0) return 0;
      type = type.element();
    } else if (type.kind === 'enum' && type.size === undefined) {
      type = type.underlying?.();
    } else {
      const size = elements * (type.size ?? NaN);
      return Number.isSafeInteger(size) ? size : undefined;
    }
  }
  return undefined;
}
