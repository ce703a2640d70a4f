import { sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import { hasSignature, utf8 } from '../../core/bytes/encodings';
import type { Architecture } from '../../core/model/architecture';
import type { ObjectFile, ObjectSymbol } from '../../core/model/object';
import type { BitcodeModule, GlobalValue } from './module';

/** Starts a name that gets no prefix. */
const VERBATIM = '\x01';

const PROCESSORS: [RegExp, name: string, bits: 32 | 64][] = [
  [/^(x86_64|amd64)/, 'x86-64', 64],
  [/^i\d86/, 'x86', 32],
  [/^arm64ec/, 'ARM64EC', 64],
  [/^(arm64|aarch64)_32/, 'AArch64', 32],
  [/^(arm64|aarch64)/, 'AArch64', 64],
  [/^(arm|thumb)/, 'ARM', 32],
  [/^riscv32/, 'RISC-V', 32],
  [/^riscv64/, 'RISC-V', 64],
  [/^wasm32/, 'WebAssembly', 32],
  [/^wasm64/, 'WebAssembly', 64],
  [/^mips64/, 'MIPS', 64],
  [/^mips/, 'MIPS', 32],
  [/^(powerpc|ppc)64/, 'PowerPC 64', 64],
  [/^(powerpc|ppc)/, 'PowerPC', 32],
  [/^s390x/, 'S/390', 64],
  [/^sparc(v9|64)/, 'SPARC V9', 64],
  [/^sparc/, 'SPARC', 32],
  [/^loongarch64/, 'LoongArch', 64],
  [/^avr/, 'AVR', 32],
  [/^msp430/, 'MSP430', 32],
  [/^bpf/, 'BPF', 64],
];

function architectureIn(module: BitcodeModule): Architecture {
  const triple = module.text('TRIPLE') ?? '';
  const [, name = triple.split('-', 1)[0] || 'any', bits = triple.includes('64') ? 64 : 32] =
    PROCESSORS.find(([pattern]) => pattern.test(triple)) ?? [];
  const vendor = triple.includes('-apple-')
    ? 'Apple'
    : /-(windows|mingw)/.test(triple)
      ? 'Windows'
      : undefined;
  return { name, bits, littleEndian: !module.text('DATALAYOUT')?.startsWith('E'), vendor };
}

/** The name that a linker sees for one in the IR: Mach-O and 32-bit Windows put an underscore before it. */
export function linkerName(module: BitcodeModule, name: string): string {
  if (name.startsWith(VERBATIM)) return name.slice(1);
  const mangling = /m:([ox])/.exec(module.text('DATALAYOUT') ?? '')?.[1];
  return mangling === 'o' || (mangling === 'x' && !name.startsWith('?')) ? `_${name}` : name;
}

function globalName(module: BitcodeModule, { record }: GlobalValue): string | undefined {
  const bytes = module.nameBytes(record);
  return bytes?.length ? utf8(bytes) : undefined;
}

/** A global without a name goes by its value number. */
export function symbolName(module: BitcodeModule, position: number): string {
  const name = globalName(module, module.globals[position]!);
  return name === undefined ? `symbol ${position}` : linkerName(module, name);
}

/** Which field of a global's record has its comdat, counted from 1. */
const COMDAT_FIELDS: Partial<Record<GlobalValue['kind'], number>> = { variable: 13, function: 14 };
/** The selection kind of a comdat that is never merged. */
const NO_DEDUPLICATION = 4;

function comdatOf(module: BitcodeModule, { kind, record }: GlobalValue): string | undefined {
  const comdat = module.comdats[(record.operands[COMDAT_FIELDS[kind] ?? -1] ?? 0) - 1];
  const name = comdat && comdat.operands[2] !== NO_DEDUPLICATION ? module.nameBytes(comdat) : undefined;
  return name && linkerName(module, utf8(name));
}

const VISIBILITY_FIELDS: Record<GlobalValue['kind'], number> = {
  variable: 8,
  function: 9,
  alias: 6,
  ifunc: 6,
};
const VISIBILITIES = [undefined, 'hidden', 'protected'] as const;

function symbolAt(module: BitcodeModule, position: number): ObjectSymbol {
  const global = module.globals[position]!;
  const { kind, linkage, isDeclaration, record } = global;
  const isUndefined = isDeclaration || linkage === 'available_externally';
  const definition = isUndefined ? 'undefined' : linkage === 'common' ? 'common' : 'defined';
  const visibility = VISIBILITIES[record.operands[VISIBILITY_FIELDS[kind]] ?? 0];
  return {
    name: symbolName(module, position),
    sourceName: globalName(module, global)?.replace(VERBATIM, ''),
    kind: definition !== 'defined' ? definition : kind === 'variable' ? 'data' : kind,
    documentation: `${linkage} ${kind}, ${isDeclaration ? 'declared' : 'defined'}${visibility ? `, ${visibility}` : ''}`,
    record: { offset: record.offset, size: record.size },
    definition,
    binding: linkage === 'internal' ? 'local' : /weak|linkonce/.test(linkage) ? 'weak' : 'global',
    visibility,
    value: 0n,
    comdat: comdatOf(module, global),
    body: global.body && { offset: global.body.offset, size: global.body.size },
  };
}

/** The module as an object. Like `llvm-nm`, it lists functions first, and neither private names nor LLVM's own. */
export async function objectOf(module: BitcodeModule, task: Task): Promise<ObjectFile> {
  const byKind: Record<GlobalValue['kind'], number[]> = { function: [], variable: [], alias: [], ifunc: [] };
  await task.each(module.globals.length, (position) => {
    const { kind, linkage, record } = module.globals[position]!;
    const name = module.nameBytes(record);
    if (linkage !== 'private' && !(name && hasSignature(name, 'llvm.'))) byKind[kind].push(position);
  });
  const listed = Object.values(byKind).flat();
  return {
    architecture: architectureIn(module),
    sections: [],
    // Assembly outside any function may define anything.
    hidesSymbols: !!module.text('ASM'),
    symbols: sequence(listed.length, (index) => symbolAt(module, listed[index]!)),
  };
}
