// Hands the DWARF that MinGW writes to its reader, and names the CodeView that Microsoft's compilers write.
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import { objectOf } from '../../core/model/contents';
import type { DebugInfo } from '../../core/model/debug-info';
import { readDwarf } from '../dwarf';
import type { DwarfContainer } from '../dwarf/object-sections';
import { coffFacts } from './facts';
import type { CoffHeader } from './headers';
import type { CoffSections } from './sections';

const CODEVIEW_NOTE = 'It has debug information in the CodeView format, which Libscope does not read.';
const PE32_PLUS_MAGIC = 0x20b;
/** `ImageBase` ends this far into the optional header, and is twice as wide in PE32+. */
const IMAGE_BASE_END = 32;

function imageBaseOf(file: InputFile, { record }: CoffHeader): number | undefined {
  const cursor = file.cursor(record.offset + record.size);
  if (cursor.left < IMAGE_BASE_END) return undefined;
  const is64Bit = cursor.u16('Magic', '') === PE32_PLUS_MAGIC;
  return file
    .cursor(record.offset + record.size + IMAGE_BASE_END - (is64Bit ? 8 : 4))
    .word(is64Bit, 'Image base', '');
}

export function coffDwarfContainer(
  file: InputFile,
  header: CoffHeader,
  sections: CoffSections,
): DwarfContainer {
  const object = objectOf(file)!;
  const imageBase = object.linked && imageBaseOf(file, header);
  const addressOf =
    imageBase === undefined
      ? undefined
      : (position: number): number => imageBase + sections.all[position]!.VirtualAddress;
  return { object, addressOf };
}

export async function coffDebugInfo(
  file: InputFile,
  header: CoffHeader,
  sections: CoffSections,
  task: Task,
): Promise<DebugInfo | undefined> {
  const hasCodeView =
    sections.all.some(({ Name }) => Name === '.debug$S') &&
    (await coffFacts(file, header, sections, task)).some((fact) => fact?.value === 'codeview');
  return readDwarf(
    coffDwarfContainer(file, header, sections),
    task,
    hasCodeView ? { title: 'CodeView', note: CODEVIEW_NOTE } : undefined,
  );
}
