import { addTo } from '../../core/base/sequence';
import { counted, hex, quote } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';
import { asHex } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import type { Fault } from '../../core/model/diagnostic';
import { contiguousNodes, type Node } from '../../core/model/node';
import { chunkFaults } from './faults';

export const LITTLE_ENDIAN_MAGIC = '\xc5\xc6\xcb\xc3';
export const BIG_ENDIAN_MAGIC = '\xc3\xcb\xc6\xc5';
export const HEADER_SIZE = 12;
export const SLOT_SIZE = 16;

export interface Chunk {
  /** Its position in the table, by which directories refer to it. */
  slot: number;
  id: string;
  /** 0 marks a free slot. */
  offset: number;
  size: number;
}

export function pad4(length: number): number {
  return Math.ceil(length / 4) * 4;
}

export function slotOffset(slot: number): number {
  return HEADER_SIZE + slot * SLOT_SIZE;
}

function readHeader(c: Cursor): { slotCount: number; usedCount: number } {
  c.u32('Magic', 'Marks a chunk file, and shows its byte order.', (value) => ({
    ...asHex(value),
    meaning: `${c.littleEndian ? 'little' : 'big'}-endian`,
  }));
  return {
    slotCount: c.u32('Slots', 'How many slots the chunk table has.'),
    usedCount: c.u32('Slots in use', 'How many of the slots describe a chunk.'),
  };
}

function readSlot(c: Cursor, slot: number): Chunk {
  return {
    slot,
    id: c.text('Id', 8, 'What the chunk holds.', latin1),
    offset: c.u32('Offset', 'Where the chunk starts; 0 marks a free slot.', (value) =>
      value ? { value: hex(value), link: value } : { meaning: 'free' },
    ),
    size: c.u32('Size', "The chunk's exact size in bytes."),
  };
}

/** The chunks of a file. */
export class ChunkTable {
  readonly slots: Chunk[] = [];
  readonly used: Chunk[] = [];
  /** The chunks in use, by id. */
  readonly byId = new Map<string, Chunk[]>();
  /** How the outline shows the chunks that a format has read. */
  readonly described = new Map<Chunk, Partial<Node>>();
  /** The same for chunks of which there may be too many to describe beforehand. */
  describeOthers?: (chunk: Chunk) => Partial<Node> | undefined;

  private constructor(
    private readonly file: InputFile,
    /** Whether the file has all of the table. */
    readonly whole: boolean,
  ) {}

  static async read(file: InputFile, cut: Fault): Promise<ChunkTable | undefined> {
    const heading = { label: 'Header', about: 'Opens a chunk file.', region: 'header' } as const;
    const header = file.structure(heading, 0, HEADER_SIZE, cut, readHeader);
    if (!header) return undefined;
    const size = header.slotCount * SLOT_SIZE;
    const whole = file.expectBytes(cut, 'The chunk table', HEADER_SIZE, size, { offset: 4, size: 4 });
    const present = Math.floor(file.available(HEADER_SIZE, size) / SLOT_SIZE);
    if (!file.withinEntryLimit(present, 'chunks', 4)) return undefined;

    const table = new ChunkTable(file, whole);
    const { slots, used, byId } = table;
    const cursor = file.cursor(HEADER_SIZE, size);
    // With a wrong slot count, the table would run on into the first chunk.
    let firstChunk = Infinity;
    await file.task.repeat(() => {
      if (slots.length === present || (!whole && cursor.offset + SLOT_SIZE > firstChunk)) return false;
      const chunk = readSlot(cursor, slots.length);
      if (chunk.offset >= cursor.offset) firstChunk = Math.min(firstChunk, chunk.offset);
      slots.push(chunk);
      if (chunk.offset === 0) return true;
      // One string serves all chunks of an id.
      chunk.id = byId.get(chunk.id)?.[0]!.id ?? chunk.id;
      used.push(chunk);
      addTo(byId, chunk.id, chunk);
      return true;
    });

    table.addNodes();
    if (whole && header.usedCount !== table.used.length) {
      file.report(
        chunkFaults.chunkCount,
        8,
        4,
        `The header at 0x8 counts ${counted(header.usedCount, 'chunk')}; the table has ${table.used.length}.`,
      );
    }
    return table;
  }

  /** The first chunk with one of `ids`. */
  find(...ids: string[]): Chunk | undefined {
    const [first, second] = ids
      .flatMap((id) => this.byId.get(id)?.slice(0, 2) ?? [])
      .sort((a, b) => a.slot - b.slot);
    if (second) {
      const at = slotOffset(second.slot);
      this.file.report(
        chunkFaults.repeatedChunk,
        at,
        SLOT_SIZE,
        `Expected one ${second.id} chunk, found another in slot ${second.slot} at ${hex(at)}.`,
      );
    }
    return first;
  }

  /** `find`, for a chunk whose absence from a whole table is a fault. */
  require(id: string, fault: Fault): Chunk | undefined {
    const chunk = this.find(id);
    if (chunk || !this.whole) return chunk;
    const message = `Expected ${id.startsWith('O') ? 'an' : 'a'} ${id} chunk in the table at 0xC, found none.`;
    this.file.report(fault, HEADER_SIZE, this.slots.length * SLOT_SIZE, message);
    return undefined;
  }

  /** Reports chunks that are cut short, unaligned or overlapping. */
  async checkPlacement(
    cutFault: (chunk: Chunk) => Fault,
    name: (chunk: Chunk) => string | undefined = () => undefined,
  ): Promise<void> {
    const { file, used } = this;
    const order = await file.task.sortedIndexes(used.length, (a, b) => used[a]!.offset - used[b]!.offset);
    let end = slotOffset(this.slots.length);
    await file.task.each(order.length, (index) => {
      const chunk = used[order[index]!]!;
      const { slot, offset, size } = chunk;
      const field = slotOffset(slot) + 8;
      const what = (): string => `Chunk ${slot} (${quote(name(chunk) ?? chunk.id)})`;
      if (offset + size > file.size)
        file.expectBytes(cutFault(chunk), what(), offset, size, { offset: field + 4, size: 4 });
      if (offset % 4 !== 0)
        file.report(
          chunkFaults.unaligned,
          field,
          4,
          `${what()} starts at ${hex(offset)}; expected a multiple of 4.`,
        );
      if (size > 0 && offset < end)
        file.report(
          chunkFaults.overlap,
          field,
          4,
          `${what()} starts at ${hex(offset)}, but what precedes it ends at ${hex(end)}.`,
        );
      end = Math.max(end, offset + size);
    });
    if (this.whole) file.expectEnd(chunkFaults.trailing, pad4(end));
  }

  private addNodes(): void {
    const { file, slots } = this;
    file.addNode({
      label: 'Chunk table',
      about: 'The id, offset and size of every chunk.',
      region: 'directory',
      offset: HEADER_SIZE,
      size: slots.length * SLOT_SIZE,
      meaning: counted(slots.length, 'slot'),
      children: () =>
        contiguousNodes(slots.length, (slot) => {
          const { id, offset, size } = slots[slot]!;
          const detail = offset ? { value: id, link: offset, linkSize: size } : { meaning: 'free' };
          const heading = { label: `Slot ${slot}`, about: 'Locates one chunk.', ...detail };
          return file.node(heading, slotOffset(slot), SLOT_SIZE, (c) => readSlot(c, slot));
        }),
    });
    file.addNodes(this.used.length, (index): Node => {
      const chunk = this.used[index]!;
      const about = 'A chunk whose content Libscope does not know.';
      return {
        label: chunk.id,
        about,
        region: 'content',
        offset: chunk.offset,
        size: chunk.size,
        ...(this.described.get(chunk) ?? this.describeOthers?.(chunk)),
      };
    });
  }
}
