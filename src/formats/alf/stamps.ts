import { utcTime } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';

const UNIX_EPOCH_MS = 2_208_988_800_000;
/** Between the classic Mac epoch of 1904 and the Unix one. */
const MAC_EPOCH_MS = 2_082_844_800_000;
const EARLIEST = Date.UTC(1985, 0);
const LATEST = Date.UTC(2040, 0);

// One view for all stamps: making one costs more than reading it.
const stampBytes = new Uint8Array(8);
const view = new DataView(stampBytes.buffer);

interface Reading {
  time: number;
  microseconds: number;
  correction?: string;
}

/** Real librarians write four forms, and one file can mix them, so each stamp is judged alone. */
function interpret(bytes: Uint8Array, littleEndian: boolean): Reading | undefined {
  stampBytes.set(bytes);
  // The high word comes first in either byte order.
  const standard = (little: boolean): Reading => {
    const low = view.getUint32(4, little);
    return {
      time: (view.getUint32(0, little) * 65536 + (low >>> 16)) * 10 - UNIX_EPOCH_MS,
      microseconds: low & 0xffff,
    };
  };
  const isPlausible = ({ time }: Reading): boolean => time >= EARLIEST && time < LATEST;
  const asStored = standard(littleEndian);
  if (isPlausible(asStored) && asStored.microseconds === 0) return asStored;
  const readings = [
    asStored,
    // The 3DO tools on the Macintosh took its clock for a Unix one.
    { ...asStored, time: asStored.time - MAC_EPOCH_MS, correction: 'stored 66 years ahead' },
    // ARM SDT 2.51 does this when it builds a big-endian library on a little-endian host.
    { ...standard(!littleEndian), correction: 'stored in the other byte order' },
    // Norcroft-NG.
    {
      time: Number(view.getBigUint64(0, true)) * 10 - UNIX_EPOCH_MS,
      microseconds: 0,
      correction: 'stored as a plain count',
    },
  ].filter(isPlausible);
  return readings.find((reading) => reading.microseconds === 0) ?? readings[0];
}

/** Reads a time stamp as Unix milliseconds. */
export function readStamp(c: Cursor, about: string): number | undefined {
  const bytes = c.bytes('Time stamp', 8, `${about} It counts centiseconds since 1900.`, (stored) => {
    const reading = interpret(stored, c.littleEndian);
    if (!reading) return { meaning: stored.some(Boolean) ? 'no plausible date' : 'not set' };
    return {
      meaning: utcTime(reading.time) + (reading.correction ? ` (corrected: ${reading.correction})` : ''),
    };
  });
  return interpret(bytes, c.littleEndian)?.time;
}
