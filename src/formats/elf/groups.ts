import { InputFile } from '../../core/decode/input-file';
import { SECTION } from './constants';
import { SectionTable } from './sections';

const COMDAT_FLAG = 1;
const WORD = 4;

/** The name of the COMDAT group of each section that is in one, by the section's index. */
export async function readGroups(
  file: InputFile,
  { headers }: SectionTable,
  signatureOf: (symbol: number) => string | undefined,
): Promise<Map<number, string>> {
  const groups = new Map<number, string>();
  // No section is in two groups, which bounds what groups that share their bytes can ask for.
  let room = 2 * headers.length;
  await file.task.each(headers.length, (index) => {
    const { type, offset, size, info } = headers[index]!;
    if (type !== SECTION.group) return;
    const count = Math.min(room, Math.floor(file.available(offset, size) / WORD));
    room -= count;
    const cursor = file.cursor(offset);
    const [flags = 0, ...sections] = Array.from({ length: count }, () => cursor.u32('Word', ''));
    const name = flags & COMDAT_FLAG ? signatureOf(info) : undefined;
    if (name !== undefined) for (const section of sections) groups.set(section, name);
  });
  return groups;
}
