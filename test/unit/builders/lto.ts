import { bytes, integers } from './bytes';
import { elf } from './elf';

interface LtoSymbol {
  name: string;
  comdat?: string;
  kind?: number;
  visibility?: number;
  type?: number;
}

const { u32, u64 } = integers();

/** An object as `gcc -flto` writes it, with one symbol table for each unit. */
export function ltoObject(units: LtoSymbol[][], ownSymbol = '__gnu_lto_slim') {
  const section = (name: string, data: Buffer) => ({ name, type: 1, flags: 0x80000000, data });
  return elf({
    defines: [ownSymbol],
    uses: [],
    moreSections: units.flatMap((symbols, unit) => [
      section(
        `.gnu.lto_.symtab.${unit}`,
        bytes(
          symbols.map(({ name, comdat = '', kind = 0, visibility = 0 }) =>
            bytes(`${name}\0${comdat}\0`, [kind, visibility], u64(4), u32(0)),
          ),
        ),
      ),
      section(
        `.gnu.lto_.ext_symtab.${unit}`,
        bytes(
          [1],
          symbols.map(({ type = 0 }) => bytes([type, 0])),
        ),
      ),
    ]),
  });
}
