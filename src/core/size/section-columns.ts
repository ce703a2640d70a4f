// Tells where the sections of any object lie, by the format's own quicker way where it has one.
import type { Task } from '../base/task';
import type { ObjectFile } from '../model/object';
import type { SectionColumns } from '../model/section-columns';

export async function sectionColumnsOf(object: ObjectFile, task: Task): Promise<SectionColumns> {
  if (object.sectionColumns) return object.sectionColumns(task);
  const names: string[] = [];
  const columns: SectionColumns = {
    kinds: [],
    offsets: [],
    storedSizes: [],
    memorySizes: [],
    nameOf: (section) => names[section]!,
    relocationTables: [],
  };
  await task.each(object.sections.length, (index) => {
    const { name, kind, offset, bytes, memorySize, relocations, record } = object.sections.at(index)!;
    names.push(name);
    columns.kinds.push(kind);
    columns.offsets.push(bytes.size > 0 ? offset : record.offset);
    columns.storedSizes.push(bytes.size);
    columns.memorySizes.push(memorySize);
    if (relocations.length === 0) return;
    const first = relocations.at(0)!.record;
    const last = relocations.at(relocations.length - 1)!.record;
    columns.relocationTables.push({ offset: first.offset, size: last.offset + last.size - first.offset });
  });
  return columns;
}
