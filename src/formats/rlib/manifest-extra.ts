// Reads the extra table of LCCC's manifest. Its entries have ids, of which the specification defines "Stability" and
// "Contents". The latter lists the items of the crate.
import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex, quote } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import type { InputFile } from '../../core/decode/input-file';
import type { ModuleContents } from '../../core/model/contents';
import type { Fault } from '../../core/model/diagnostic';
import { contiguousNodes, type Node } from '../../core/model/node';
import type { LibrarySymbol } from '../../core/model/symbol';
import { faults } from './faults';
import { ITEM_TYPES, itemHeading } from './manifest-names';
import {
  ENTRY_HEADER_SIZE,
  EXTRA_HEADER_SIZE,
  readEntryHeader,
  readExtraHeader,
  readItem,
  readStability,
  type ManifestItem,
  type ManifestStrings,
  type Stability,
} from './manifest-records';
import type { StringChain } from './manifest-strings';

const ITEM_SIZE = 24;
/** The specification still counts the items by dividing by the size of an earlier record, so a writer may pad to it. */
const PADDED_ITEM_SIZE = 32;
const ITEM_TYPE_OFFSET = 4;
const ENTRY_LENGTH_OFFSET = 4;
const ENTRY_ALIGNMENT = 8;

export interface ManifestContext {
  /** Receives the items that the manifest declares. */
  module: ModuleContents;
  strings: StringChain;
  /** Like `strings`, but reports bad references. It is for decoding, and must not be used for the outline. */
  checkingStrings: ManifestStrings;
  cutFault: Fault;
  invalidFault: Fault;
}

interface ExtraEntry extends ByteRange {
  id: string;
  /** The size of the item records. Only a "Contents" entry has it. */
  itemSize?: number;
}

/** What the extra table says. */
export interface ExtraTable {
  /** Absent if there is no "Contents" entry. */
  items?: Sequence<ManifestItem>;
  stabilities: Stability[];
  /** The entries that no specification defines. */
  unknown: { id: string; payload: ByteRange }[];
}

export async function readExtraTable(
  file: InputFile,
  start: number,
  context: ManifestContext,
): Promise<ExtraTable | undefined> {
  const { strings, checkingStrings, cutFault, invalidFault } = context;
  const count = file.attempt(cutFault, () => readExtraHeader(file.cursor(start)));
  if (count === undefined) {
    file.markUnreadableFrom(start);
    return undefined;
  }
  const entries: ExtraEntry[] = [];
  let offset = start + EXTRA_HEADER_SIZE;
  await file.task.repeat(() => {
    if (entries.length === count || !file.withinEntryLimit(entries.length + 1, 'entries', offset))
      return false;
    const header = file.attempt(cutFault, () => readEntryHeader(file.cursor(offset), checkingStrings));
    if (!header) return false;
    const { id, length, isRequired } = header;
    if (length < ENTRY_HEADER_SIZE) {
      file.report(
        invalidFault,
        offset + ENTRY_LENGTH_OFFSET,
        4,
        `Expected an entry length of at least 16 at ${hex(offset + ENTRY_LENGTH_OFFSET)}, found ${length}.`,
      );
      return false;
    }
    if (isRequired && id !== 'Stability' && id !== 'Contents' && strings.isComplete) {
      file.report(
        invalidFault,
        offset,
        length,
        `The entry ${quote(id)} at ${hex(offset)} is marked as required, but no specification defines it.`,
      );
    }
    const entry = { id, offset, size: length };
    entries.push(entry);
    offset += Math.ceil(length / ENTRY_ALIGNMENT) * ENTRY_ALIGNMENT;
    return file.expectBytes(cutFault, `Entry ${quote(id)}`, entry.offset, length, {
      offset: entry.offset + ENTRY_LENGTH_OFFSET,
      size: 4,
    });
  });

  const itemOffsets: number[] = [];
  const table: ExtraTable = { stabilities: [], unknown: [] };
  for (const entry of entries) {
    const payload = payloadOf(entry);
    if (entry.id === 'Stability') {
      const cursor = file.cursor(payload.offset, payload.size);
      const stability = file.attempt(invalidFault, () => readStability(cursor, checkingStrings));
      if (stability) table.stabilities.push(stability);
    } else if (entry.id === 'Contents') {
      await readContents(file, entry, context, itemOffsets);
      table.items = sequence(itemOffsets.length, (index) =>
        readItem(file.cursor(itemOffsets[index]!), strings),
      );
    } else table.unknown.push({ id: entry.id, payload });
    if (file.task.due) await file.task.pause();
  }
  context.module.declarations = sequence(itemOffsets.length, (index) =>
    itemAt(file, strings, itemOffsets[index]!),
  );
  file.addNode({
    label: 'Extra table',
    about: 'Further facts about the crate, each under an id.',
    region: 'symbols',
    offset: start,
    size: offset - start,
    meaning: counted(count, 'entry', 'entries'),
    children: () => {
      const header = file.fields(start, EXTRA_HEADER_SIZE, readExtraHeader);
      return sequence(
        header.length + entries.length,
        (index) => header[index] ?? entryNode(file, entries[index - header.length]!, strings),
      );
    },
  });
  return table;
}

function payloadOf({ offset, size }: ExtraEntry): ByteRange {
  return { offset: offset + ENTRY_HEADER_SIZE, size: size - ENTRY_HEADER_SIZE };
}

function itemCount(file: InputFile, { offset, size }: ByteRange, itemSize: number): number {
  return Math.floor(file.available(offset + ENTRY_HEADER_SIZE, size - ENTRY_HEADER_SIZE) / itemSize);
}

/** How many unknown item types and bad string references a "Contents" entry has if its records are of `itemSize`. */
async function countItemFaults(
  file: InputFile,
  entry: ExtraEntry,
  strings: StringChain,
  itemSize: number,
): Promise<number> {
  let faultCount = 0;
  const countingStrings: ManifestStrings = {
    explain: () => ({}),
    resolve(reference): string {
      if (!strings.has(reference)) faultCount++;
      return '';
    },
  };
  await file.task.each(itemCount(file, entry, itemSize), (index) => {
    const { type } = readItem(
      file.cursor(entry.offset + ENTRY_HEADER_SIZE + index * itemSize),
      countingStrings,
    );
    if (!ITEM_TYPES[type]) faultCount++;
  });
  return faultCount;
}

/** The record size that divides the payload. If both sizes do, the one that gives fewer faults is taken. */
async function detectItemSize(file: InputFile, entry: ExtraEntry, strings: StringChain): Promise<number> {
  const payloadSize = entry.size - ENTRY_HEADER_SIZE;
  if (payloadSize % PADDED_ITEM_SIZE !== 0) return ITEM_SIZE;
  if (payloadSize % ITEM_SIZE !== 0) return PADDED_ITEM_SIZE;
  const faultsIfPadded = await countItemFaults(file, entry, strings, PADDED_ITEM_SIZE);
  const faultsIfUnpadded = await countItemFaults(file, entry, strings, ITEM_SIZE);
  return faultsIfPadded < faultsIfUnpadded ? PADDED_ITEM_SIZE : ITEM_SIZE;
}

/** Checks the items of a "Contents" entry, and appends their offsets to `itemOffsets`. */
async function readContents(
  file: InputFile,
  entry: ExtraEntry,
  { strings, checkingStrings, invalidFault }: ManifestContext,
  itemOffsets: number[],
): Promise<void> {
  const start = entry.offset + ENTRY_HEADER_SIZE;
  const payloadSize = entry.size - ENTRY_HEADER_SIZE;
  const itemSize = await detectItemSize(file, entry, strings);
  if (payloadSize % itemSize !== 0) {
    const message = `Expected whole item records at ${hex(start)}, found ${counted(payloadSize, 'byte')}.`;
    file.report(invalidFault, entry.offset + ENTRY_LENGTH_OFFSET, 4, message);
  }
  const count = itemCount(file, entry, itemSize);
  if (!file.withinEntryLimit(itemOffsets.length + count, 'items', start)) return;
  entry.itemSize = itemSize;
  await file.task.each(count, (index) => {
    const offset = start + index * itemSize;
    const { type } = readItem(file.cursor(offset), checkingStrings);
    if (!ITEM_TYPES[type])
      file.report(
        faults.manifestValue,
        offset + ITEM_TYPE_OFFSET,
        2,
        `Expected an item type up to ${ITEM_TYPES.length - 1} at ${hex(offset + ITEM_TYPE_OFFSET)}, found ${type}.`,
      );
    itemOffsets.push(offset);
  });
}

function itemAt(file: InputFile, strings: ManifestStrings, offset: number): LibrarySymbol {
  const { type, path, stability } = readItem(file.cursor(offset), strings);
  return {
    name: path,
    ...itemHeading(type, path),
    documentation: stability.text,
    record: { offset, size: ITEM_SIZE },
  };
}

function entryNode(file: InputFile, entry: ExtraEntry, strings: ManifestStrings): Node {
  const { id, offset, size, itemSize } = entry;
  const payload = payloadOf(entry);
  function itemNode(index: number): Node {
    const item = itemAt(file, strings, payload.offset + index * itemSize!);
    const heading = {
      label: item.name || item.kind,
      about: 'One item of the crate.',
      value: item.signature,
      meaning: item.documentation,
    };
    return file.node(heading, item.record.offset, itemSize!, (cursor) => readItem(cursor, strings));
  }
  function payloadNodes(): Node[] {
    if (id === 'Stability')
      return file.fields(payload.offset, payload.size, (cursor) => readStability(cursor, strings));
    if (payload.size === 0) return [];
    if (!itemSize)
      return [{ label: 'Payload', about: 'Data whose layout no specification gives.', ...payload }];
    const count = itemCount(file, entry, itemSize);
    return [
      {
        label: 'Items',
        about: 'The items that the crate declares.',
        ...payload,
        meaning: counted(count, 'item'),
        children: () => contiguousNodes(count, itemNode),
      },
    ];
  }
  const children = (): Node[] => [
    ...file.fields(offset, ENTRY_HEADER_SIZE, (cursor) => readEntryHeader(cursor, strings)),
    ...payloadNodes(),
  ];
  return { label: id || 'Entry', about: 'One entry of the extra table.', offset, size, children };
}
