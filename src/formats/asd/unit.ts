// Reads the items of one table, and notes for each the procedure that it lies in.
import type { Task } from '../../core/base/task';
import type { ByteRange } from '../../core/bytes/source';
import type { SourceLanguage } from '../../core/model/source-position';
import type { AsdContext } from './context';
import { FILE_INFO_CODE, LANGUAGE, readItem, type ItemBody } from './items';
import { itemRangesIn, type Table } from './tables';

export type Item = ItemBody & { record: ByteRange; within?: ItemOf<'procedure'> };
export type ItemOf<Kind extends ItemBody['kind']> = Extract<ItemBody, { kind: Kind }> & {
  record: ByteRange;
  within?: ItemOf<'procedure'>;
};

export interface Unit {
  table: Table;
  language: SourceLanguage;
  /** In the order of the file. */
  items: Item[];
  /** The same items by their file offset. */
  itemAt: Map<number, Item>;
}

export async function readUnit(context: AsdContext, table: Table, task: Task): Promise<Unit> {
  const ranges = await itemRangesIn(context, table, task);
  const items: Item[] = [];
  const itemAt = new Map<number, Item>();
  let within: ItemOf<'procedure'> | undefined;
  await task.each(ranges.length, (position) => {
    const { code, offset, size } = ranges[position]!;
    if (code === FILE_INFO_CODE) return;
    const record = { offset, size };
    // An item that cannot be read keeps its place, so that what refers to it is not reported as well.
    const body = context.read(record, (cursor) => readItem(cursor, table.offset)) ?? { kind: 'other type' };
    const item: Item = { ...body, record, within };
    items.push(item);
    itemAt.set(offset, item);
    if (item.kind === 'procedure' && item.endItem !== undefined) within = item;
    else if (item.kind === 'end of procedure') within = within?.within;
  });
  return { table, language: table.language === LANGUAGE.c ? 'C' : 'other', items, itemAt };
}
