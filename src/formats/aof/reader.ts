// Walks the chunks of an AOF object, checks them against each other, and outlines them.
import { once } from '../../core/base/once';
import { onceFinished } from '../../core/base/once-finished';
import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { symbolNode } from '../../core/decode/object-nodes';
import { StringTable } from '../../core/decode/string-table';
import type { Architecture } from '../../core/model/architecture';
import { contiguousNodes, type FieldDetail, type Node, type NodeList } from '../../core/model/node';
import type { ObjectFile, ObjectSymbol } from '../../core/model/object';
import { PROCESSORS } from '../../core/model/processor';
import { pad4, type Chunk, type ChunkTable } from '../chunk-file/table';
import { AreaChunk, type Area } from './areas';
import { areaFlags, areaKind } from './attributes';
import { readDebugInfo } from './debug-info';
import { faults } from './faults';
import {
  AREA_HEADER_SIZE,
  ENTRY_AREA_OFFSET,
  OBJECT_HEADER_SIZE,
  readAreaHeader,
  readObjectHeader,
  readSymbol,
  RELOCATABLE,
  SYMBOL_SIZE,
  VERSION_OFFSET,
  VERSIONS,
  type AofHeader,
  type AofSymbolRecord,
} from './records';
import { AREA_NAME_BYTES, directivesIn, symbolMapper } from './symbols';
import { aofToolchain } from './toolchain';

/** OBJ_STRT starts with its own length, so no name has a smaller offset than this. */
const STRT_LENGTH_SIZE = 4;
const MAX_IDENTIFICATION_BYTES = 1024;

const loadFacts = once(() => import('./facts'));

export function architecture(littleEndian: boolean): Architecture {
  return { processor: PROCESSORS.arm, bits: 32, littleEndian };
}

export class AofReader {
  private strings = new StringTable(new Uint8Array(0), 0);
  /** Whether the end of the file took some strings. A missing name is then no fault of its own. */
  private stringsAreCut = false;

  constructor(
    private readonly file: InputFile,
    private readonly table: ChunkTable,
  ) {}

  async decode(): Promise<void> {
    const { file, table } = this;
    await table.checkPlacement((chunk) => (chunk.id === 'OBJ_AREA' ? faults.dataCut : faults.cut));
    await this.readStrings();
    const headChunk = this.table.require('OBJ_HEAD', faults.invalid);
    const header = headChunk && this.readHeader(headChunk);
    file.byteOrderProperty();
    file.property('machine', 'Machine', PROCESSORS.arm.name);
    await this.readIdentification();
    if (!headChunk || !header) return;

    const areas = await this.readAreaHeaders(headChunk, header);
    file.property('areas', 'Areas', header.areaCount);
    file.property(
      'relocations',
      'Relocations',
      areas.reduce((sum, area) => sum + area.relocationCount, 0),
    );
    const symbols = await this.readSymbols(header, areas);
    const chunk = table.require('OBJ_AREA', faults.invalid);
    // Where the areas lie in OBJ_AREA can be worked out only if every area header was read.
    const isPlaced = chunk !== undefined && areas.length === header.areaCount;
    const contents = new AreaChunk(file, areas, header.version, isPlaced ? chunk : undefined);
    const object: ObjectFile = {
      architecture: architecture(file.littleEndian),
      sections: contents.sections,
      symbols,
      toolchain: aofToolchain,
      entrySection: header.entryArea > 0 ? header.entryArea - 1 : undefined,
      directives: () => directivesIn(symbols),
    };
    if (areas.some(({ attributes }) => areaKind(attributes) === 'debug'))
      object.debugInfo = onceFinished((task) => readDebugInfo(file, object, task));
    file.setObject(object);
    file.buildFacts = async (task) =>
      (await loadFacts()).aofFacts(file, { header: headChunk, identification: table.find('OBJ_IDFN') }, task);
    if (!chunk) return;
    const children = isPlaced ? (): NodeList => contents.nodes() : undefined;
    table.described.set(chunk, { about: 'The bytes of each area, followed by its relocations.', children });
    if (isPlaced) await contents.check(header.symbolCount);
  }

  private readonly explainName = (offset: number): FieldDetail => this.strings.explain(offset);

  /** How many of the `count` records at `start` of a chunk the file has. Reports a chunk that is too small for them. */
  private countRecords(chunk: Chunk, start: number, count: number, size: number, what: string): number {
    if (start + count * size > chunk.size) {
      const message = `The header counts ${counted(count, what)}, but ${chunk.id} at ${hex(chunk.offset)} has only ${counted(chunk.size, 'byte')}.`;
      this.file.report(faults.invalid, chunk.offset, chunk.size, message);
    }
    const room = this.file.available(chunk.offset, chunk.size) - start;
    const present = Math.max(0, Math.min(count, Math.floor(room / size)));
    return this.file.withinEntryLimit(present, `${what}s`, chunk.offset) ? present : 0;
  }

  private checkName(nameOffset: number, fieldOffset: number): void {
    const isValid = nameOffset >= STRT_LENGTH_SIZE && this.strings.checkReference(nameOffset, this.file);
    if (isValid || this.stringsAreCut) return;
    StringTable.reportMissing(this.file, faults.invalid, fieldOffset, nameOffset);
  }

  private async readStrings(): Promise<void> {
    const { file } = this;
    const chunk = this.table.find('OBJ_STRT');
    this.stringsAreCut = !this.table.isWhole;
    if (!chunk) return;
    const bytes = (await file.readTable('OBJ_STRT', chunk.offset, chunk.size)) ?? new Uint8Array(0);
    this.strings = new StringTable(bytes, chunk.offset, latin1);
    this.stringsAreCut = bytes.length < chunk.size;
    const about = 'The names of areas and symbols.';
    const readLength = (cursor: Cursor): number =>
      cursor.u32('Length', 'The size of the table, this word included.');
    const children = (): Node[] => [
      ...file.fields(chunk.offset, STRT_LENGTH_SIZE, readLength),
      this.strings.node('Strings', about, STRT_LENGTH_SIZE),
    ];
    this.table.described.set(chunk, { about, region: 'symbols', children });
    const length = bytes.length >= STRT_LENGTH_SIZE ? readLength(file.cursor(chunk.offset)) : chunk.size;
    // Most compilers leave the padding at the end of the chunk out of the length.
    if (length !== chunk.size && pad4(length) !== chunk.size) {
      file.report(
        faults.stringLength,
        chunk.offset,
        STRT_LENGTH_SIZE,
        `Expected the string table length ${chunk.size} at ${hex(chunk.offset)}, found ${length}.`,
      );
    }
  }

  private async readIdentification(): Promise<void> {
    const chunk = this.table.find('OBJ_IDFN');
    if (!chunk) return;
    const bytes = await this.file.readTable(
      'OBJ_IDFN',
      chunk.offset,
      Math.min(chunk.size, MAX_IDENTIFICATION_BYTES),
    );
    const value = latin1(bytes!).split('\0', 1)[0]!.trim();
    this.file.property('compiler', 'Producer', value || undefined);
    this.table.described.set(chunk, {
      about: 'Names the compiler or assembler that wrote the object.',
      region: 'header',
      value,
    });
  }

  private readHeader(chunk: Chunk): AofHeader | undefined {
    const { file } = this;
    const { offset } = chunk;
    const fault = file.available(offset, chunk.size) < chunk.size ? faults.cut : faults.invalid;
    const children = (): Node[] => file.fields(offset, chunk.size, readObjectHeader);
    this.table.described.set(chunk, {
      about: 'The version and counts, and a header for each area.',
      region: 'header',
      children,
    });
    const header = file.attempt(fault, () => readObjectHeader(file.cursor(offset, chunk.size)));
    if (!header) return undefined;
    const { type, version, areaCount, entryArea } = header;
    file.property('version', 'Version', version);
    if (type !== RELOCATABLE)
      file.report(
        faults.wrongMagic,
        offset,
        4,
        `Expected the object type ${hex(RELOCATABLE)} at ${hex(offset)}, found ${hex(type)}.`,
      );
    if (!VERSIONS.includes(version))
      file.report(
        faults.version,
        offset + VERSION_OFFSET,
        4,
        `Expected one of the versions ${VERSIONS.join(', ')} at ${hex(offset + VERSION_OFFSET)}, found ${version}.`,
      );
    if (entryArea > areaCount)
      file.report(
        faults.invalid,
        offset + ENTRY_AREA_OFFSET,
        4,
        `The entry point at ${hex(offset + ENTRY_AREA_OFFSET)} is in area ${entryArea}; the object has ${areaCount}.`,
      );
    return header;
  }

  private async readAreaHeaders(chunk: Chunk, { version, areaCount }: AofHeader): Promise<Area[]> {
    const { file, explainName } = this;
    const areas: Area[] = [];
    const cursor = file.cursor(chunk.offset + OBJECT_HEADER_SIZE);
    const count = this.countRecords(chunk, OBJECT_HEADER_SIZE, areaCount, AREA_HEADER_SIZE, 'area');
    await file.task.each(count, (index) => {
      const headerOffset = cursor.offset;
      const header = readAreaHeader(cursor, version, explainName);
      this.checkName(header.nameOffset, headerOffset);
      areas.push({
        ...header,
        headerOffset,
        name: this.strings.at(header.nameOffset, AREA_NAME_BYTES) ?? `area ${index}`,
      });
    });
    const headers: Node = {
      label: 'Area headers',
      about: 'The name, attributes and size of each area.',
      region: 'directory',
      offset: chunk.offset + OBJECT_HEADER_SIZE,
      size: areas.length * AREA_HEADER_SIZE,
      meaning: counted(areas.length, 'area'),
      children: () =>
        contiguousNodes(areas.length, (index) => {
          const { name, attributes, headerOffset } = areas[index]!;
          const heading = {
            label: name,
            about: 'Describes one area.',
            meaning: areaFlags(attributes, version).join(', '),
          };
          return file.node(heading, headerOffset, AREA_HEADER_SIZE, (cursor) =>
            readAreaHeader(cursor, version, explainName),
          );
        }),
    };
    this.table.described.get(chunk)!.children = () => [
      ...file.fields(chunk.offset, OBJECT_HEADER_SIZE, readObjectHeader),
      ...(areas.length ? [headers] : []),
    ];
    return areas;
  }

  private async readSymbols(
    { symbolCount, version }: AofHeader,
    areas: Area[],
  ): Promise<Sequence<ObjectSymbol>> {
    const { file, explainName, strings } = this;
    const chunk =
      symbolCount > 0 ? this.table.require('OBJ_SYMT', faults.invalid) : this.table.find('OBJ_SYMT');
    if (!chunk) return [];
    const count = this.countRecords(chunk, 0, symbolCount, SYMBOL_SIZE, 'symbol');
    const offsetOf = (index: number): number => chunk.offset + index * SYMBOL_SIZE;
    const read = (cursor: Cursor): AofSymbolRecord => readSymbol(cursor, explainName);
    const recordAt = (index: number): AofSymbolRecord => read(file.cursor(offsetOf(index)));
    await file.task.each(count, (index) => this.checkName(recordAt(index).nameOffset, offsetOf(index)));

    const toSymbol = symbolMapper(strings, areas, version);
    const symbols = sequence(count, (index) => toSymbol(recordAt(index), index, offsetOf(index)));
    this.table.described.set(chunk, {
      about: 'The symbols that the object defines and refers to.',
      region: 'symbols',
      meaning: counted(count, 'symbol'),
      children: () => contiguousNodes(count, (index) => symbolNode(file, symbols.at(index)!, read)),
    });
    return symbols;
  }
}
