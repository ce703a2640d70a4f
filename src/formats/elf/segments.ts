import { counted } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, asHex, asOffset, type Names } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { contiguousNodes, type Node } from '../../core/model/node';
import { faults } from './faults';
import { recordSizes, type ElfHeader } from './records';

const UNUSED = 0;
const LOADED = 1;
const TYPES: Names = {
  [UNUSED]: 'unused',
  [LOADED]: 'loaded',
  2: 'dynamic linking',
  3: 'interpreter',
  4: 'notes',
  6: 'program headers',
  7: 'thread-local',
  0x6474e550: 'unwind index',
  0x6474e551: 'stack',
  0x6474e552: 'read-only after relocation',
  0x6474e553: 'properties',
};
const FLAGS: Names = { 1: 'executable', 2: 'writable', 4: 'readable' };
/** Stands for a count that is too large for the header. */
const EXTENDED_COUNT = 0xffff;

function readSegment(c: Cursor, wide: boolean): ByteRange & { type: number } {
  const readFlags = (): number => c.u32('Flags', 'What a program may do with the segment.', asFlags(FLAGS));
  const type = c.u32('Type', 'What the segment is for.', asEnum(TYPES));
  if (wide) readFlags();
  const offset = c.word(wide, 'Offset', "Where the segment's bytes start.", asOffset());
  c.address(wide, 'Address', 'Where the segment is in memory.');
  c.address(wide, 'Physical address', 'Where it is loaded, on systems that tell the two apart.');
  const size = c.word(wide, 'Size in the file', 'How many bytes the file holds of it.');
  c.word(wide, 'Size in memory', 'Its size once loaded; the rest is zeros.');
  if (!wide) readFlags();
  c.word(wide, 'Alignment', "What the segment's address must be a multiple of.", asHex);
  return { type, offset, size };
}

/** Adds the program headers to the outline, and holds the segments against the file's size. */
export async function readSegments(file: InputFile, header: ElfHeader): Promise<void> {
  const { wide, segmentsOffset, segmentSize, segmentCount } = header;
  const sizes = recordSizes(wide);
  const table = { offset: segmentsOffset, size: segmentSize * segmentCount };
  const heading = {
    label: 'Program headers',
    about: 'The segments that a loader maps into memory.',
    region: 'directory',
  } as const;
  if (segmentsOffset === 0 || segmentSize !== sizes.segment || segmentCount === EXTENDED_COUNT)
    return file.addNode({ ...heading, ...table });

  const count = file.countRecords('segments', table, segmentSize);
  const recordOf = (index: number): ByteRange => ({
    offset: segmentsOffset + index * segmentSize,
    size: segmentSize,
  });
  const segmentAt = (index: number): ReturnType<typeof readSegment> =>
    readSegment(file.cursor(recordOf(index).offset), wide);
  const nodeOf = (index: number): Node => {
    const { type, offset, size } = segmentAt(index);
    const described = {
      label: `Segment ${index}`,
      about: 'Describes one segment.',
      meaning: TYPES[type],
      link: (size && offset) || undefined,
    };
    return file.node(described, recordOf(index).offset, segmentSize, (c) => readSegment(c, wide));
  };
  file.addNode({
    ...heading,
    ...table,
    meaning: counted(segmentCount, 'segment'),
    children: () => contiguousNodes(count, nodeOf),
  });
  // Sections tell of a cut more exactly, and a file of debug data alone keeps the segments of its program.
  if (header.sectionsOffset !== 0) return;
  file.expectBytes(faults.cut, 'The program header table', table.offset, table.size, {
    offset: sizes.header - 8,
    size: 2,
  });
  await file.task.each(count, (index) => {
    const { type, offset, size } = segmentAt(index);
    if (type !== UNUSED) file.expectBytes(faults.dataCut, `Segment ${index}`, offset, size, recordOf(index));
  });
}
