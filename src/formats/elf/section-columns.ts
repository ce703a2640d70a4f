// Tells where the sections lie, from their headers alone.
import type { Task } from '../../core/base/task';
import type { InputFile } from '../../core/decode/input-file';
import type { Node } from '../../core/model/node';
import type { SectionColumns } from '../../core/model/section-columns';
import { SHF_ALLOC, SHT_GROUP, SHT_REL, SHT_RELA } from './constants';
import { kindOf, storedSize, type ElfSectionTable } from './sections';

/** From `firstSectionNode` on, the outline has one node for each section of which the file has any bytes. */
export async function sectionColumns(
  file: InputFile,
  sections: ElfSectionTable,
  firstSectionNode: number,
  task: Task,
): Promise<SectionColumns> {
  const { headers } = sections;
  const otherNodes: Node[] = [];
  const columns: SectionColumns = {
    kinds: [],
    offsets: [],
    storedSizes: [],
    memorySizes: [],
    nameOf: (index) => sections.nameOf(index),
    relocationTables: [],
    otherNodes,
  };
  let sectionNodeCount = 0;
  await task.inRuns(headers.length, (start, end) => {
    for (let index = start; index < end; index++) {
      const header = headers[index]!;
      const { sh_type } = header;
      const isLoaded = (header.sh_flags & SHF_ALLOC) !== 0;
      // The name serves only to recognise debug data, and most sections cannot be that.
      const needsName = !isLoaded && sh_type !== SHT_RELA && sh_type !== SHT_REL && sh_type !== SHT_GROUP;
      const size = file.available(header.sh_offset, storedSize(header));
      if (size > 0) sectionNodeCount++;
      columns.kinds.push(kindOf(header, needsName ? sections.nameOf(index) : ''));
      columns.offsets.push(size > 0 ? header.sh_offset : header.headerOffset);
      columns.storedSizes.push(size);
      columns.memorySizes.push(isLoaded ? header.sh_size : 0);
    }
  });
  const nodes = file.outline();
  for (let index = 0; index < firstSectionNode; index++) otherNodes.push(nodes.at(index)!);
  for (let index = firstSectionNode + sectionNodeCount; index < nodes.length; index++)
    otherNodes.push(nodes.at(index)!);
  return columns;
}
