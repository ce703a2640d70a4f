// Reports the relocation sections of an object that Libscope does not read. Without them, code would show the
// placeholders in its unpatched fields as if they were real, and the object would seem to need nothing.
import { hex, quote } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import {
  RELOCATION_SECTION_TYPES,
  SECTION_TYPES,
  SHF_INFO_LINK,
  SHT_LOPROC,
  SHT_SYMTAB,
  UNREAD_RELOCATION_SECTION_TYPES,
} from './constants';
import { faults } from './faults';
import type { ElfRelocationTables } from './relocations';
import type { ElfSectionTable } from './sections';

/** Whether a section of an unknown type has the links of a relocation section, and its flag or its name too. */
function looksLikeRelocations(sections: ElfSectionTable, index: number): boolean {
  const { sh_type, sh_flags, sh_link, sh_info } = sections.headers[index]!;
  if (SECTION_TYPES[sh_type] || sh_info === 0 || sections.headers[sh_link]?.sh_type !== SHT_SYMTAB)
    return false;
  // Processors have sections of their own with these links and this flag, such as CUDA's .nv.info.
  if (sh_flags & SHF_INFO_LINK && sh_type < SHT_LOPROC) return true;
  return /^\.c?rel/.test(sections.nameOf(index));
}

/** Only for a relocatable object. A linked file has had its relocations applied, but for those of the dynamic linker. */
export async function reportUnreadRelocations(
  file: InputFile,
  sections: ElfSectionTable,
  relocations: ElfRelocationTables | undefined,
): Promise<void> {
  const { headers } = sections;

  function whyUnread(index: number): string | undefined {
    const section = headers[index]!;
    const { sh_type, sh_link, sh_info } = section;
    if (RELOCATION_SECTION_TYPES.includes(sh_type)) {
      if (!relocations?.has(section)) return `it links to section ${sh_link}, which is not the symbol table`;
      const patchesSection = sh_info > 0 && sh_info < headers.length;
      return patchesSection ? undefined : `it patches section ${sh_info}, which the object does not have`;
    }
    const holdsRelocations =
      UNREAD_RELOCATION_SECTION_TYPES.includes(sh_type) || looksLikeRelocations(sections, index);
    return holdsRelocations ? `Libscope does not read sections of type ${hex(sh_type)}` : undefined;
  }

  function check(index: number): void {
    const { sh_offset, sh_size } = headers[index]!;
    // A section that lies past the end of the file has its own diagnostic.
    const reason = file.available(sh_offset, sh_size) > 0 ? whyUnread(index) : undefined;
    if (reason === undefined) return;
    const message = `The relocations in ${quote(sections.nameOf(index))} at ${hex(sh_offset)} are left out: ${reason}.`;
    file.report(faults.unreadRelocations, sh_offset, sh_size, message);
  }

  await file.task.inRuns(headers.length, (start, end) => {
    for (let index = start; index < end; index++) check(index);
  });
}
