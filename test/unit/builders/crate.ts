import { ar, manifest, rustcMetadata } from './ar';
import { integers } from './bytes';
import { elf } from './elf';

const rust = (...path: string[]) =>
  `_ZN${path.map((part) => `${part.length}${part}`).join('')}17h0123456789abcdefE`;

const first = [
  { name: rust('alloc', 'vec', 'grow'), info: 0x12, section: 1, size: 16 },
  { name: rust('tally', 'reset'), info: 0x12, section: 1, value: 8, size: 4 },
  { name: rust('tally', 'helper'), info: 0x02, section: 1, size: 2 },
  { name: 'memcpy', info: 0x10, section: 0 },
];
const second = [
  { name: rust('tally', 'LIMIT'), info: 0x11, section: 1, size: 8 },
  { name: rust('core', 'ptr', 'drop'), info: 0x22, section: 1, size: 6 },
  { name: 'tally_version', info: 0x12, section: 1, size: 1 },
  { name: 'on_overflow', info: 0x20, section: 0 },
];

export const TALLY_OBJECTS = [first, second].map((moreSymbols, unit) => ({
  name: `tally-1f2e.tally.9a8b-cgu.${unit}.rcgu.o`,
  data: elf({ defines: [], uses: [], moreSymbols }),
  symbols: moreSymbols
    .filter(({ info, section }) => info >> 4 !== 0 && section !== 0)
    .map(({ name }) => name),
}));

/** An rlib with a symbol of each sort, its own among those of the standard library. */
export const tallyCrate = () => ar([{ name: 'lib.rmeta', data: rustcMetadata() }, ...TALLY_OBJECTS]);

/** A tag and the two numbers after it. As a string, 1 is "Contents" and 10 is "1.5". */
export type StabilityFields = [tag: number, a?: number, b?: number];

type ManifestOptions = NonNullable<Parameters<typeof manifest>[0]>;

interface CrateOptions extends ManifestOptions {
  edition?: number;
  flags?: number;
  /** A reference to a string. */
  crateAbiVersion?: number;
  stability?: StabilityFields;
  firstItemStability?: StabilityFields;
}

/** A little-endian manifest in which the fields of the crate can be set too. */
export function crateManifest(options: CrateOptions = {}) {
  const { edition = 2, flags = 1, crateAbiVersion = 0, stability, firstItemStability } = options;
  const { u16, u32 } = integers();
  const data = Buffer.from(manifest(options));
  const crate = data.readUInt32LE(24);
  const fields = ([tag, a = 0, b = 0]: StabilityFields) => u32(tag, a, b);
  data.set(u32(crateAbiVersion), crate + 8);
  data.set(u16(edition, flags), crate + 20);
  if (stability) data.set(fields(stability), crate + 32);
  if (firstItemStability) data.set(fields(firstItemStability), crate + 84);
  return data;
}
