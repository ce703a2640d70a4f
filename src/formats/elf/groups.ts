// Reads SHT_GROUP sections. Each holds a word of flags and then the indexes of its member sections.
import type { InputFile } from '../../core/decode/input-file';
import { SHT_GROUP } from './constants';
import type { ElfSectionTable } from './sections';

const GRP_COMDAT = 1;
const WORD_SIZE = 4;

/**
 * Maps the index of each section in a COMDAT group to the group's signature, which is the name of the symbol that
 * the group's `sh_info` points at.
 */
export async function readGroups(
  file: InputFile,
  { headers }: ElfSectionTable,
  signatureOf: (symbolIndex: number) => string | undefined,
): Promise<Map<number, string>> {
  const comdats: { sh_info: number; members: number[] }[] = [];
  // No section is in two groups, so all groups together have at most two words for each section. This limit keeps a
  // file whose groups overlap from having the same bytes read over and over.
  let wordsLeft = 2 * headers.length;
  await file.task.each(headers.length, (index) => {
    const { sh_type, sh_offset, sh_size, sh_info } = headers[index]!;
    if (sh_type !== SHT_GROUP) return;
    const count = Math.min(wordsLeft, Math.floor(file.available(sh_offset, sh_size) / WORD_SIZE));
    wordsLeft -= count;
    const cursor = file.cursor(sh_offset);
    const [flags = 0, ...members] = Array.from({ length: count }, () => cursor.u32('Word', ''));
    if (flags & GRP_COMDAT) comdats.push({ sh_info, members });
  });
  // The symbols lie far from the groups, so reading both in turn would refill the file's buffer twice for each group.
  const groups = new Map<number, string>();
  await file.task.each(comdats.length, (position) => {
    const { sh_info, members } = comdats[position]!;
    const name = signatureOf(sh_info);
    if (name !== undefined) for (const section of members) groups.set(section, name);
  });
  return groups;
}
