// Reads LLVM bitcode, as described in "LLVM Bitcode File Format" (https://llvm.org/docs/BitCodeFormat.html).
//
// This file reads the optional wrapper and the magic, and finds the blocks at the top level.
// - bit-reader.ts, abbreviations.ts and blocks.ts read the bitstream container.
// - codes.ts and global-fields.ts have LLVM's constants and record layouts, and names.ts has the labels for them.
// - top-level.ts pairs each module with its producer and string table, and module.ts reads its own records.
// - symbol-table.ts reads the table for linkers, and linker-view.ts checks it. linker-names.ts gives the names.
// - symbols.ts presents all modules as one object with symbols, for the machine that target.ts finds.
// - facts.ts tells how the file was built.
// - outline.ts and symbol-table-nodes.ts show the blocks and records as nodes.
// - ir/ prints the modules as LLVM IR. It is loaded when code is first asked for.

import { once } from '../../core/base/once';
import { hex, hexBytes, shorten } from '../../core/base/text';
import { hasSignature, latin1Bytes, utf8 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import { asHex, asOffset } from '../../core/decode/explain';
import type { Format } from '../../core/decode/format';
import type { FormatIdentity } from '../../core/decode/identity';
import type { InputFile } from '../../core/decode/input-file';
import type { LinkTimeCode } from '../../core/model/build';
import { objectOf } from '../../core/model/contents';
import { limits } from '../../core/model/limits';
import { BitReader } from './bit-reader';
import { readBlockHeader, WORD_BYTES, type BitstreamBlock } from './blocks';
import * as bitc from './codes';
import { faults } from './faults';
import { settleLinkerNames } from './linker-view';
import { BitcodeModule } from './module';
import { blockLabel } from './names';
import { BitcodeOutline } from './outline';
import { modulesAsObject } from './symbols';
import { readTopLevel, type TopLevelContents } from './top-level';

const MAGIC = 'BC\xc0\xde';
const WRAPPER_MAGIC = '\xde\xc0\x17\x0b';
const MAGIC_SIZE = 4;
const WRAPPER_SIZE = 20;
const WRAPPER_SIZE_FIELD = { offset: 12, size: 4 };
/** A block at the top level has a header of two words, of which the second is its length. */
const BLOCK_HEADER_SIZE = 2 * WORD_BYTES;
const TOP_LEVEL_ABBREVIATION_ID_WIDTH = 2;
/** Writers pad bitcode to a multiple of at most this many bytes. */
const PADDING_ALIGNMENT = 16;
const LINE_FEED = 0x0a;
/** LLVM ignores whatever follows the last block, if it is too short to be a block. */
const MAX_IGNORED_BYTES = BLOCK_HEADER_SIZE;
/** Real files have a handful of blocks at the top level, or a few for each module if they hold several. */
const MAX_TOP_LEVEL_BLOCKS = 10_000;

const loadFacts = once(() => import('./facts'));

export const bitcodeIdentity: FormatIdentity = {
  id: 'bitcode',
  title: 'LLVM bitcode',
  role: 'object',
  compiled: true,
};

export const bitcode: Format = {
  identify: (head) =>
    hasSignature(head, MAGIC) || hasSignature(head, WRAPPER_MAGIC) ? bitcodeIdentity : undefined,
  faults: Object.values(faults),
  decode,
};

/** Reads the wrapper header, and returns the range of the bitcode in it. */
function readWrapper(cursor: Cursor): ByteRange {
  cursor.bytes('Magic', MAGIC_SIZE, 'Marks the wrapper that Apple targets put around bitcode.');
  cursor.u32('Version', 'Always 0.');
  const offset = cursor.u32('Offset', 'Where the bitcode starts.', asOffset());
  const size = cursor.u32('Size', 'The size of the bitcode.');
  cursor.u32('CPU type', "The target processor, in Mach-O's numbering.", asHex);
  return { offset, size };
}

async function decode(file: InputFile): Promise<void> {
  let start = 0;
  let end = file.size;
  const isWrapped = hasSignature(file.source.read(0, MAGIC_SIZE), WRAPPER_MAGIC);
  if (isWrapped) {
    const heading = {
      label: 'Wrapper',
      about: 'Locates the bitcode for Apple tools.',
      region: 'header',
    } as const;
    const payload = file.structure(heading, 0, WRAPPER_SIZE, faults.cut, readWrapper);
    if (!payload) return;
    file.expectBytes(faults.dataCut, 'The wrapped bitcode', payload.offset, payload.size, WRAPPER_SIZE_FIELD);
    start = payload.offset;
    end = Math.min(end, payload.offset + payload.size);
  }
  file.property('wrapped', 'Wrapped', isWrapped);
  const magic = file.source.read(start, MAGIC_SIZE);
  if (!hasSignature(magic, MAGIC)) {
    const message = `Expected the bitcode magic at ${hex(start)}, found ${hexBytes(magic) || 'nothing'}.`;
    file.report(faults.invalid, start, MAGIC_SIZE, message);
    return;
  }
  file.addNode({
    label: 'Magic',
    about: 'Marks LLVM bitcode.',
    region: 'header',
    offset: start,
    size: MAGIC_SIZE,
    value: hexBytes(magic),
  });
  await decodeBlocks(file, start + MAGIC_SIZE, end);
}

/** Writers pad bitcode with zeros, and Darwin archives pad their members with line feeds. */
function isPadding(file: InputFile, start: number, end: number): boolean {
  if (end - start >= PADDING_ALIGNMENT) return false;
  return file.source.read(start, Math.max(0, end - start)).every((byte) => byte === 0 || byte === LINE_FEED);
}

/** Locates the blocks at the top level. `isCut` tells that a fault, which has been reported, ended the search. */
function findTopLevelBlocks(
  file: InputFile,
  start: number,
  end: number,
): { blocks: BitstreamBlock[]; isCut: boolean } {
  const blocks: BitstreamBlock[] = [];
  let offset = start;
  while (blocks.length < MAX_TOP_LEVEL_BLOCKS) {
    if (blocks.length > 0 && isPadding(file, offset, end)) break;
    if (blocks.at(-1)?.id === bitc.STRTAB_BLOCK_ID && end - offset <= MAX_IGNORED_BYTES) break;
    const header = file.attempt(faults.cut, () =>
      file.cursor(offset, end - offset).bytes('Block header', BLOCK_HEADER_SIZE, ''),
    );
    const block = header && file.attempt(faults.invalid, () => readTopLevelHeader(file, offset, header));
    if (!block) {
      file.markUnreadableFrom(offset);
      return { blocks, isCut: true };
    }
    blocks.push(block);
    const label = `${blockLabel(block.id)} block`;
    const lengthField = { offset: offset + WORD_BYTES, size: WORD_BYTES };
    if (!file.expectBytes(faults.dataCut, label, block.offset, block.size, lengthField))
      return { blocks, isCut: true };
    offset = block.offset + block.size;
  }
  return { blocks, isCut: false };
}

function readTopLevelHeader(file: InputFile, offset: number, header: Uint8Array): BitstreamBlock {
  const bits = new BitReader(file.source, offset, BLOCK_HEADER_SIZE);
  if (bits.fixed(TOP_LEVEL_ABBREVIATION_ID_WIDTH) === bitc.ENTER_SUBBLOCK) return readBlockHeader(bits);
  const found = hexBytes(header.subarray(0, WORD_BYTES));
  throw new Malformed(offset, WORD_BYTES, `Expected the start of a block at ${hex(offset)}, found ${found}.`);
}

/** Makes the text of a record, which has one character for each byte of UTF-8, fit to show as a property. */
function propertyText(text: string | undefined): string | undefined {
  return text ? utf8(latin1Bytes(shorten(text, limits.memberNameBytes))) : undefined;
}

function addBlockNodes(file: InputFile, blocks: BitstreamBlock[], contents: TopLevelContents): void {
  const { modules, producers, symbolTable } = contents;
  const modulesByBlock = new Map(modules.map((module) => [module.block, module]));
  for (const block of blocks) {
    // A block outside the modules is shown as if it were a module without globals or shared abbreviations.
    const module = modulesByBlock.get(block) ?? new BitcodeModule(file.source, block, undefined);
    const node = new BitcodeOutline(module, symbolTable).blockNode(block, block.offset - BLOCK_HEADER_SIZE);
    const hasSymbols = block.id === bitc.STRTAB_BLOCK_ID || block.id === bitc.SYMTAB_BLOCK_ID;
    file.addNode({ ...node, region: hasSymbols ? 'symbols' : 'content', value: producers.get(block) });
  }
}

function linkTimeCodeOf({ producers, modules }: TopLevelContents): LinkTimeCode {
  const [identification] = producers.keys();
  const { offset, size } = identification ?? modules[0]!.block;
  // rustc appends its own version, as in "LLVM19.1.7-rust-1.86.0-stable". Apple's producers start with "APPLE".
  const version = /^LLVM(\d+(?:\.\d+)*)/.exec(modules[0]!.producer ?? '')?.[1];
  return { kind: 'llvm', title: 'LLVM', version, hasMachineCode: false, evidence: { offset, size } };
}

async function decodeBlocks(file: InputFile, start: number, end: number): Promise<void> {
  const { blocks, isCut } = findTopLevelBlocks(file, start, end);
  const contents = await readTopLevel(file, blocks, isCut);
  const [producer] = contents.producers.values();
  file.property('compiler', 'Producer', producer);
  addBlockNodes(file, blocks, contents);

  const [first] = contents.modules;
  if (!first) return;
  file.property('triple', 'Target', propertyText(first.text('TRIPLE')));
  file.property('sourceName', 'Source', propertyText(first.text('SOURCE_FILENAME')));
  if (contents.modules.length > 1) file.property('modules', 'Modules', String(contents.modules.length));
  const modules = contents.modules.filter(({ hasSupportedVersion }) => hasSupportedVersion);
  const hasOldModule = contents.modules.some((module) => module.isIntact && !module.hasSupportedVersion);
  if (hasOldModule)
    file.property('noSymbols', 'No symbols', 'Libscope reads the modules of LLVM 5 and later.');
  if (modules.length === 0) return;
  const linkerOptions = await settleLinkerNames(file, modules, contents.symbolTable);
  const object = await modulesAsObject(modules, linkerOptions, file.task);
  if (object.hidesSymbols) {
    const reason =
      'Those of module-level assembly, since the file has no symbol table that Libscope can use.';
    file.property('unlistedSymbols', 'Symbols not listed', reason);
  }
  file.setObject({
    ...object,
    hidesSymbols: object.hidesSymbols || hasOldModule,
    linkConstraints: linkerOptions
      ? async () =>
          (await import('../coff/constraints')).coffConstraints(linkerOptions, contents.symbolTable!.blob)
      : undefined,
    linkTimeCode: () => linkTimeCodeOf(contents),
    intermediateCode: async (options, task) => (await import('./ir')).bitcodeText(modules, options, task),
  });
  file.buildFacts = async (task) =>
    (await loadFacts()).bitcodeFacts(objectOf(file)!, contents, linkerOptions, task);
}
