// Reads what a linker needs of a shared library: the entries of SHT_DYNAMIC that name files, and SHT_DYNSYM.
import { sequence, type Sequence } from '../../core/base/sequence';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import type { DynamicInterface, DynamicSymbol } from '../../core/model/object';
import {
  SHN_UNDEF,
  SHT_DYNAMIC,
  SHT_DYNSYM,
  SHT_GNU_HASH,
  STT_NOTYPE,
  STT_TLS,
  SYMBOL_TYPES,
} from './constants';
import { readGnuHash } from './gnu-hash';
import { symbolRecordAt } from './record-tables';
import { contentsOf, recordSizes, type ElfHeader } from './records';
import type { ElfSectionTable } from './sections';
import { bindingOf, definitionOf } from './symbol-meanings';
import { readVersions } from './versions';

const DT_NULL = 0;
const DT_NEEDED = 1;
const DT_SONAME = 14;
const DT_RPATH = 15;
const DT_RUNPATH = 29;
const DT_FLAGS_1 = 0x6ffffffb;
const DF_1_PIE = 0x08000000;
/** Real files have a few dozen entries. */
const MAX_ENTRIES = 4096;

async function readSymbols(
  file: InputFile,
  { is64Bit }: ElfHeader,
  sections: ElfSectionTable,
): Promise<Sequence<DynamicSymbol>> {
  const table = sections.headers.find(({ sh_type }) => sh_type === SHT_DYNSYM);
  const names = table && (await sections.stringsIn(table.sh_link));
  if (!table || !names) return [];
  const versionAt = await readVersions(file, sections, table);
  const size = recordSizes(is64Bit).symbol;
  return sequence(file.countRecords('symbols', contentsOf(table), size), (index) => {
    const offset = table.sh_offset + index * size;
    const { st_name, st_shndx, binding, type } = symbolRecordAt(
      file,
      is64Bit,
      file.buffer.load(offset, size),
    );
    return {
      name: names.at(st_name, limits.memberNameBytes) ?? '',
      kind: SYMBOL_TYPES[type] ?? 'symbol',
      definition: definitionOf(st_shndx),
      binding: bindingOf(binding),
      version: versionAt?.(index, st_shndx !== SHN_UNDEF),
      isThreadLocal: type === STT_NOTYPE ? undefined : type === STT_TLS,
      record: { offset, size },
    };
  });
}

/** Some linkers enter undefined symbols in the table too. It is of no use then, since a link must find all of those. */
async function readHashTable(
  file: InputFile,
  { is64Bit }: ElfHeader,
  { headers }: ElfSectionTable,
  symbolCount: number,
): Promise<DynamicInterface['hashTable']> {
  const section = headers.find(({ sh_type }) => sh_type === SHT_GNU_HASH);
  const symbols = headers.find(({ sh_type }) => sh_type === SHT_DYNSYM);
  const table = section && symbols && (await readGnuHash(file, section, is64Bit, symbolCount));
  if (!table) return undefined;
  const size = recordSizes(is64Bit).symbol;
  const st_shndxOffset = is64Bit ? 6 : 14;
  const records = await file.readTable('The dynamic symbols', symbols.sh_offset, symbolCount * size);
  if (!records) return undefined;
  for (let at = table.symoffset * size + st_shndxOffset; at < records.length; at += size)
    if (records[at] === SHN_UNDEF && records[at + 1] === SHN_UNDEF) return undefined;
  return { firstPosition: table.symoffset, candidatesFor: (name) => table.candidatesFor(name) };
}

export async function readDynamicInterface(
  file: InputFile,
  header: ElfHeader,
  sections: ElfSectionTable,
): Promise<DynamicInterface> {
  const found: DynamicInterface = {
    needed: [],
    runPaths: [],
    symbols: await readSymbols(file, header, sections),
  };
  found.hashTable = await readHashTable(file, header, sections, found.symbols.length);
  const table = sections.headers.find(({ sh_type }) => sh_type === SHT_DYNAMIC);
  if (!table) return found;
  const strings = await sections.stringsIn(table.sh_link);
  const { is64Bit } = header;
  const cursor = file.cursor(table.sh_offset, table.sh_size);
  const entrySize = 2 * recordSizes(is64Bit).address;
  for (let count = 0; count < MAX_ENTRIES && cursor.left >= entrySize; count++) {
    const d_tag = cursor.word(is64Bit, 'Tag', '');
    const d_val = cursor.word(is64Bit, 'Value', '');
    const text = (): string => strings?.at(d_val, limits.memberNameBytes) ?? '';
    if (d_tag === DT_NULL) break;
    if (d_tag === DT_NEEDED) found.needed.push(text());
    else if (d_tag === DT_SONAME) found.soname = text();
    else if (d_tag === DT_RPATH || d_tag === DT_RUNPATH) found.runPaths.push(...text().split(':'));
    else if (d_tag === DT_FLAGS_1) found.isProgram = (d_val & DF_1_PIE) !== 0;
  }
  return found;
}
