// Divides a debug area into tables, and a table into items. The specification calls a table a "section".
import type { Task } from '../../core/base/task';
import { counted, hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { AsdContext } from './context';
import { asdFaults } from './faults';
import {
  FILE_INFO_CODE,
  ITEM_HEAD_SIZE,
  LANGUAGE,
  readItemHead,
  readSection,
  SECTION_CODE,
  type SectionItem,
} from './items';

const VERSIONS = [2, 3];
const VERSION_OFFSET = 7;

/** The description of one compilation unit, or of one area of an assembler's unit. */
export interface Table extends SectionItem, ByteRange {
  /** The size of the section item that opens the table. */
  headSize: number;
}

export interface ItemRange extends ByteRange {
  code: number;
}

function readTable(cursor: Cursor): Table {
  const { offset } = cursor;
  const { code, length } = readItemHead(cursor);
  if (code !== SECTION_CODE) {
    const message = `Expected a debug table to start with the item code 1 at ${hex(offset)}, found ${code}.`;
    throw new Malformed(offset, ITEM_HEAD_SIZE, message, asdFaults.invalid);
  }
  const section = readSection(cursor, offset);
  const fieldsSize = cursor.offset - offset;
  // The first item of a low-level table takes in the symbols, which may be more than its length can count.
  const headSize = section.language === LANGUAGE.none ? fieldsSize : length;
  if (headSize < fieldsSize || section.size < headSize) {
    const message = `The debug table at ${hex(offset)} has ${counted(section.size, 'byte')} and gives its first item ${length}, whose fields take ${fieldsSize}.`;
    throw new Malformed(offset, fieldsSize, message, asdFaults.invalid);
  }
  return { ...section, offset, headSize };
}

/** Lists the tables of an area up to the first that cannot be read. One that is cut short ends with the area. */
export async function tablesIn(context: AsdContext, area: ByteRange, task: Task): Promise<Table[]> {
  const tables: Table[] = [];
  const end = area.offset + area.size;
  let { offset } = area;
  await task.repeat(() => {
    if (offset >= end || !context.hasRoom(tables.length, 'debug tables', offset)) return false;
    const table = context.read({ offset, size: end - offset }, readTable);
    if (!table) return false;
    const size = Math.min(table.size, end - offset);
    if (size < table.size) {
      const message = `The debug table at ${hex(offset)} is cut short: expected ${counted(table.size, 'byte')}, found ${size}.`;
      context.report(asdFaults.cut, { offset, size: table.headSize }, message);
    }
    tables.push({ ...table, size, headSize: Math.min(table.headSize, size) });
    offset += size;
    return true;
  });
  return tables;
}

/** Whether a table consists of items whose layouts are known. It warns of an unknown version. */
export function hasKnownItems(context: AsdContext, { language, version, offset }: Table): boolean {
  if (language === LANGUAGE.none) return false;
  if (VERSIONS.includes(version)) return true;
  const at = offset + VERSION_OFFSET;
  const message = `Expected the ASD version ${VERSIONS.join(' or ')} at ${hex(at)}, found ${version}.`;
  context.report(asdFaults.unknownVersion, { offset: at, size: 1 }, message);
  return false;
}

function readItemRange(cursor: Cursor): ItemRange {
  const { offset, left } = cursor;
  const { code, length } = readItemHead(cursor);
  // The file information comes last, and may be too long for the 16 bits of its length.
  if (code === FILE_INFO_CODE) return { code, offset, size: left };
  if (length < ITEM_HEAD_SIZE) {
    const message = `Expected the item at ${hex(offset)} to have at least ${ITEM_HEAD_SIZE} bytes, found the length ${length}.`;
    throw new Malformed(offset, ITEM_HEAD_SIZE, message, asdFaults.invalid);
  }
  if (length > left) {
    const message = `The item at ${hex(offset)} is cut short: expected ${counted(length, 'byte')}, found ${left}.`;
    throw new Malformed(offset, left, message);
  }
  return { code, offset, size: length };
}

/** Lists the items after a table's first, up to one whose length is impossible. */
export async function itemRangesIn(context: AsdContext, table: Table, task: Task): Promise<ItemRange[]> {
  const ranges: ItemRange[] = [];
  const end = table.offset + table.size;
  let offset = table.offset + table.headSize;
  await task.repeat(() => {
    if (offset >= end || !context.hasRoom(ranges.length, 'items of a debug table', offset)) return false;
    const range = context.read({ offset, size: end - offset }, readItemRange);
    if (!range) return false;
    ranges.push(range);
    offset += range.size;
    return true;
  });
  return ranges;
}
