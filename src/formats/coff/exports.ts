// Reads the names that a DLL exports, as in "The .edata Section" of the PE Format. MinGW's linkers take a DLL in place
// of its import library.
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import type { DynamicInterface, DynamicSymbol } from '../../core/model/object';
import type { CoffHeader } from './headers';
import { readOptionalHeader } from './image';
import { coffArchitecture } from './machines';
import type { CoffSections } from './sections';
import { coffToolchain, IMPORT_POINTER_PREFIX } from './toolchain';

/** Where `NumberOfNames` is in the export directory table. `AddressOfFunctions` and `AddressOfNames` follow it. */
const NUMBER_OF_NAMES_OFFSET = 24;

async function readNames(
  file: InputFile,
  { record, SizeOfOptionalHeader, Machine }: CoffHeader,
  sections: CoffSections,
): Promise<DynamicSymbol[]> {
  const { symbolPrefix } = coffToolchain(coffArchitecture(Machine).processor);
  const symbols: DynamicSymbol[] = [];

  function cursorAt(address: number): Cursor {
    const section = sections.all.find(
      ({ VirtualAddress, SizeOfRawData }) =>
        address >= VirtualAddress && address < VirtualAddress + SizeOfRawData,
    );
    if (!section) throw new Malformed(record.offset, 1, 'The export table lies outside the sections.');
    return file.cursor(section.PointerToRawData + address - section.VirtualAddress);
  }

  const { exports } = readOptionalHeader(file.cursor(record.offset + record.size, SizeOfOptionalHeader));
  if (exports?.size) {
    const directory = cursorAt(exports.offset + NUMBER_OF_NAMES_OFFSET);
    // Ordinals have 16 bits, so no DLL has more names than that.
    const count = Math.min(directory.u32('Name count', ''), 0x10000);
    directory.u32('Addresses', '');
    const namesAddress = directory.u32('Names', '');
    await file.task.each(count, (index) => {
      const cursor = cursorAt(cursorAt(namesAddress + 4 * index).u32('Name', ''));
      const { offset } = cursor;
      const name = symbolPrefix + cursor.cString('Name', '', undefined, limits.memberNameBytes);
      const nameRecord = { offset, size: cursor.offset - offset };
      for (const alias of [name, IMPORT_POINTER_PREFIX + name])
        symbols.push({
          name: alias,
          kind: 'symbol',
          definition: 'defined',
          binding: 'global',
          record: nameRecord,
        });
    });
  }
  return symbols;
}

export async function readExports(
  file: InputFile,
  header: CoffHeader,
  sections: CoffSections,
): Promise<DynamicInterface> {
  try {
    return { needed: [], runPaths: [], symbols: await readNames(file, header, sections) };
  } catch (failure) {
    if (!(failure instanceof Malformed)) throw failure;
    return { needed: [], runPaths: [], symbols: [], damage: failure.message };
  }
}
