import { items } from '../../../src/core/base/sequence';
import { Task } from '../../../src/core/base/task';
import type { Library } from '../../../src/core/model/library';
import type { ObjectFile } from '../../../src/core/model/object';
import { decoder } from '../../../src/formats';
import { FileSource } from '../../../src/node/file-source';
import { difference, lines, llvm, type Inspection } from './tools';

// On these machines nm hides the symbols by which an assembler tells code from data. Libscope lists them.
const MARKS_CODE: unknown[] = ['ARM', 'AArch64', 'RISC-V'];
const ASSEMBLER_MARK = /^(\$[adtx]|\.L0 $|$)/;

const symbolText = (name: string, defined: boolean, global: boolean, size: number) =>
  `${name} ${defined ? `defined, ${size} bytes` : 'undefined'}, ${global ? 'global' : 'local'}`;

function* symbolDifferences(path: string, objects: Inspection[]) {
  const printed = llvm(
    'llvm-nm',
    '--no-sort',
    '--portability',

    '--no-llvm-bc',
    path,
  ).stdout;
  // The letter of an indirect function does not tell its binding.
  const external = new Set(
    lines(llvm('llvm-nm', '--extern-only', '--portability', '--no-llvm-bc', path).stdout),
  );
  const theirs = lines(printed).flatMap((line) => {
    const [, name, letter, size] = /^(.*) (\S) +[\da-f]+ +([\da-f]+)$/.exec(line) ?? [];
    return letter ? symbolText(name, !'Uwv'.includes(letter), external.has(line), parseInt(size, 16)) : [];
  });
  const ours = objects.flatMap(({ symbols, properties }) =>
    symbols
      .filter(({ name }) => !(MARKS_CODE.includes(properties.machine) && ASSEMBLER_MARK.test(name)))
      .map(({ name, defined, global, size }) => symbolText(name, defined, global, size!)),
  );
  yield* difference('ELF symbols', ours, theirs);
}

/** `inspect` has no sections or relocations, so these come from the model. */
export async function objectsIn(path: string, format: string) {
  const task = new Task();
  async function below(library: Library): Promise<ObjectFile[]> {
    const found = library.format === format && library.object ? [library.object] : [];
    for (const member of library.members)
      found.push(...(await below(await decoder.openMember(library, member, task))));
    return found;
  }
  return below(await decoder.open(new FileSource(path), path, task));
}

async function* relocationDifferences(path: string) {
  const ours = (await objectsIn(path, 'elf')).flatMap(({ sections, symbols }) =>
    [...items(sections)]
      .flatMap(({ relocations }) => [...items(relocations)])
      .sort((a, b) => a.record.offset - b.record.offset)
      .map(({ offset, type, target, addend }) => {
        const name = target && (target.kind === 'symbol' ? symbols : sections).at(target.index)!.name;
        return `${offset} ${type} ${name || '-'} ${BigInt.asUintN(32, addend ?? 0n)}`;
      }),
  );
  const theirs = lines(llvm('llvm-readobj', '--relocations', '--no-demangle', path).stdout).flatMap(
    (line) => {
      const [, offset, type, name, addend = '0'] = /^ +(0x\w+) (R_\w+) (.*?)(?: (0x\w+))?$/.exec(line) ?? [];
      return type ? `${Number(offset)} ${type} ${name} ${BigInt.asUintN(32, BigInt(addend))}` : [];
    },
  );
  yield* difference('ELF relocations', ours.sort(), theirs.sort());
}

export async function* elfDifferences(path: string, objects: Inspection[]) {
  yield* symbolDifferences(path, objects);
  yield* relocationDifferences(path);
}
