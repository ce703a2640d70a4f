import { difference, lines, llvm, type Inspection } from './tools';

// On these machines nm hides the symbols by which an assembler tells code from data. Libscope lists them.
const MARKS_CODE: unknown[] = ['ARM', 'AArch64', 'RISC-V'];
const ASSEMBLER_MARK = /^(\$[adtx]|\.L0 $|$)/;

type InspectedSymbol = Inspection['symbols'][number];

/** Sizes are compared for ELF, where both take them from the file. */
function symbolText(name: string, defined: boolean, global: boolean, size?: number) {
  return `${name} ${defined ? 'defined' : 'undefined'}, ${global ? 'global' : 'local'}${defined && size !== undefined ? `, ${size} bytes` : ''}`;
}

function isHiddenByNm({ format, properties }: Inspection, { name }: InspectedSymbol) {
  return format === 'elf' && MARKS_CODE.includes(properties.machine) && ASSEMBLER_MARK.test(name);
}

/** GCC gives a static function in COFF an auxiliary record, for which nm hides it like the symbol of a section. */
function listedWithStaticFunctions(objects: Inspection[], nm: (...flags: string[]) => string[]) {
  const listed = nm();
  if (!objects.some(({ format }) => format === 'coff')) return listed;
  const functions = new Set(
    objects.flatMap(({ symbols }) =>
      symbols.filter(({ kind }) => kind === 'function').map(({ name }) => name),
    ),
  );
  let next = 0;
  return nm('--debug-syms').filter(
    (line) => (line === listed[next] && ++next) || functions.has(line.split(' t ')[0]),
  );
}

export function* symbolDifferences(path: string, objects: Inspection[]) {
  const nm = (...flags: string[]) =>
    lines(llvm('llvm-nm', '--no-sort', '--portability', '--no-llvm-bc', '--arch=all', ...flags, path).stdout);
  const hasSizes = objects.every(({ format }) => format === 'elf');
  // The letter of an indirect function or of import data does not tell its binding.
  const external = new Set(nm('--extern-only'));
  const theirs = listedWithStaticFunctions(objects, nm).flatMap((line) => {
    const [, name, letter, size] = /^(.*) (\S) +[\da-f]* +([\da-f]+)$/.exec(line) ?? [];
    return letter
      ? symbolText(
          name,
          !'Uwv'.includes(letter),
          external.has(line),
          hasSizes ? parseInt(size, 16) : undefined,
        )
      : [];
  });
  const ours = objects.flatMap((object) =>
    object.symbols
      .filter((symbol) => !isHiddenByNm(object, symbol))
      .map(({ name, defined, global, size }) =>
        symbolText(name, defined, global, hasSizes ? size : undefined),
      ),
  );
  yield* difference(`${objects[0].format} symbols`, ours, theirs);
}
