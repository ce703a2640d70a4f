import { ar, type Dialect } from './ar';
import { integers } from './bytes';
import { alf, aof } from './chunk';
import { elf, type ElfSymbol } from './elf';

interface Unit {
  defines?: string[];
  /** Only the last is used by a relocation. */
  uses?: string[];
  moreSymbols?: ElfSymbol[];
}

/** An ELF object that has no symbols but those given. */
export const unit = ({ defines = [], uses = [], ...rest }: Unit & Parameters<typeof elf>[0] = {}) =>
  elf({ defines, uses, ...rest });

/** An archive of such objects, with a true index. */
export const archive = (members: Record<string, Unit>, dialect?: Dialect) =>
  ar(
    Object.entries(members).map(([name, member]) => ({ name, data: unit(member), symbols: member.defines })),
    dialect,
  );

const { u32 } = integers();
const BRANCH = 0x8f000000;

/** An AOF object whose one function calls each of `uses` in turn. */
export const acornUnit = (name: string, ...uses: string[]) =>
  aof({
    defines: [name],
    uses,
    content: u32(0xe92d4000, ...uses.map((_, index) => 0xebfffffd - index), 0xe8fd8000),
    relocations: uses.map((_, index) => BRANCH + index),
  });

/** An ALF library of such objects, from what each function calls. */
export const acornLibrary = (calls: Record<string, string[]>) =>
  alf(
    Object.entries(calls).map(([name, uses]) => ({
      name: `o.${name}`,
      data: acornUnit(name, ...uses),
      symbols: [name],
    })),
  );
