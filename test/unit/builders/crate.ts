import { ar, rustcMetadata } from './ar';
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
