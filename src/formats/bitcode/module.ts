// Reads the records of the module block (MODULE_BLOCK_ID), which give the target and the globals, and takes the names
// of the globals from the string table. The blocks inside the module are only located.

import { addTo } from '../../core/base/sequence';
import { hex } from '../../core/base/text';
import type { ByteRange, ByteSource } from '../../core/bytes/source';
import { Malformed } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import { malformed } from './bit-reader';
import {
  BlockReader,
  readBlockInfo,
  recordText,
  type BitstreamRecord,
  type BitstreamBlock,
  type BlockInfo,
} from './blocks';
import * as bitc from './codes';
import { faults } from './faults';
import { globalField, MIN_GLOBAL_OPERANDS, type GlobalKind, type GlobalRecord } from './global-fields';
import { BLOCK_TYPES } from './names';
import type { SymtabSymbol } from './symbol-table';

/** The MODULE_CODE_VERSION that LLVM writes since release 5, which moved the names of globals to the string table. */
const SUPPORTED_MODULE_VERSION = 2;
const ENTRIES_BETWEEN_CLOCK_READS = 32;
/** A longer chain of aliases is taken for a circle. */
const MAX_ALIAS_CHAIN = 16;

const GLOBAL_KINDS: Record<number, GlobalKind> = {
  [bitc.MODULE_CODE_GLOBALVAR]: 'variable',
  [bitc.MODULE_CODE_FUNCTION]: 'function',
  [bitc.MODULE_CODE_ALIAS]: 'alias',
  [bitc.MODULE_CODE_IFUNC]: 'ifunc',
};

/** The keyword for each linkage code. An obsolete code has that of the nearest linkage that LLVM still has. */
const LINKAGES =
  `external weak appending internal linkonce external external extern_weak common private weak_odr
  linkonce_odr available_externally private private external weak weak_odr linkonce linkonce_odr`.split(
    /\s+/,
  );

export interface GlobalValue extends GlobalRecord {
  linkage: string;
  isDeclaration: boolean;
  /** The function block of a function that is defined. */
  body?: BitstreamBlock;
  /** The global's entry in the symbol table, if the file has a sound one. */
  tableSymbol?: SymtabSymbol;
}

/** A string table block, which serves the modules before it. `bytes` is absent if the block cannot be read. */
export interface BitcodeStrings {
  bytes?: Uint8Array;
  isDamaged: boolean;
}

function lacksDefinition(global: GlobalRecord): boolean {
  if (global.kind === 'function') return globalField(global, 'isproto') !== 0;
  return global.kind === 'variable' && globalField(global, 'initid') === 0;
}

export class BitcodeModule {
  /** The index of a global is its value id. */
  readonly globals: GlobalValue[] = [];
  /** The value ids of the functions that should have a body, in the order of the function blocks. */
  readonly definedFunctionIds: number[] = [];
  /** The MODULE_CODE_ASM records, each after the MODULE_CODE_ASM_PROPERTY records that apply to it. */
  readonly assemblyRecords: BitstreamRecord[] = [];
  readonly comdats: BitstreamRecord[] = [];
  /** The text of the records that hold text, by record name without "MODULE_CODE_", and in file order. */
  readonly texts = new Map<string, string[]>();
  /** Where the target triple is stored. */
  tripleRecord?: ByteRange;
  /** The blocks that lie directly in the module, by block id. */
  readonly blocks = new Map<number, BitstreamBlock[]>();
  /** Whether the module's version is the one whose globals Libscope can read. */
  hasSupportedVersion = false;
  /** Whether the file is complete, and no error was found in the module's records or names. */
  isIntact = false;
  /**
   * The symbols of module-level assembly, which are known only from the symbol table. LLVM counts among them the
   * `_GLOBAL_OFFSET_TABLE_` that x86 code may come to need.
   */
  assemblySymbols?: SymtabSymbol[];
  /** By value id, the size of the arguments of each function whose name has it. The symbol table makes it needless. */
  readonly argumentBytes = new Map<number, number>();
  private readonly blockInfo: BlockInfo = new Map();
  private stringTable?: Uint8Array;
  /** Names are cut to this length. It is lowered once the names together exceed the file's limit. */
  private maxNameBytes: number = limits.textBytes;

  constructor(
    readonly source: ByteSource,
    readonly block: BitstreamBlock,
    readonly producer: string | undefined,
  ) {}

  /** If the module has several such records, the last one counts. */
  text(recordName: 'TRIPLE' | 'DATALAYOUT' | 'SOURCE_FILENAME'): string | undefined {
    return this.texts.get(recordName)?.at(-1);
  }

  get hasAssembly(): boolean {
    return this.assemblyRecords.some(({ operands }) => operands.length > 0);
  }

  /** Opens a block with the abbreviations that the module's BLOCKINFO block defines for it. */
  reader(block: BitstreamBlock): BlockReader {
    return new BlockReader(this.source, block, this.blockInfo);
  }

  /** Returns the name of a global or comdat: empty if it is unnamed, and undefined if the string table lacks it. */
  nameBytes({ operands: [offset = 0, size = 0] }: BitstreamRecord): Uint8Array | undefined {
    if (size === 0) return new Uint8Array(0);
    const { stringTable } = this;
    if (!stringTable || offset + size > stringTable.length) return undefined;
    return stringTable.subarray(offset, offset + Math.min(size, this.maxNameBytes));
  }

  /** Lists the value ids of the globals in the order of LLVM's symbol table. */
  idsInSymbolOrder(): number[] {
    const idsByKind: Record<GlobalKind, number[]> = { function: [], variable: [], alias: [], ifunc: [] };
    for (const [id, { kind }] of this.globals.entries()) idsByKind[kind].push(id);
    return idsByKind.function.concat(idsByKind.variable, idsByKind.alias, idsByKind.ifunc);
  }

  /** Returns the id of a function itself, or of the function that an alias stands for. */
  functionIdBehind(globalId: number): number | undefined {
    let id = globalId;
    for (let step = 0; step < MAX_ALIAS_CHAIN && this.globals[id]?.kind === 'alias'; step++)
      id = globalField(this.globals[id]!, 'aliasee');
    return this.globals[id]?.kind === 'function' ? id : undefined;
  }

  /** If `isCut`, the early end of the file has been reported, and whatever is missing because of it is not. */
  async read(file: InputFile, strings: BitcodeStrings | undefined, isCut: boolean): Promise<void> {
    const { block } = this;
    try {
      await this.readRecords(file, block);
      this.isIntact = !isCut;
    } catch (failure) {
      this.reportFailure(file, block, failure);
    }
    await this.assignBodies(file, block);
    this.stringTable = strings?.bytes;
    if (strings?.isDamaged) this.isIntact = false;
    await this.checkNames(file, strings);
  }

  private reportFailure(file: InputFile, block: BitstreamBlock, failure: unknown): void {
    if (!(failure instanceof Malformed)) throw failure;
    this.isIntact = false;
    // A block that runs past the end of the file has already been reported as cut short.
    if (block.offset + block.size <= file.size) file.reportMalformed(faults.invalid, failure);
  }

  private async readRecords(file: InputFile, block: BitstreamBlock): Promise<void> {
    const reader = this.reader(block);
    for (let count = 1; ; count++) {
      const entry = reader.nextEntry();
      if (!entry || !file.withinEntryLimit(count, 'entries of a module', reader.bits.offset)) return;
      if (entry.kind === 'record') {
        this.addRecord(entry);
      } else if (entry.kind === 'block') {
        if (entry.id === bitc.BLOCKINFO_BLOCK_ID)
          await readBlockInfo(this.source, entry, this.blockInfo, file.task);
        else addTo(this.blocks, entry.id, entry);
      }
      if (count % ENTRIES_BETWEEN_CLOCK_READS === 0 && file.task.due) await file.task.pause();
    }
  }

  private addRecord(record: BitstreamRecord): void {
    const { code } = record;
    const { recordNames, textStarts } = BLOCK_TYPES[bitc.MODULE_BLOCK_ID]!;
    const recordName = recordNames[code] ?? '';
    const kind = GLOBAL_KINDS[code];
    if (recordName === 'TRIPLE') this.tripleRecord = { offset: record.offset, size: record.size };
    if (code === bitc.MODULE_CODE_VERSION)
      this.hasSupportedVersion = record.operands[0] === SUPPORTED_MODULE_VERSION;
    else if (code === bitc.MODULE_CODE_COMDAT) this.comdats.push(record);
    else if (code === bitc.MODULE_CODE_ASM || code === bitc.MODULE_CODE_ASM_PROPERTY)
      this.assemblyRecords.push(record);
    else if (recordName in textStarts!) addTo(this.texts, recordName, recordText(record));
    else if (kind && this.hasSupportedVersion) this.addGlobal({ kind, record });
  }

  private addGlobal(global: GlobalRecord): void {
    const { kind, record } = global;
    if (record.operands.length < MIN_GLOBAL_OPERANDS)
      throw malformed(record.offset, `a ${kind} with too few fields`);
    const linkageCode = globalField(global, 'linkage');
    const linkage = LINKAGES[linkageCode] ?? `<unknown linkage ${linkageCode}>`;
    const isDeclaration = lacksDefinition(global);
    if (kind === 'function' && !isDeclaration) this.definedFunctionIds.push(this.globals.length);
    this.globals.push({ kind, record, linkage, isDeclaration, body: undefined, tableSymbol: undefined });
  }

  /** A function block does not name its function. The blocks are in the order of the defined functions. */
  private async assignBodies(file: InputFile, moduleBlock: BitstreamBlock): Promise<void> {
    const ids = this.definedFunctionIds;
    const bodies = this.blocks.get(bitc.FUNCTION_BLOCK_ID) ?? [];
    await file.task.each(ids.length, (index) => {
      this.globals[ids[index]!]!.body = bodies[index];
    });
    if (this.isIntact && this.hasSupportedVersion && ids.length !== bodies.length) {
      const found = `${bodies.length} bodies for ${ids.length} functions in the module`;
      this.reportFailure(file, moduleBlock, malformed(moduleBlock.offset, found));
    }
  }

  /** Counts the names against the file's limit, and reports the first global whose name is missing. */
  private async checkNames(file: InputFile, strings: BitcodeStrings | undefined): Promise<void> {
    let firstWithLostName: BitstreamRecord | undefined;
    await file.task.each(this.globals.length, (id) => {
      const { record } = this.globals[id]!;
      const name = this.nameBytes(record);
      if (!name) firstWithLostName ??= record;
      else if (!file.withinNameLimit(name.length, record.offset)) this.maxNameBytes = limits.cutNameBytes;
    });
    if (!firstWithLostName || !this.isIntact) return;
    this.isIntact = false;
    if (strings) {
      file.reportMalformed(
        faults.invalid,
        malformed(firstWithLostName.offset, 'a name outside the string table'),
      );
    } else {
      const end = this.block.offset + this.block.size;
      const message = `Expected the string table at ${hex(end)}, which has the names of the globals.`;
      file.report(faults.dataCut, end, 1, message);
    }
  }
}
