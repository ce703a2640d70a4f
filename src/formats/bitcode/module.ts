import { addTo } from '../../core/base/sequence';
import { hex } from '../../core/base/text';
import type { ByteSource } from '../../core/bytes/source';
import { Malformed } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import { damage } from './bit-reader';
import { BlockReader, readBlockInfo, recordText, type BitRecord, type Block, type BlockInfo } from './blocks';
import { faults } from './faults';
import { BLOCK, BLOCK_TYPES } from './names';

/** From this version of the module's layout on, which came with LLVM 5, names are in the string table. */
const FIRST_READ_LAYOUT = 2;

const GLOBAL_KINDS: Record<string, GlobalValue['kind']> = {
  GLOBALVAR: 'variable',
  FUNCTION: 'function',
  ALIAS: 'alias',
  IFUNC: 'ifunc',
};

/** Each old code stands for the nearest of today's. */
const LINKAGES =
  `external weak appending internal linkonce external external extern_weak common private weak_odr
  linkonce_odr available_externally private private external weak weak_odr linkonce linkonce_odr`.split(
    /\s+/,
  );

/** Every such record starts with its name's place, a type, and two more fields before the linkage. */
export interface GlobalValue {
  kind: 'variable' | 'function' | 'alias' | 'ifunc';
  record: BitRecord;
  linkage: string;
  isDeclaration: boolean;
  body?: Block;
}

/** What a module's own records tell. The blocks inside it are only located. */
export class BitcodeModule {
  readonly info: BlockInfo = new Map();
  /** In the order of their value numbers. */
  readonly globals: GlobalValue[] = [];
  /** The value numbers of the functions that should have a body, in the order of the bodies. */
  readonly definedFunctions: number[] = [];
  readonly comdats: BitRecord[] = [];
  /** The records that hold text, by their name. */
  readonly texts = new Map<string, string[]>();
  readonly blocks = new Map<number, Block[]>();
  /** Whether it has the layout that Libscope reads. */
  isReadable = false;
  isWhole = false;
  private strings?: Uint8Array;
  private longestName: number = limits.textBytes;

  constructor(
    readonly source: ByteSource,
    readonly producer: string | undefined,
  ) {}

  text(record: 'TRIPLE' | 'DATALAYOUT' | 'SOURCE_FILENAME' | 'ASM'): string | undefined {
    return this.texts.get(record)?.at(-1);
  }

  reader(block: Block): BlockReader {
    return new BlockReader(this.source, block, this.info);
  }

  /** The name of a global or comdat. Undefined where the string table has none. */
  nameBytes({ operands: [offset = 0, size = 0] }: BitRecord): Uint8Array | undefined {
    if (size === 0) return new Uint8Array(0);
    if (offset + size > (this.strings?.length ?? 0)) return undefined;
    return this.strings!.subarray(offset, offset + Math.min(size, this.longestName));
  }

  /** `isCut` tells that the end of the file has been reported. */
  async read(file: InputFile, block: Block, strings: Block | undefined, isCut: boolean): Promise<void> {
    try {
      await this.readRecords(file, block);
      this.isWhole = !isCut;
    } catch (failure) {
      this.complain(file, block, failure);
    }
    const defined = this.definedFunctions;
    const bodies = this.blocks.get(BLOCK.function) ?? [];
    await file.task.each(defined.length, (index) => (this.globals[defined[index]!]!.body = bodies[index]));
    if (this.isWhole && this.isReadable && defined.length !== bodies.length)
      this.complain(
        file,
        block,
        damage(block.offset, `${bodies.length} bodies for ${defined.length} functions in the module`),
      );
    try {
      if (strings) await this.readStrings(file, strings);
    } catch (failure) {
      this.complain(file, strings!, failure);
    }
    await this.checkNames(file, block.offset + block.size, strings !== undefined);
  }

  private complain(file: InputFile, block: Block, failure: unknown): void {
    if (!(failure instanceof Malformed)) throw failure;
    this.isWhole = false;
    if (block.offset + block.size <= file.size) file.reportMalformed(faults.invalid, failure);
  }

  private async readRecords(file: InputFile, block: Block): Promise<void> {
    const reader = this.reader(block);
    let count = 0;
    for (let entry; (entry = reader.nextEntry());) {
      if (!file.withinEntryLimit(++count, 'entries of a module', reader.bits.offset)) return;
      if (entry.kind === 'record') this.accept(entry);
      else if (entry.kind === 'block' && entry.id === BLOCK.info)
        await readBlockInfo(this.source, entry, this.info, file.task);
      else if (entry.kind === 'block') addTo(this.blocks, entry.id, entry);
      if (count % 32 === 0 && file.task.due) await file.task.pause();
    }
  }

  private accept(record: BitRecord): void {
    const { records, texts } = BLOCK_TYPES[BLOCK.module]!;
    const name = records[record.code] ?? '';
    const { operands } = record;
    if (name === 'VERSION') this.isReadable = operands[0] === FIRST_READ_LAYOUT;
    else if (name in texts!) addTo(this.texts, name, recordText(record));
    else if (name === 'COMDAT') this.comdats.push(record);
    const kind = GLOBAL_KINDS[name];
    if (!kind || !this.isReadable) return;
    if (operands.length < 6) throw damage(record.offset, `a ${kind} with too few fields`);
    const isDeclaration = kind === 'function' ? operands[4] !== 0 : kind === 'variable' && operands[4] === 0;
    if (kind === 'function' && !isDeclaration) this.definedFunctions.push(this.globals.length);
    this.globals.push({
      kind,
      record,
      linkage: LINKAGES[operands[5]!] ?? `<unknown linkage ${operands[5]}>`,
      isDeclaration,
    });
  }

  private async readStrings(file: InputFile, block: Block): Promise<void> {
    const reader = this.reader(block);
    let blob: BitRecord['blob'];
    await file.task.repeat(() => reader.step((record) => (blob = record.blob)) && !blob);
    if (blob) this.strings = await file.readTable('The string table', blob.offset, blob.size);
  }

  private async checkNames(file: InputFile, end: number, hasTable: boolean): Promise<void> {
    let lost: BitRecord | undefined;
    await file.task.each(this.globals.length, (index) => {
      const { record } = this.globals[index]!;
      const name = this.nameBytes(record);
      if (!name) lost ??= record;
      else if (!file.withinNameLimit(name.length, record.offset)) this.longestName = limits.cutNameBytes;
    });
    if (!lost || !this.isWhole) return;
    this.isWhole = false;
    if (hasTable)
      file.reportMalformed(faults.invalid, damage(lost.offset, 'a name outside the string table'));
    else
      file.report(
        faults.dataCut,
        end,
        1,
        `Expected the string table at ${hex(end)}, which has the names of the globals.`,
      );
  }
}
