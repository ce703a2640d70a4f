// Reads the items of an OMNI library or the members of an Omni archive. Each is a header and then its data.
import { counted, hex, quote } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import { emptyArchive } from '../../core/model/contents';
import { memberLabel } from '../../core/model/member';
import { contiguousNodes, type Node } from '../../core/model/node';
import type { PackedMembers } from '../../core/model/packed-members';
import { faults } from './faults';
import { OmniHeader, readLines, type LineDialect } from './lines';
import { itemTraces } from './traces';

export const EQUALS_DIALECT: LineDialect = { separator: '=' };

/** What tells the items of an OMNI library from the members of an Omni archive. */
export interface ItemKeys {
  /** The keys that may give the name, in order of preference. */
  names: string[];
  /** The key that gives the size of the data. */
  length: string;
  /** Whether an item without a length is an empty file, rather than one without data. */
  isEmptyWithoutLength: boolean;
}

/** A longer run of stray NUL bytes is skipped in several steps. */
const NUL_RUN_BYTES = 4096;
/** A time further from 1970, over 4,000 years, is taken for junk. */
const MAX_SECONDS = 2 ** 37;

export function modificationTime(header: OmniHeader, radix: number): number | undefined {
  const seconds = parseInt(header.get('posix-modification-time-seconds') ?? '', radix);
  return Math.abs(seconds) < MAX_SECONDS ? seconds * 1000 : undefined;
}

/** Reads the items from `start` to the end of the file. */
export async function readItems(file: InputFile, start: number, keys: ItemKeys): Promise<PackedMembers> {
  const { members } = file.holds(emptyArchive());
  // A record without a member is a run of stray NUL bytes.
  const records: { offset: number; headerEnd: number; member?: number }[] = [];
  const headerOffsets: number[] = [];
  let offset = start;

  /** Skips NUL bytes where a header should start, and returns whether there were any. */
  function skipStrayNuls(): boolean {
    const reach = file.available(offset, NUL_RUN_BYTES);
    const index = file.buffer.load(offset, reach);
    let length = 0;
    while (length < reach && file.buffer.bytes[index + length] === 0) length++;
    if (length === 0) return false;
    const last = records.at(-1);
    if (last && last.member === undefined) last.headerEnd += length;
    else {
      records.push({ offset, headerEnd: offset + length });
      file.report(
        faults.emptyHeader,
        offset,
        length,
        `Expected a header at ${hex(offset)}, found a NUL byte.`,
      );
    }
    offset += length;
    return true;
  }

  /** Returns whether the next item can be found. */
  function readItem(): boolean {
    if (offset >= file.size || !file.withinEntryLimit(records.length + 1, 'items', offset)) return false;
    if (skipStrayNuls()) return true;
    const header = OmniHeader.read(file, offset, EQUALS_DIALECT);
    if (!header) return false;
    const name = header.name(keys.names);
    const time = modificationTime(header, 10);
    const length = header.number(keys.length, 10);
    records.push({ offset, headerEnd: header.end, member: members.length });
    headerOffsets.push(offset);
    offset = header.end;
    if (Number.isNaN(length)) {
      members.add({ name, offset: header.offset, size: null, time, absent: 'its length cannot be read' });
      file.markUnreadableFrom(offset);
      return false;
    }
    if (length === undefined && !keys.isEmptyWithoutLength) {
      members.add({ name, offset: header.offset, size: null, time, absent: 'the item has no data' });
      return true;
    }
    if (length === undefined) header.reportMissing(keys.length);
    const size = length ?? 0;
    members.add({ name, offset, size, time });
    if (offset + size > file.size)
      file.expectBytes(faults.dataCut, `Item ${quote(name)}`, offset, size, header.lines.get(keys.length)!);
    offset += size;
    return true;
  }

  await file.task.repeat(readItem, () => offset / file.size);
  file.buildTraces = (member) =>
    member === undefined ? [] : itemTraces(file, headerOffsets[member]!, EQUALS_DIALECT);

  function itemNode(index: number): Node {
    const { offset: itemOffset, headerEnd, member } = records[index]!;
    const range = { offset: itemOffset, size: (records[index + 1]?.offset ?? offset) - itemOffset };
    if (member === undefined)
      return {
        label: 'Stray NUL bytes',
        about: 'Empty headers, which describe nothing.',
        region: 'padding',
        ...range,
      };
    const item = members.at(member)!;
    const heading = { label: 'Header', about: "The item's keys and values.", region: 'header' } as const;
    const children = (): Node[] => [
      file.node(heading, itemOffset, headerEnd - itemOffset, (cursor) => readLines(cursor, EQUALS_DIALECT)),
      ...(item.size
        ? [{ label: 'Data', about: "The item's bytes.", offset: headerEnd, size: item.size, member }]
        : []),
    ];
    return {
      label: memberLabel(item),
      about: 'One item: a header, then its data.',
      meaning: item.absent,
      member,
      children,
      ...range,
    };
  }
  file.addNode({
    label: 'Items',
    about: 'The files in the library.',
    region: 'members',
    offset: start,
    size: offset - start,
    meaning: counted(members.length, 'item'),
    children: () => contiguousNodes(records.length, itemNode),
  });
  return members;
}
