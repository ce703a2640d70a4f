import { sequence } from '../../core/base/sequence';
import { counted, hex, quote, utcTime } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { nativeLanguages } from '../../core/model/language';
import type { Node } from '../../core/model/node';
import type { ChunkFormat } from '../chunk-file';
import { SLOT_SIZE, slotOffset, type Chunk, type ChunkTable } from '../chunk-file/table';
import { readEntries, type Entry } from './directory';
import { faults } from './faults';
import { readStamp } from './stamps';

const DATA = 'LIB_DATA';

export const alf: ChunkFormat = {
  identity: { id: 'alf', title: 'Acorn library (ALF)', role: 'library', compiled: true },
  fileNames: /\.(alf|(32|16)[lb])$/i,
  decidingId: 'LIB_DIRY',
  idPrefix: 'LIB_',
  faults,
  decode,
};

async function decode(file: InputFile, table: ChunkTable): Promise<void> {
  const { contents } = file;
  const described = new Map<Chunk, Partial<Node>>();
  const memberOfSlot = new Int32Array(table.slots.length).fill(-1);
  const memberAt = (slot: number): number | undefined =>
    (memberOfSlot[slot] ?? -1) < 0 ? undefined : memberOfSlot[slot];
  const nameAt = (slot: number): string | undefined => contents.members.at(memberAt(slot))?.name;
  table.describe = (chunk) => {
    if (chunk.id !== DATA) return described.get(chunk);
    const about = 'A LIB_DATA chunk: the bytes of one member.';
    return { label: nameAt(chunk.slot) ?? DATA, about, region: 'members', member: memberAt(chunk.slot) };
  };
  contents.languages = nativeLanguages;
  describeLibrary(file, table, described);

  const directory = table.find('LIB_DIRY');
  let listsAll = false;
  if (directory) {
    const { entries, complete, children } = await readEntries(file, table, directory, nameAt);
    listsAll = complete && table.whole;
    const meaning = counted(entries.length, 'member');
    described.set(directory, {
      about: 'The directory: a name and a chunk for each member.',
      region: 'directory',
      meaning,
      children,
    });
    await file.task.each(entries.length, (index) => addMember(file, table, entries.at(index)!, memberOfSlot));
  } else if (table.whole) {
    file.report(
      faults.invalid,
      12,
      table.slots.length * SLOT_SIZE,
      'Expected a LIB_DIRY chunk in the table at 0xC, found none.',
    );
  }

  const index = table.find('OFL_SYMT');
  if (index) {
    const { entries, complete, children } = await readEntries(file, table, index, nameAt);
    const meaning = counted(entries.length, 'symbol');
    described.set(index, {
      about: 'The symbol index: which member defines each global symbol.',
      region: 'symbols',
      meaning,
      children,
    });
    contents.symbols = sequence(entries.length, (position) => {
      const { name, slot, offset, size } = entries.at(position)!;
      return { name, kind: 'symbol', member: memberAt(slot), offset, size };
    });
    await file.task.each(listsAll ? entries.length : 0, (position) => {
      const { name, slot, offset } = entries.at(position)!;
      if (memberAt(slot) !== undefined) return;
      file.report(
        faults.danglingSymbol,
        offset,
        4,
        `Symbol ${quote(name)} at ${hex(offset)} names slot ${slot}, which holds no member.`,
      );
    });
    if (complete) contents.indexRule = { memberFormat: 'aof', fault: faults.staleIndex };
  }

  await table.checkPlacement(
    (chunk) => (chunk.id === DATA ? faults.dataCut : faults.cut),
    (chunk) => nameAt(chunk.slot),
  );
  await file.task.each(listsAll ? table.used.length : 0, (position) => {
    const { id, slot, offset } = table.used[position]!;
    if (id !== DATA || memberAt(slot) !== undefined) return;
    file.report(
      faults.unlisted,
      slotOffset(slot),
      SLOT_SIZE,
      `The data chunk in slot ${slot}, at ${hex(offset)}, is in no directory entry.`,
    );
  });
}

function describeLibrary(file: InputFile, table: ChunkTable, described: Map<Chunk, Partial<Node>>): void {
  function readChunk<T>(
    chunk: Chunk | undefined,
    about: string,
    show: (value: T) => string,
    read: (c: Cursor) => T | undefined,
  ): T | undefined {
    if (!chunk) return undefined;
    const isWhole = file.available(chunk.offset, chunk.size) === chunk.size;
    const value = isWhole
      ? file.attempt(faults.invalid, () => read(file.cursor(chunk.offset, chunk.size)))
      : undefined;
    const children = (): Node[] => file.fields(chunk.offset, chunk.size, read);
    described.set(chunk, {
      about,
      region: 'header',
      value: value === undefined ? undefined : show(value),
      children,
    });
    return value;
  }
  const stamp = (id: string, about: string): number | undefined =>
    readChunk(table.find(id), about, utcTime, (c) => readStamp(c, about));

  // Every real library has the first spelling; the specification has the second.
  const versionChunk = table.find('LIB_VRSN', 'LIB_VSRN');
  const about = 'The library format version.';
  const version = readChunk<number>(versionChunk, about, String, (c) => c.u32('Version', about));
  file.property('version', 'Version', version);
  if (!versionChunk && table.whole) file.property('oldStyle', 'Old style', true);
  if (versionChunk && version !== undefined && version !== 1 && version !== 2) {
    file.report(
      faults.version,
      versionChunk.offset,
      4,
      `Expected library version 1 or 2 at ${hex(versionChunk.offset)}, found ${version}.`,
    );
  }
  file.byteOrderProperty();
  const modified = stamp('LIB_TIME', 'When the library was last changed.');
  file.property('modified', 'Modified', modified && new Date(modified).toISOString(), 'incidental');
  stamp('OFL_TIME', 'When the symbol index was last changed.');
}

function addMember(file: InputFile, table: ChunkTable, entry: Entry, memberOfSlot: Int32Array): void {
  const { members } = file.contents;
  const { name, slot, offset, time } = entry;
  const chunk = table.slots[slot];
  if (chunk?.id !== DATA || chunk.offset === 0) {
    members.add({ name, offset, size: null, time, absent: 'its directory entry points at no data chunk' });
    file.report(
      faults.invalid,
      offset,
      4,
      `Member ${quote(name)} at ${hex(offset)} names slot ${slot}; expected a LIB_DATA chunk there.`,
    );
    return;
  }
  if (memberOfSlot[slot]! < 0) memberOfSlot[slot] = members.length;
  else
    file.report(
      faults.listedTwice,
      offset,
      4,
      `Member ${quote(name)} at ${hex(offset)} names slot ${slot}, as an earlier entry does.`,
    );
  members.add({ name, offset: chunk.offset, size: chunk.size, time });
}
