// Reads the symbol table, and maps its records onto the symbols of the object model. A symbol's index counts the
// auxiliary records before it too.
import { positionIn } from '../../core/base/binary-search';
import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import { describeSymbol, symbolNode } from '../../core/decode/object-nodes';
import { contiguousNodes, type FieldDetail } from '../../core/model/node';
import type { ObjectSymbol, Section } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import { faults } from './faults';
import type { CoffHeader } from './headers';
import { coffSourceName } from './machines';
import type { CoffSections } from './sections';
import type { CoffStrings } from './strings';
import {
  coffSymbolSize,
  IMAGE_COMDAT_SELECT_NODUPLICATES,
  IMAGE_SYM_ABSOLUTE,
  IMAGE_SYM_CLASS_EXTERNAL,
  IMAGE_SYM_CLASS_FILE,
  IMAGE_SYM_CLASS_LABEL,
  IMAGE_SYM_CLASS_SECTION,
  IMAGE_SYM_UNDEFINED,
  IMAGE_WEAK_EXTERN_ANTI_DEPENDENCY,
  IMAGE_WEAK_EXTERN_SEARCH_ALIAS,
  readCoffSymbol,
  SELECTIONS,
  type CoffSymbolContext,
  type CoffSymbolRecord,
} from './symbol-records';
import { IMPORT_POINTER_PREFIX } from './toolchain';

function definitionOf({
  StorageClass,
  SectionNumber,
  Value,
  weakExternal,
}: CoffSymbolRecord): ObjectSymbol['definition'] {
  // Compilers write a weak definition as an alias of a hidden strong one.
  if (weakExternal)
    return weakExternal.Characteristics === IMAGE_WEAK_EXTERN_SEARCH_ALIAS ? 'defined' : 'undefined';
  if (StorageClass !== IMAGE_SYM_CLASS_EXTERNAL || SectionNumber !== IMAGE_SYM_UNDEFINED) return 'defined';
  return Value === 0 ? 'undefined' : 'common';
}

function bindingOf({ StorageClass, weakExternal }: CoffSymbolRecord): ObjectSymbol['binding'] {
  if (weakExternal) return 'weak';
  return StorageClass === IMAGE_SYM_CLASS_EXTERNAL ? 'global' : 'local';
}

function isAntiDependency(record: CoffSymbolRecord | undefined): boolean {
  return record?.weakExternal?.Characteristics === IMAGE_WEAK_EXTERN_ANTI_DEPENDENCY;
}

export class CoffSymbols {
  private readonly recordSize: number;
  private readonly context: CoffSymbolContext;
  private recordCount = 0;
  /** The ascending indexes of all symbols, each of which may have auxiliary records after it. */
  private readonly indexes: number[] = [];
  /** The indexes of the symbols that `nm` lists: all but those of files and sections. */
  private readonly listedIndexes: number[] = [];
  /** The `Selection` of each COMDAT section, by section number. */
  private readonly selections = new Map<number, number>();
  /**
   * The index of the symbol that names each COMDAT, by section number. That is the first external symbol in the
   * section after the section's own symbol.
   */
  private readonly leaders = new Map<number, number>();
  /** The section that each associative COMDAT goes with, by section number. */
  private readonly associations = new Map<number, number>();

  constructor(
    private readonly file: InputFile,
    private readonly header: CoffHeader,
    private readonly sections: CoffSections,
    private readonly strings: CoffStrings,
  ) {
    this.recordSize = coffSymbolSize(header);
    const explainSection = (number: number): FieldDetail => {
      const section = sections.all[number - 1];
      return section
        ? { meaning: sections.nameOf(number - 1), link: section.record.offset }
        : { meaning: 'missing' };
    };
    this.context = { isBigObj: header.isBigObj, strings: strings.table, explainSection };
  }

  async read(): Promise<void> {
    const { file, header, recordSize } = this;
    if (header.PointerToSymbolTable === 0) return;
    const table = { offset: header.PointerToSymbolTable, size: header.NumberOfSymbols * recordSize };
    file.expectBytes(faults.cut, 'The symbol table', table.offset, table.size, header.record);
    this.recordCount = file.countRecords('symbols', table, recordSize);
    let index = 0;
    await file.task.repeat(() => {
      if (index >= this.recordCount) return false;
      index += 1 + this.scanRecord(index).NumberOfAuxSymbols;
      return true;
    });
    if (index > header.NumberOfSymbols) {
      const at = this.offsetOf(this.indexes.at(-1)!);
      file.report(
        faults.invalid,
        at,
        recordSize,
        `The symbol at ${hex(at)} has auxiliary records past the end of the symbol table.`,
      );
    }
    file.addNode({
      label: 'Symbols',
      about: 'The symbols that the file defines and refers to.',
      region: 'symbols',
      ...table,
      meaning: counted(this.indexes.length, 'symbol'),
      children: () =>
        contiguousNodes(this.indexes.length, (position) =>
          symbolNode(file, this.symbolAt(this.indexes[position]!), (cursor) =>
            readCoffSymbol(cursor, this.context),
          ),
        ),
    });
  }

  get listed(): Sequence<ObjectSymbol> {
    return sequence(this.listedIndexes.length, (position) => this.symbolAt(this.listedIndexes[position]!));
  }

  /** The target of a relocation that has this symbol index. A section's symbol stands for that section. */
  targetAt(index: number): Relocation['target'] {
    const position = positionIn(this.listedIndexes, index);
    if (position !== undefined) return { kind: 'symbol', index: position };
    if (index >= this.recordCount) return { kind: 'symbol', index };
    const isAuxiliaryRecord = positionIn(this.indexes, index) === undefined;
    if (isAuxiliaryRecord) return undefined;
    const { SectionNumber } = this.recordAt(index);
    return SectionNumber > 0 ? { kind: 'section', index: SectionNumber - 1 } : undefined;
  }

  /** What the symbol table says of the section at a position. */
  comdatOfSection(position: number): Pick<Section, 'comdat' | 'describes'> {
    const associated = this.associations.get(position + 1);
    if (associated !== undefined) return { describes: associated - 1 };
    const selection = this.selections.get(position + 1);
    if (selection === undefined || selection === IMAGE_COMDAT_SELECT_NODUPLICATES) return {};
    // GCC's COMDAT sections for unwind tables have no external symbol, and GNU ld tells them apart by their names.
    const leader = this.leaders.get(position + 1);
    return {
      comdat:
        leader === undefined ? this.sections.nameOf(position) : this.nameOf(this.recordAt(leader), leader),
    };
  }

  private offsetOf(index: number): number {
    return this.header.PointerToSymbolTable + index * this.recordSize;
  }

  private recordAt(index: number): CoffSymbolRecord {
    return readCoffSymbol(
      this.file.cursor(this.offsetOf(index), (this.recordCount - index) * this.recordSize),
      this.context,
    );
  }

  /** Reports a name or section that does not exist, and notes whether the symbol is listed or names a COMDAT. */
  private scanRecord(index: number): CoffSymbolRecord {
    const { file, header } = this;
    const at = this.offsetOf(index);
    const record = this.recordAt(index);
    const { Name, SectionNumber, StorageClass, Selection } = record;
    const nameOffsetField = at + 4;
    const sectionNumberField = at + 12;
    if (typeof Name === 'number') this.strings.check(Name, nameOffsetField);
    if (SectionNumber > header.NumberOfSections) {
      const message = `Expected a section up to ${header.NumberOfSections} at ${hex(sectionNumberField)}, found ${SectionNumber}.`;
      file.report(faults.invalid, sectionNumberField, 2, message);
    }
    this.indexes.push(index);
    if (record.associatedSection) this.associations.set(SectionNumber, record.associatedSection);
    if (Selection) this.selections.set(SectionNumber, Selection);
    else if (
      StorageClass === IMAGE_SYM_CLASS_EXTERNAL &&
      this.selections.has(SectionNumber) &&
      !this.leaders.has(SectionNumber)
    )
      this.leaders.set(SectionNumber, index);
    if (StorageClass !== IMAGE_SYM_CLASS_FILE && Selection === undefined) this.listedIndexes.push(index);
    return record;
  }

  private nameOf({ Name }: CoffSymbolRecord, index: number): string {
    return typeof Name === 'string' ? Name : (this.strings.table?.at(Name) ?? `symbol ${index}`);
  }

  private kindOf(
    { StorageClass, isFunction, Selection, SectionNumber }: CoffSymbolRecord,
    name: string,
    section: number | undefined,
  ): string {
    if (StorageClass === IMAGE_SYM_CLASS_FILE) return 'file';
    if (StorageClass === IMAGE_SYM_CLASS_SECTION || Selection !== undefined) return 'section';
    if (section === undefined) return SectionNumber === IMAGE_SYM_UNDEFINED ? 'alias' : 'constant';
    if (isFunction) return 'function';
    if (name.startsWith(IMPORT_POINTER_PREFIX)) return 'import pointer';
    if (
      StorageClass === IMAGE_SYM_CLASS_LABEL ||
      (StorageClass !== IMAGE_SYM_CLASS_EXTERNAL && /^[$.]/.test(name))
    )
      return 'label';
    if (this.sections.nameOf(section).startsWith('.tls')) return 'thread-local';
    return this.sections.kindOf(section) === 'code' ? 'function' : 'data';
  }

  private symbolAt(index: number): ObjectSymbol {
    const record = this.recordAt(index);
    const { NumberOfAuxSymbols, weakExternal, fileName } = record;
    const name = this.nameOf(record, index);
    const definition = definitionOf(record);
    const standIn =
      weakExternal && positionIn(this.indexes, weakExternal.TagIndex) !== undefined
        ? this.recordAt(weakExternal.TagIndex)
        : undefined;
    // A weak definition takes its section and value from the symbol that stands in for it.
    const placed = definition === 'defined' && standIn ? standIn : record;
    const section = this.sections.all[placed.SectionNumber - 1] ? placed.SectionNumber - 1 : undefined;
    const symbol: ObjectSymbol = {
      name,
      sourceName: coffSourceName(this.header.Machine, name),
      kind: definition === 'defined' ? this.kindOf(placed, name, section) : definition,
      record: {
        offset: this.offsetOf(index),
        size: Math.min(1 + NumberOfAuxSymbols, this.recordCount - index) * this.recordSize,
      },
      definition,
      binding: bindingOf(record),
      section,
      value: BigInt(placed.Value),
      sectionOffset: section === undefined ? undefined : placed.Value,
      size: definition === 'common' ? record.Value : undefined,
    };
    const selection = this.selections.get(placed.SectionNumber);
    const inSection = section === undefined ? '' : ` in ${this.sections.nameOf(section)}`;
    const notes = [
      describeSymbol(symbol, `at ${hex(placed.Value)}${inSection}`),
      selection && `COMDAT (${SELECTIONS[selection] ?? 'unknown'})`,
      standIn && `by default ${this.nameOf(standIn, weakExternal!.TagIndex)}`,
    ];
    return {
      ...symbol,
      documentation: fileName ?? notes.filter(Boolean).join(', '),
      // ARM64EC code calls "f" through the chain "f", "#f", exit thunk. A linker follows only one such link, so some
      // object must define "f" or "#f".
      mustResolve: isAntiDependency(record) && isAntiDependency(standIn),
      fallback:
        standIn && definition === 'undefined' ? this.nameOf(standIn, weakExternal!.TagIndex) : undefined,
      isAbsolute: placed.SectionNumber === IMAGE_SYM_ABSOLUTE,
      comdat: this.comdatOf(placed.SectionNumber, index, name),
    };
  }

  /** The name of the COMDAT that a section is. The symbol that asks gives its own index and name, to save a read. */
  private comdatOf(sectionNumber: number, index: number, name: string): string | undefined {
    // The linker does not pick among such sections, but reports them as duplicates.
    if (this.selections.get(sectionNumber) === IMAGE_COMDAT_SELECT_NODUPLICATES) return undefined;
    const leader = this.leaders.get(sectionNumber);
    if (leader === undefined) return undefined;
    return leader === index ? name : this.nameOf(this.recordAt(leader), leader);
  }
}
