// Gathers the build facts of bitcode, from its first module's triple, attributes and metadata.
import type { Task } from '../../core/base/task';
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed } from '../../core/decode/cursor';
import type { BuildFact } from '../../core/model/build';
import { limits } from '../../core/model/limits';
import type { ObjectFile } from '../../core/model/object';
import { runtimeFact } from '../coff/runtime';
import { cxxLibraryFact } from '../compiler-marks/cxx-library';
import { ltoFact, noDebugInfoFact } from '../compiler-marks/facts';
import { BitReader } from './bit-reader';
import { recordText, type BitstreamRecord } from './blocks';
import * as bitc from './codes';
import type { BitcodeModule } from './module';
import type { TopLevelContents } from './top-level';

const METADATA_COMPILE_UNIT = 20;
/** The operand of a compile unit that is 0 (NoDebug) if the unit only serves to name the compiler or to give remarks. */
const EMISSION_KIND_OPERAND = 8;
/** No string that tells a fact is longer. */
const MAX_STRING_BYTES = 512;

/** The strings of a module's metadata that tell a fact: the text of `llvm.ident`, and the names and values of flags. */
const TELLING_STRINGS = {
  compiler: /^(?:[\w.()-]+ ){0,8}(?:clang|rustc|flang|ldc|Swift) version \d[ -~]*$/,
  codeView: /^CodeView$/,
  riscVAbi: /^(?:ilp32|lp64)[fdqe]?$/,
};
const APPLE_SYSTEMS: Record<string, string> = {
  macos: 'macOS',
  macosx: 'macOS',
  ios: 'iOS',
  tvos: 'tvOS',
  watchos: 'watchOS',
  xros: 'visionOS',
  driverkit: 'DriverKit',
};

interface MetadataFindings {
  strings: Map<string, { text: string; range: ByteRange }>;
  /** The first compile unit that has debug information. */
  compileUnit?: ByteRange;
}

function rangeOf({ offset, size }: ByteRange): ByteRange {
  return { offset, size };
}

/** The blob has the length of each string as a VBR6, and then all their characters. */
async function findTellingStrings(
  { source }: BitcodeModule,
  { operands: [count = 0, lengthsSize = 0], blob }: BitstreamRecord,
  task: Task,
): Promise<MetadataFindings['strings']> {
  const found: MetadataFindings['strings'] = new Map();
  if (!blob || lengthsSize > blob.size || blob.size > limits.tableBytes) return found;
  const lengths = new BitReader(source, blob.offset, lengthsSize);
  const characters = source.read(blob.offset + lengthsSize, blob.size - lengthsSize);
  const patterns = Object.entries(TELLING_STRINGS);
  let end = 0;
  await task.each(count, () => {
    const start = end;
    end += lengths.vbr(6);
    if (end - start > MAX_STRING_BYTES || end > characters.length) return;
    const text = latin1(characters, start, end);
    const name = patterns.find(([, pattern]) => pattern.test(text))?.[0];
    if (name === undefined || found.has(name)) return;
    found.set(name, { text, range: { offset: blob.offset + lengthsSize + start, size: end - start } });
  });
  return found;
}

/** The strings come first in the block, and a compile unit comes before the bulk of the debug information. */
async function readMetadata(module: BitcodeModule, task: Task): Promise<MetadataFindings> {
  let strings: BitstreamRecord | undefined;
  let compileUnit: ByteRange | undefined;
  const visit = (record: BitstreamRecord): void => {
    if (record.code === bitc.METADATA_STRINGS) strings ??= record;
    if (record.code === METADATA_COMPILE_UNIT && record.operands[EMISSION_KIND_OPERAND])
      compileUnit = rangeOf(record);
  };
  for (const block of module.blocks.get(bitc.METADATA_BLOCK_ID) ?? []) {
    const reader = module.reader(block);
    await task.repeat(() => !compileUnit && reader.step(visit));
  }
  if (!strings) return { compileUnit, strings: new Map() };
  return { compileUnit, strings: await findTellingStrings(module, strings, task) };
}

/** A function may ask for more than the command line did, so only what all functions share counts. */
async function targetAttributeFacts(module: BitcodeModule, task: Task): Promise<(BuildFact | undefined)[]> {
  const shared = new Map<string, { words: string[]; evidence: ByteRange }>();
  const visit = (record: BitstreamRecord): void => {
    // The key and the value of a string attribute each end with a zero.
    for (const [, key, value] of recordText(record).matchAll(/target-(cpu|features)\0([ -~]*)/g)) {
      const words = new Set(value!.split(',').filter((word) => word && !word.startsWith('-')));
      const known = shared.get(key!) ?? { words: [...words], evidence: rangeOf(record) };
      shared.set(key!, { ...known, words: known.words.filter((word) => words.has(word)) });
    }
  };
  for (const block of module.blocks.get(bitc.PARAMATTR_GROUP_BLOCK_ID) ?? [])
    await module.reader(block).eachRecord(task, visit);
  return [...shared].map(([name, { words, evidence }]) => {
    const value = words.map((word) => word.replace(/^\+/, '')).join(' ');
    const reason = `The functions have this in their attribute "target-${name}".`;
    return value ? { key: name === 'cpu' ? 'processor' : 'features', value, evidence, reason } : undefined;
  });
}

function tripleFacts(triple: string, evidence: ByteRange): BuildFact[] {
  const reason = `The target triple is ${triple}.`;
  const eabi = /^(?:arm|thumb)[\w.]*-[\w.-]*eabi(hf)?$/.exec(triple);
  if (eabi) return [{ key: 'floatAbi', value: eabi[1] ? 'hard' : 'soft', evidence, reason }];
  const [, name = '', major, minor = '0', patch = '0'] =
    /^\w+-apple-([a-z]+)(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:-\w+)?$/.exec(triple) ?? [];
  if (!Object.hasOwn(APPLE_SYSTEMS, name)) return [];
  const value = patch === '0' ? `${major}.${minor}` : `${major}.${minor}.${patch}`;
  return [{ key: 'minimumOs', value, text: `${APPLE_SYSTEMS[name]} ${value}`, evidence, reason }];
}

function metadataFacts({ strings, compileUnit }: MetadataFindings, module: BitcodeModule): BuildFact[] {
  const facts: BuildFact[] = [];
  const compiler = strings.get('compiler');
  if (compiler) {
    const reason = "The module's metadata names the compiler.";
    facts.push({ key: 'compiler', value: compiler.text, evidence: compiler.range, reason });
  }
  const abi = module.text('TRIPLE')?.startsWith('riscv') ? strings.get('riscVAbi') : undefined;
  if (abi) {
    const value = /[fdq]$/.test(abi.text) ? 'hard' : 'soft';
    const reason = 'The module flag "target-abi" names the ABI.';
    facts.push({ key: 'floatAbi', value, text: `${value} (${abi.text})`, evidence: abi.range, reason });
  }
  if (!compileUnit) return [...facts, noDebugInfoFact(rangeOf(module.block))];
  const text = strings.has('codeView') ? 'CodeView' : 'DWARF';
  const reason = `The metadata describes the source, and becomes ${text} when the module is compiled.`;
  return [...facts, { key: 'debugInfo', value: text.toLowerCase(), text, evidence: compileUnit, reason }];
}

/** Decoding the file does not read these blocks, so damage in them only costs their facts. */
async function unlessDamaged<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (failure) {
    if (failure instanceof Malformed) return undefined;
    throw failure;
  }
}

export async function bitcodeFacts(
  object: ObjectFile,
  { modules, symbolTable }: TopLevelContents,
  linkerOptions: string | undefined,
  outerTask: Task,
): Promise<(BuildFact | undefined)[]> {
  const task = outerTask.withoutProgress();
  const module = modules[0]!;
  const code = object.linkTimeCode!()!;
  const metadata = await unlessDamaged(readMetadata(module, task));
  const reason = 'The identification block names the writer of the bitcode.';
  const triple = module.text('TRIPLE') ?? '';
  return [
    ...(metadata ? metadataFacts(metadata, module) : []),
    // Of two facts with one key the first counts, so this one stands in where the metadata names no compiler.
    module.producer
      ? { key: 'compiler', value: module.producer, evidence: code.evidence, reason, restates: 'compiler' }
      : undefined,
    ...(triple.length <= MAX_STRING_BYTES ? tripleFacts(triple, module.tripleRecord ?? code.evidence) : []),
    ...((await unlessDamaged(targetAttributeFacts(module, task))) ?? []),
    linkerOptions ? runtimeFact(linkerOptions, symbolTable!.blob) : undefined,
    await cxxLibraryFact(object.symbols, task),
    ltoFact(code, code.evidence),
  ];
}
