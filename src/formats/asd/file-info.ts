// Reads a table's file information: an entry for each source file, with fragments that each map some code to lines.
import type { Task } from '../../core/base/task';
import { byteSize, counted, hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import { asHex } from '../../core/decode/explain';
import type { AsdContext } from './context';
import { asdFaults } from './faults';
import { readAddress, readName, roundUpToWord, type AddressField } from './fields';
import { FILE_INFO_CODE, ITEM_HEAD_SIZE, readItemHead } from './items';
import type { Table } from './tables';

const FRAGMENT_HEAD_SIZE = 20;
/** A fragment is read without a pause. This is room for half a million statements. */
const MAX_FRAGMENT_BYTES = 1 << 20;
const FIRST_VERSION_WITH_COLUMNS = 3;
/** From that version on, a step's second byte moves along the line if it is at least this. */
const COLUMN_STEP = 64;

export interface FileEntry extends ByteRange {
  name: string;
  /** The size of the fields before the fragments. */
  headSize: number;
  fragments: ByteRange[];
}

/** The code of one statement. Its offsets count from the start of the fragment's code. */
export interface Statement {
  start: number;
  end: number;
  line: number;
}

export interface Fragment {
  lastLine: number;
  code: AddressField;
  /** The statements that have code. */
  statements: Statement[];
}

export function readEntryLength(cursor: Cursor): number {
  return cursor.u32('Entry size', "The size of a file's entry. The value 0 ends the list.");
}

export function readEntryHead(cursor: Cursor): { name: string; fragmentCount: number } {
  readEntryLength(cursor);
  cursor.u32('Date', 'When the file was last changed, or 0.', asHex);
  return {
    name: readName(cursor, "The file's path, as the compiler was given it."),
    fragmentCount: cursor.u32('Fragments', 'How many fragments follow.'),
  };
}

function readFragmentLength(cursor: Cursor): number {
  return cursor.u32('Fragment size', 'The size of the fragment, without its padding.');
}

/** Reads how many bytes of code a statement has, and how many lines further on the next one starts. */
function readStep(cursor: Cursor, version: number): { bytes: number; lines: number } {
  const bytes = cursor.u8('Code step', '');
  const second = cursor.u8('Line step', '');
  const isColumnStep = version >= FIRST_VERSION_WITH_COLUMNS && second >= COLUMN_STEP;
  // A step that would move nowhere announces wider fields.
  const isLong = bytes === 0 && second === (isColumnStep ? COLUMN_STEP : 0);
  if (!isLong) return { bytes, lines: isColumnStep ? 0 : second };
  const step = { lines: cursor.u16('Line step', ''), bytes: cursor.u16('Code step', '') };
  if (isColumnStep) cursor.u16('Column', '');
  return step;
}

/** The cursor must end where the fragment does. */
export function readFragment(cursor: Cursor, version: number): Fragment {
  if (cursor.left > MAX_FRAGMENT_BYTES) {
    const message = `The fragment at ${hex(cursor.offset)} takes ${byteSize(cursor.left)}; Libscope reads up to ${byteSize(MAX_FRAGMENT_BYTES)}.`;
    throw new Malformed(cursor.offset, FRAGMENT_HEAD_SIZE, message, asdFaults.limit);
  }
  readFragmentLength(cursor);
  let line = cursor.u32('First line', 'The line of the first statement.');
  const lastLine = cursor.u32('Last line', 'No statement of the fragment lies after this line.');
  const code = readAddress(cursor, 'Code start', 'The address of the first statement.');
  cursor.u32('Code size', "The size of the fragment's code.");
  const statements: Statement[] = [];
  let start = 0;
  while (cursor.left > 0) {
    const { bytes, lines } = cursor.leaf(
      (inner) => readStep(inner, version),
      (step) => ({
        label: 'Statement',
        about: 'The size of its code, and the step to the next statement.',
        value: `line ${line}`,
        meaning: `${counted(step.bytes, 'byte')} at +${hex(start)}`,
      }),
    );
    if (bytes > 0) statements.push({ start, end: start + bytes, line });
    start += bytes;
    line += lines;
  }
  return { lastLine, code, statements };
}

/** Gives the range of a structure that starts with its own size, and checks that size. */
function rangeOf(
  cursor: Cursor,
  what: string,
  minimum: number,
  readSize: (cursor: Cursor) => number,
): ByteRange {
  const { offset, left } = cursor;
  const size = readSize(cursor);
  if (size >= minimum && size <= left) return { offset, size };
  const message = `Expected the ${what} at ${hex(offset)} to have from ${minimum} to ${left} bytes, found the size ${size}.`;
  throw new Malformed(offset, ITEM_HEAD_SIZE, message, size > left ? asdFaults.cut : asdFaults.invalid);
}

async function readEntry(context: AsdContext, range: ByteRange, task: Task): Promise<FileEntry | undefined> {
  const head = context.read(range, (cursor) => ({ ...readEntryHead(cursor), end: cursor.offset }));
  if (!head) return undefined;
  const fragments: ByteRange[] = [];
  let offset = head.end;
  await task.repeat(() => {
    if (fragments.length === head.fragmentCount || !context.hasRoom(fragments.length, 'fragments', offset))
      return false;
    const fragment = context.read({ offset, size: range.offset + range.size - offset }, (cursor) =>
      rangeOf(cursor, 'fragment', FRAGMENT_HEAD_SIZE, readFragmentLength),
    );
    if (!fragment) return false;
    fragments.push(fragment);
    offset += roundUpToWord(fragment.size);
    return true;
  });
  return { ...range, name: head.name, headSize: head.end - range.offset, fragments };
}

/** Lists a table's files up to the first whose entry cannot be read. */
export async function fileEntriesIn(context: AsdContext, table: Table, task: Task): Promise<FileEntry[]> {
  const { fileInfo } = table;
  if (fileInfo === undefined) return [];
  const restFrom = (offset: number): ByteRange => ({ offset, size: table.offset + table.size - offset });
  const hasItem = restFrom(fileInfo).size >= ITEM_HEAD_SIZE;
  if (!hasItem || context.read(restFrom(fileInfo), readItemHead)?.code !== FILE_INFO_CODE) {
    const message = `The debug table at ${hex(table.offset)} has no file information at ${hex(fileInfo)}, where it should.`;
    context.report(asdFaults.invalid, { offset: table.offset, size: table.headSize }, message);
    return [];
  }
  const entries: FileEntry[] = [];
  let offset = fileInfo + ITEM_HEAD_SIZE;
  while (context.hasRoom(entries.length, 'source files', offset)) {
    const range = context.read(restFrom(offset), (cursor) =>
      rangeOf(cursor, 'file entry', 0, readEntryLength),
    );
    const entry = range && range.size > 0 ? await readEntry(context, range, task) : undefined;
    if (!entry) break;
    entries.push(entry);
    offset += entry.size;
  }
  return entries;
}
