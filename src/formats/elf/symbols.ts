import { sequence } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import type { StringTable } from '../../core/decode/string-table';
import { contiguousNodes, type Detail, type Node, type NodeList } from '../../core/model/node';
import type { LibrarySymbol } from '../../core/model/symbol';
import { faults } from './faults';
import {
  BINDINGS,
  readRelocation,
  readSymbol,
  recordSizes,
  SECTION,
  SPECIAL_SECTIONS,
  SYMBOL_TYPES,
  type SectionHeader,
  type SymbolRecord,
} from './records';

const [SECTION_SYMBOL, FILE_SYMBOL] = [3, 4];

/** A symbol table section, and the relocations that refer to it. */
export class SymbolTable {
  private readonly recordSize: number;
  private readonly count: number;

  constructor(
    private readonly file: InputFile,
    private readonly wide: boolean,
    readonly section: SectionHeader,
    private readonly names: StringTable | undefined,
    private readonly sectionAt: (index: number) => Detail,
  ) {
    this.recordSize = recordSizes(wide).symbol;
    this.count = Math.floor(file.available(section.offset, section.size) / this.recordSize);
  }

  /** Lists what `nm` does: the null symbol and those of files and sections are only in the outline. */
  async publish(): Promise<void> {
    const { file, names } = this;
    const listed: number[] = [];
    await file.task.each(
      file.withinEntryLimit(this.count, 'symbols', this.section.offset) ? this.count : 0,
      (index) => {
        const offset = this.offsetOf(index);
        const { nameOffset, type } = this.read(file.cursor(offset));
        if (names && nameOffset !== 0 && !names.checkReference(nameOffset, file)) {
          file.report(
            faults.invalid,
            offset,
            4,
            `Expected the offset of a name at ${hex(offset)}, found ${nameOffset}, which is outside the string table.`,
          );
        }
        if (index > 0 && type !== SECTION_SYMBOL && type !== FILE_SYMBOL) listed.push(index);
      },
    );
    file.contents.symbols = sequence(listed.length, (position) => this.symbolAt(listed[position]!));
  }

  nodes(): NodeList {
    return contiguousNodes(this.count, (index) => {
      const { name, documentation, offset, size } = this.symbolAt(index);
      return this.file.node(
        { label: name || `Symbol ${index}`, about: 'One symbol.', meaning: documentation },
        offset,
        size,
        this.read,
      );
    });
  }

  relocationNodes(section: SectionHeader): NodeList {
    const { file, wide } = this;
    const hasAddend = section.type === SECTION.relocationsWithAddend;
    const size = recordSizes(wide).word * (hasAddend ? 3 : 2);
    const read = (c: Cursor): ReturnType<typeof readRelocation> => readRelocation(c, wide, hasAddend);
    return contiguousNodes(Math.floor(file.available(section.offset, section.size) / size), (index): Node => {
      const at = section.offset + index * size;
      const { offset, symbol, type } = read(file.cursor(at));
      const target = symbol > 0 && symbol < this.count ? this.symbolAt(symbol) : undefined;
      const about = 'Tells the linker to patch one field with the address of a symbol.';
      return file.node(
        {
          label: `At ${hex(offset)}`,
          about,
          value: target?.name,
          meaning: `type ${type}`,
          link: target?.offset,
        },
        at,
        size,
        read,
      );
    });
  }

  private readonly nameAt = (offset: number): Detail => this.names?.explain(offset) ?? {};

  private readonly placeOf = (index: number): Detail =>
    SPECIAL_SECTIONS[index] ? { meaning: SPECIAL_SECTIONS[index] } : this.sectionAt(index);

  private readonly read = (c: Cursor): SymbolRecord => readSymbol(c, this.wide, this.nameAt, this.placeOf);

  private offsetOf(index: number): number {
    return this.section.offset + index * this.recordSize;
  }

  private symbolAt(index: number): LibrarySymbol {
    const offset = this.offsetOf(index);
    const { nameOffset, binding, type, section, value, size } = this.read(this.file.cursor(offset));
    const place = this.placeOf(section).meaning ?? '?';
    const kind = SYMBOL_TYPES[type] ?? 'symbol';
    const scope = BINDINGS[binding] ?? 'unknown';
    return {
      name: type === SECTION_SYMBOL ? place : (this.names?.at(nameOffset) ?? ''),
      kind: section === 0 ? 'undefined' : kind,
      binding: section === 0 ? 'undefined' : binding === 0 ? 'local' : 'global',
      documentation:
        section === 0
          ? `${scope} reference`
          : `${scope} ${kind}, ${counted(size, 'byte')} at ${hex(value)} in ${place}`,
      offset,
      size: this.recordSize,
    };
  }
}
