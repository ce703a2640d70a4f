// Shows a debug area in the outline: its tables, their items, and the fields of each. A level is read when it opens.
import type { Task } from '../../core/base/task';
import { counted } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { unreadableNode, type Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { contiguousNodes, type Node, type NodeList } from '../../core/model/node';
import { AsdContext } from './context';
import { fileEntriesIn, readEntryHead, readEntryLength, readFragment, type FileEntry } from './file-info';
import {
  FILE_INFO_CODE,
  ITEM_HEAD_SIZE,
  ITEM_NAMES,
  LANGUAGE,
  LANGUAGE_NAMES,
  readItem,
  readItemHead,
  readSection,
  type ItemBody,
} from './items';
import { hasKnownItems, itemRangesIn, tablesIn, type ItemRange, type Table } from './tables';

const DAMAGED = 'A fault in the debug tables keeps these bytes from being read.';

function endOf({ offset, size }: ByteRange): number {
  return offset + size;
}

/** Gives a node for each of `ranges`, which follow each other from the start of `whole`, and one for what is left. */
function nodesWithRest<Range extends ByteRange>(
  whole: ByteRange,
  ranges: Range[],
  make: (range: Range, position: number) => Node,
): NodeList {
  const reached = ranges.length > 0 ? endOf(ranges.at(-1)!) : whole.offset;
  const rest = endOf(whole) - reached;
  return contiguousNodes(ranges.length + (rest > 0 ? 1 : 0), (position) =>
    position < ranges.length ? make(ranges[position]!, position) : unreadableNode(reached, rest, DAMAGED),
  );
}

function summaryOf(body: ItemBody | undefined): Pick<Node, 'value' | 'meaning'> {
  if (!body) return {};
  if (body.kind === 'record')
    return { meaning: `${counted(body.fields.length, 'field')}, ${counted(body.byteSize, 'byte')}` };
  if (body.kind === 'enumeration') return { meaning: counted(body.enumerators.length, 'enumerator') };
  if (body.kind === 'bit field') return { meaning: counted(body.width, 'bit') };
  if (body.kind === 'array' && body.count !== undefined) return { meaning: counted(body.count, 'element') };
  return {
    value: 'name' in body ? body.name : undefined,
    meaning: 'line' in body ? `line ${body.line}` : undefined,
  };
}

function fileNode(file: InputFile, { version }: Table, entry: FileEntry): Node {
  const { name, offset, size, headSize, fragments } = entry;
  const heading = { label: 'Fragment', about: 'Gives the lines of one stretch of code.' };
  return {
    label: 'Source file',
    about: 'One file that the compiler read, with the lines of its code.',
    value: name,
    meaning: counted(fragments.length, 'fragment'),
    offset,
    size,
    children: () => [
      ...file.fields(offset, headSize, readEntryHead),
      ...fragments.map((range) =>
        file.node(heading, range.offset, range.size, (cursor) => readFragment(cursor, version)),
      ),
    ],
  };
}

async function fileInfoNodes(
  context: AsdContext,
  table: Table,
  range: ByteRange,
  task: Task,
): Promise<Node[]> {
  const { file } = context;
  const entries = await fileEntriesIn(context, { ...table, fileInfo: range.offset }, task);
  const reached = entries.length > 0 ? endOf(entries.at(-1)!) : range.offset + ITEM_HEAD_SIZE;
  return [
    ...file.fields(range.offset, ITEM_HEAD_SIZE, readItemHead),
    ...entries.map((entry) => fileNode(file, table, entry)),
    ...file.fields(reached, endOf(range) - reached, readEntryLength),
  ];
}

function itemNode(context: AsdContext, table: Table, { code, offset, size }: ItemRange): Node {
  const label = ITEM_NAMES[code] ?? `Item of kind ${code}`;
  if (code === FILE_INFO_CODE) {
    const children = (task: Task): Promise<Node[]> => fileInfoNodes(context, table, { offset, size }, task);
    return {
      label,
      about: 'Lists the source files, and the line of each statement.',
      offset,
      size,
      children,
    };
  }
  const read = (cursor: Cursor): ItemBody => readItem(cursor, table.offset);
  const summary = summaryOf(context.read({ offset, size }, read));
  return context.file.node({ label, about: 'One item of the debug table.', ...summary }, offset, size, read);
}

async function tableNodes(context: AsdContext, table: Table, task: Task): Promise<NodeList> {
  const { offset, headSize } = table;
  const heading = { label: 'Section', about: 'Opens the table.', region: 'header' } as const;
  const head = context.file.node(heading, offset, headSize, (cursor) => {
    readItemHead(cursor);
    readSection(cursor, offset);
  });
  if (table.language === LANGUAGE.none) {
    const about = 'The names and addresses that the linker recorded for the debugger.';
    const symbols = { label: 'Symbols', about, offset: offset + headSize, size: table.size - headSize };
    return symbols.size > 0 ? [head, symbols] : [head];
  }
  const items = hasKnownItems(context, table) ? await itemRangesIn(context, table, task) : [];
  return nodesWithRest(table, [{ code: 0, offset, size: headSize }, ...items], (range, position) =>
    position === 0 ? head : itemNode(context, table, range),
  );
}

export async function asdNodes(file: InputFile, area: ByteRange, task: Task): Promise<NodeList> {
  // The outline marks damage where it lies. The warnings are those of the object's debug information.
  const context = new AsdContext(file);
  return nodesWithRest(area, await tablesIn(context, area, task), (table) => ({
    label: 'ASD table',
    about: 'Describes one compilation unit to the debugger.',
    value: table.name || undefined,
    meaning: `${LANGUAGE_NAMES[table.language] ?? 'unknown language'}, version ${table.version}`,
    offset: table.offset,
    size: table.size,
    children: (inner) => tableNodes(context, table, inner),
  }));
}
