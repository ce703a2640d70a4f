// Tells whether an object can go into a shared library, by looking for a relocation that a linker refuses there.
import type { Task } from '../../core/base/task';
import { quote } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { BuildFact } from '../../core/model/build';
import type { ObjectFile } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import {
  KNOWN_MACHINES,
  RELOCATION_SECTION_TYPES,
  SHF_ALLOC,
  SHF_WRITE,
  SHN_ABS,
  STB_LOCAL,
} from './constants';
import type { ElfHeader, ElfSectionHeader } from './records';
import type { ElfRelocationType } from './relocation-types';
import type { ElfRelocationTables } from './relocations';
import type { ElfSymbolTable } from './symbols';

const STV_DEFAULT = 0;
const RECORDS_PER_READ = 2048;
/** The linker defines these within each image, whatever visibility a reference states. */
const IMAGE_OWN_SYMBOLS = /^(?:_GLOBAL_OFFSET_TABLE_|_DYNAMIC|__ehdr_start|__dso_handle)$/;

/** Why a relocation cannot be in a shared library, as the end of a sentence that starts with the relocation. */
const OBSTACLES = {
  fixedAddress: 'needs a fixed address',
  preemptible: 'assumes that the symbol is in the same image, which a shared library may not',
  mainProgram: 'works only for the thread-local variables of the main program',
  textRelocation:
    'makes the loader patch a read-only section, which lld refuses, and GNU ld allows only without -z text',
};

export interface RelocatableElf {
  header: ElfHeader;
  sections: ElfSectionHeader[];
  symbols?: ElfSymbolTable;
  relocations?: ElfRelocationTables;
}

/** Whether another image's definition may take the place of a symbol's when a shared library is loaded. */
function isPreemptible(symbols: ElfSymbolTable, index: number): boolean {
  const { binding, visibility } = symbols.recordAt(index);
  return (
    binding !== STB_LOCAL && visibility === STV_DEFAULT && !IMAGE_OWN_SYMBOLS.test(symbols.nameAt(index))
  );
}

function obstacleOf(
  { demand, kind }: ElfRelocationType,
  symbolIndex: number,
  symbols: ElfSymbolTable,
  { sh_flags }: ElfSectionHeader,
): string | undefined {
  if (demand === 'main program') return OBSTACLES.mainProgram;
  if (!demand || (demand === 'loader' && sh_flags & SHF_WRITE) || !symbols.has(symbolIndex)) return undefined;
  if (demand === 'local target')
    return isPreemptible(symbols, symbolIndex) ? OBSTACLES.preemptible : undefined;
  // The linker itself works out a distance within the image, and a constant.
  if (kind === 'pc-relative')
    return isPreemptible(symbols, symbolIndex) ? OBSTACLES.textRelocation : undefined;
  if (symbols.recordAt(symbolIndex).st_shndx === SHN_ABS) return undefined;
  return demand === 'loader' ? OBSTACLES.textRelocation : OBSTACLES.fixedAddress;
}

function obstacleFact(object: ObjectFile, relocation: Relocation, obstacle: string): BuildFact {
  const { type, target, record } = relocation;
  const name = target && (target.kind === 'symbol' ? object.symbols : object.sections).at(target.index)?.name;
  const against = name ? ` against ${quote(name)}` : '';
  const reason = `${type}${against} ${obstacle}. Compile with -fPIC for a shared library.`;
  return { key: 'positionIndependent', value: false, evidence: record, reason };
}

/** `searched` is the evidence if no relocation stands in the way. */
export async function positionIndependenceFact(
  { header, sections, symbols, relocations }: RelocatableElf,
  object: ObjectFile,
  searched: ByteRange,
  task: Task,
): Promise<BuildFact | undefined> {
  // The link decides what code is made of intermediate code.
  if (object.linked || object.storedSymbols || !KNOWN_MACHINES.includes(header.e_machine)) return undefined;
  let isCertain = true;
  // Tables may share their bytes, so no more are read than lie before the end of the last one.
  let bytesRead = 0;
  let furthestEnd = 0;
  for (const table of sections) {
    const patched = RELOCATION_SECTION_TYPES.includes(table.sh_type) ? sections[table.sh_info] : undefined;
    if (!patched || !(patched.sh_flags & SHF_ALLOC)) continue;
    if (!symbols || !relocations?.has(table)) return undefined;
    const stored = relocations.storedRange(table);
    bytesRead += stored.size;
    if (stored.size > 0) furthestEnd = Math.max(furthestEnd, stored.offset + stored.size);
    if (bytesRead > furthestEnd) return undefined;
    let obstacle: string | undefined;
    const isObstacle = (type: ElfRelocationType, symbolIndex: number): boolean => {
      isCertain &&= !type.isUnlisted;
      obstacle = obstacleOf(type, symbolIndex, symbols, patched);
      return obstacle !== undefined;
    };
    const count = relocations.countIn(table);
    for (let start = 0; start < count; start += RECORDS_PER_READ) {
      if (start > 0 && task.due) await task.pause();
      const found = relocations.findIn(table, start, Math.min(count, start + RECORDS_PER_READ), isObstacle);
      if (found) return obstacleFact(object, found, obstacle!);
    }
  }
  if (!isCertain) return undefined;
  const reason = 'No relocation of a loaded section keeps the object out of a shared library.';
  return { key: 'positionIndependent', value: true, evidence: searched, reason, isFromAbsence: true };
}
