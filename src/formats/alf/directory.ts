import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import { Malformed, unreadable, type Cursor } from '../../core/decode/cursor';
import { asHex } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import { contiguousNodes, type Node } from '../../core/model/node';
import { pad4, type Chunk, type ChunkTable } from '../chunk-file/table';
import { faults } from './faults';
import { readStamp } from './stamps';

const ENTRY_HEADER_SIZE = 12;

/** A record of `LIB_DIRY` or `OFL_SYMT`. */
export interface Entry {
  offset: number;
  size: number;
  /** The slot of the member's chunk; 0 marks a free entry. */
  slot: number;
  dataLength: number;
  name: string;
  time?: number;
}

function readEntry(c: Cursor, table: ChunkTable, isDirectory: boolean): Entry {
  const { offset } = c;
  const slot = c.u32('Chunk index', "The slot of the member's chunk; 0 marks a free entry.", (value) =>
    value ? { link: table.slots[value]?.offset || undefined } : { meaning: 'free' },
  );
  const size = c.u32('Entry length', 'The size of this entry, and so the way to the next.');
  const dataLength = c.u32('Data length', 'How many of the following bytes are in use.');
  if (size < ENTRY_HEADER_SIZE || offset + size > c.end) {
    const message = `Expected an entry length from 12 to ${c.end - offset} at ${hex(offset + 4)}, found ${size}.`;
    throw new Malformed(offset + 4, 4, message);
  }
  const entry: Entry = { offset, size, slot, dataLength, name: '' };
  const room = size - ENTRY_HEADER_SIZE;
  if (slot === 0) c.skip('Unused', room, 'Room for a later entry.');
  else if (!isDirectory)
    entry.name = c.cString(
      'Name',
      'A global symbol that the member defines.',
      latin1,
      Math.min(room - 1, limits.textBytes),
    );
  else {
    entry.name = c.cString(
      'Name',
      'The path that the librarian was given.',
      latin1,
      Math.min(room - 1, limits.memberNameBytes),
    );
    const used = Math.min(dataLength, room);
    const nameSize = entry.name.length + 1;
    // Norcroft-NG puts the stamp straight after the name; old-style libraries may have none.
    const stampAt =
      used >= pad4(nameSize) + 8 ? pad4(nameSize) : used === nameSize + 8 ? nameSize : undefined;
    if (stampAt !== undefined) {
      c.offset += stampAt - nameSize;
      entry.time = readStamp(c, "When the member's file was last changed.");
      if (used >= stampAt + 12)
        c.u32('File type', 'Added by version 2; presumably the RISC OS file type.', asHex);
    }
  }
  c.offset = offset + size;
  return entry;
}

/** Reads the entries of a directory or index chunk, free ones left out, and gives the chunk's outline. */
export async function readEntries(
  file: InputFile,
  table: ChunkTable,
  chunk: Chunk,
  memberName: (slot: number) => string | undefined,
): Promise<{ entries: Sequence<Entry>; complete: boolean; children: Node['children'] }> {
  const isDirectory = chunk.id === 'LIB_DIRY';
  const read = (c: Cursor): Entry => readEntry(c, table, isDirectory);
  const cursor = file.cursor(chunk.offset, chunk.size);
  const cut = file.available(chunk.offset, chunk.size) < chunk.size;
  // Only offsets are kept; an entry is read again when it is needed.
  const all: number[] = [];
  const inUse: number[] = [];
  let end = chunk.offset;
  await file.task.repeat(() => {
    if (cursor.left === 0 || !file.withinEntryLimit(all.length + 1, 'entries', end)) return false;
    const entry = file.attempt(cut ? faults.cut : faults.invalid, () => read(cursor));
    if (!entry) return false;
    const { offset, size, dataLength } = entry;
    if (size % 4 !== 0)
      file.report(
        faults.entryLength,
        offset + 4,
        4,
        `Expected an entry length that is a multiple of 4 at ${hex(offset + 4)}, found ${size}.`,
      );
    if (entry.slot !== 0 && dataLength > size - ENTRY_HEADER_SIZE) {
      file.report(
        faults.entryLength,
        offset + 8,
        4,
        `Expected a data length of at most ${size - ENTRY_HEADER_SIZE} at ${hex(offset + 8)}, found ${dataLength}.`,
      );
    }
    all.push(offset);
    if (entry.slot !== 0) inUse.push(offset);
    end = cursor.offset;
    return true;
  });

  const left = Math.max(0, cursor.end - end);
  const entryAt = (offset: number): Entry => read(file.cursor(offset, cursor.end - offset));
  function entryNode(index: number): Node {
    if (index === all.length)
      return unreadable(end, left, `${counted(left, 'byte')} that a broken entry keeps from being read.`);
    const { offset, size, slot, name } = entryAt(all[index]!);
    if (slot === 0)
      return file.node({ label: 'Free entry', about: 'An entry that is not in use.' }, offset, size, read);
    const about = isDirectory
      ? 'Names one member and its chunk.'
      : 'Names a symbol and the member that defines it.';
    const value = isDirectory ? `slot ${slot}` : (memberName(slot) ?? `slot ${slot}`);
    return file.node(
      { label: name, about, value, link: table.slots[slot]?.offset || undefined },
      offset,
      size,
      read,
    );
  }
  return {
    entries: sequence(inUse.length, (index) => entryAt(inUse[index]!)),
    complete: !cut && left === 0,
    children: () => contiguousNodes(all.length + Math.sign(left), entryNode),
  };
}
