import { bytes, integers, zeros } from './bytes';
import { elf } from './elf';

const { u16, u32, u64 } = integers();

/** A shared object whose dynamic symbols "now", "old" and "puts" have versions. The full table has "now" too. */
export function versioned(current: string) {
  const names = `\0now\0old\0puts\0V1\0${current}\0LIBC\0`;
  const at = (name: string) => names.indexOf(`\0${name}\0`) + 1;
  const symbol = (name: string, section: number) =>
    bytes(u32(at(name)), [0x12, 0], u16(section), u64(0x1000, 8));
  const definition = (number: number, name: string, next: number) =>
    bytes(u16(1, 0, number, 1), u32(0, 20, next, at(name), 0));
  return elf({
    address: 0x1000,
    defines: ['now'],
    uses: [],
    moreSections: [
      { name: '.dynstr', type: 3, data: bytes(names) },
      {
        name: '.dynsym',
        type: 11,
        link: 5,
        data: bytes(zeros(24), symbol('now', 1), symbol('old', 1), symbol('puts', 0)),
      },
      { name: '.gnu.version', type: 0x6fffffff, data: u16(0, 3, 0x8002, 4) },
      {
        name: '.gnu.version_d',
        type: 0x6ffffffd,
        data: bytes(definition(2, 'V1', 28), definition(3, current, 0)),
      },
      {
        name: '.gnu.version_r',
        type: 0x6ffffffe,
        data: bytes(u16(1, 1), u32(0, 16, 0), u32(0), u16(0, 4), u32(at('LIBC'), 0)),
      },
    ],
  });
}

/** A program with one segment, and no section headers. */
export function sectionless() {
  const header = bytes(
    '\x7fELF',
    [2, 1, 1],
    zeros(9),
    u16(2, 62),
    u32(1),
    u64(0, 64, 0),
    u32(0),
    u16(64, 56, 1, 0, 0, 0),
  );
  return bytes(header, u32(1, 5), u64(120, 0, 0, 40, 40, 1), zeros(40));
}
