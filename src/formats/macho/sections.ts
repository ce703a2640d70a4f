import { partitionPoint } from '../../core/base/binary-search';
import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex, quote } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor } from '../../core/decode/cursor';
import { asOffset, flagNames, withFlags, type Names } from '../../core/decode/explain';
import { InputFile } from '../../core/decode/input-file';
import type { Node } from '../../core/model/node';
import type { SectionKind } from '../../core/model/object';
import type { Segment } from './command-records';
import type { LoadCommand } from './commands';
import { faults } from './faults';
import { OBJECT_FILE, type MachHeader } from './header';

const TYPES: Names = [
  'regular',
  'zero-filled',
  'C strings',
  '4-byte literals',
  '8-byte literals',
  'literal pointers',
  'symbol pointers',
  'lazy symbol pointers',
  'symbol stubs',
  'constructors',
  'destructors',
  'coalesced',
  'large zero-filled',
  'interposing',
  '16-byte literals',
  'DTrace',
  'lazy library pointers',
  'thread-local data',
  'thread-local zeros',
  'thread-local variables',
  'thread-local pointers',
  'thread-local constructors',
  'constructor offsets',
];
const ZERO_FILLED_TYPES = [0x1, 0xc, 0x12];
const THREAD_LOCAL_TYPES = [0x11, 0x12, 0x13];
const [ONLY_INSTRUCTIONS, DEBUG, SOME_INSTRUCTIONS] = [0x80000000, 0x2000000, 0x400];
const ATTRIBUTES: Names = {
  0x100: 'local relocations',
  0x200: 'external relocations',
  [SOME_INSTRUCTIONS]: 'some instructions',
  [DEBUG]: 'debug',
  0x4000000: 'self-modifying',
  0x8000000: 'live with its code',
  0x10000000: 'never stripped',
  0x20000000: 'strip static symbols',
  0x40000000: 'not in the table of contents',
  [ONLY_INSTRUCTIONS]: 'only instructions',
};

export interface MachSection {
  /** As "__TEXT,__text". */
  name: string;
  address: bigint;
  size: number;
  offset: number;
  relocationsOffset: number;
  relocationCount: number;
  flags: number;
  record: ByteRange;
  /** How many bytes the file should have of it. */
  storedSize: number;
}

function readSectionHeader(c: Cursor, wide: boolean): Omit<MachSection, 'storedSize'> {
  const start = c.offset;
  const name = c.paddedText('Name', 16, "The section's name.");
  const segment = c.paddedText('Segment', 16, 'The segment that it goes into.');
  const address = c.address(
    wide,
    'Address',
    'Where the section is in memory. Symbols count from the same origin.',
  );
  const size = c.word(wide, 'Size', "The section's size in bytes.");
  const offset = c.u32('Offset', "Where the section's bytes start.", asOffset());
  c.u32('Alignment', "What the section's address must be a multiple of, as a power of two.", (power) => ({
    meaning: String(2 ** Math.min(power, 63)),
  }));
  const relocationsOffset = c.u32('Relocations offset', 'Where its relocations start.', asOffset());
  const relocationCount = c.u32('Relocation count', 'How many relocations it has.');
  const flags = c.u32('Flags', 'What the section holds, and how it is linked.', (value) =>
    withFlags(value, machSectionFlags(value)),
  );
  c.u32('First indirect symbol', 'For stubs and symbol pointers, their place among the indirect symbols.');
  c.u32('Stub size', 'For stubs, the size of one.');
  if (wide) c.u32('Reserved', 'Aligns the next header.');
  return {
    name: `${segment},${name}`,
    address,
    size,
    offset,
    relocationsOffset,
    relocationCount,
    flags,
    record: { offset: start, size: c.offset - start },
  };
}

export function machSectionFlags(flags: number): string[] {
  return [TYPES[flags & 0xff] ?? 'unknown type', ...flagNames((flags & ~0xff) >>> 0, ATTRIBUTES)];
}

export function machSectionKind({ name, flags }: MachSection): SectionKind {
  if (ZERO_FILLED_TYPES.includes(flags & 0xff)) return 'zero-filled';
  if (name.startsWith('__DWARF,')) return 'debug';
  if (flags & DEBUG || name.startsWith('__LLVM,') || name.endsWith(',.rmeta')) return 'metadata';
  if (flags & (ONLY_INSTRUCTIONS | SOME_INSTRUCTIONS)) return 'code';
  return /^__TEXT,|,__const$/.test(name) ? 'read-only data' : 'data';
}

export function isThreadLocal({ flags }: MachSection): boolean {
  return THREAD_LOCAL_TYPES.includes(flags & 0xff);
}

export function machSectionNode({ name, offset, storedSize, flags }: MachSection): Node {
  return {
    label: name,
    about: 'The bytes of one section.',
    region: 'content',
    meaning: TYPES[flags & 0xff],
    offset,
    size: storedSize,
  };
}

/** The section headers of all segments, which symbols count from 1. */
export class MachSections {
  readonly all: MachSection[] = [];
  private readonly byCommand = new Map<LoadCommand, MachSection[]>();
  private byAddress?: number[];

  constructor(
    private readonly file: InputFile,
    private readonly header: MachHeader,
  ) {}

  async read(command: LoadCommand, segment: Segment): Promise<void> {
    const { file } = this;
    const wide = command.name === 'SEGMENT_64';
    const recordSize = wide ? 80 : 68;
    const room = command.offset + command.size - command.bodyEnd;
    if (segment.sectionCount * recordSize > room) {
      const message = `The segment at ${hex(command.offset)} counts ${counted(segment.sectionCount, 'section')}, but has room for ${Math.floor(room / recordSize)}.`;
      file.report(faults.invalid, command.bodyEnd - 8, 4, message);
    }
    const count = file.countRecords(
      'sections',
      { offset: command.bodyEnd, size: Math.min(room, segment.sectionCount * recordSize) },
      recordSize,
    );
    const sections: MachSection[] = [];
    this.byCommand.set(command, sections);
    let isWhole = true;
    const cursor = file.cursor(command.bodyEnd);
    await file.task.each(
      file.withinEntryLimit(this.all.length + count, 'sections', command.offset) ? count : 0,
      () => {
        const read = readSectionHeader(cursor, wide);
        // A debug companion and a library stub keep the headers of sections whose bytes they leave out.
        const isLeftOut = this.header.fileType !== OBJECT_FILE && (segment.size === 0 || read.offset === 0);
        const section = {
          ...read,
          storedSize: isLeftOut || ZERO_FILLED_TYPES.includes(read.flags & 0xff) ? 0 : read.size,
        };
        sections.push(section);
        this.all.push(section);
        if (
          !file.expectBytes(
            faults.dataCut,
            `Section ${quote(section.name)}`,
            section.offset,
            section.storedSize,
            section.record,
          )
        )
          isWhole = false;
      },
    );
    if (isWhole)
      file.expectBytes(faults.dataCut, `Segment ${quote(segment.name)}`, segment.offset, segment.size, {
        offset: command.offset,
        size: 8,
      });
  }

  /** The position of the section that holds an address. */
  atAddress(address: bigint): number | undefined {
    const { all } = this;
    const order = (this.byAddress ??= [...all.keys()].sort(
      (a, b) => Number(all[a]!.address - all[b]!.address) || all[a]!.size - all[b]!.size,
    ));
    return order[partitionPoint(order.length, (index) => all[order[index]!]!.address <= address) - 1];
  }

  headerNodes(command: LoadCommand): Sequence<Node> {
    const sections = this.byCommand.get(command) ?? [];
    return sequence(sections.length, (index) => {
      const { name, record, offset, storedSize, flags } = sections[index]!;
      const heading = {
        label: name,
        about: 'Describes one section.',
        meaning: TYPES[flags & 0xff],
        link: storedSize ? offset : undefined,
      };
      return this.file.node(heading, record.offset, record.size, (c) =>
        readSectionHeader(c, command.name === 'SEGMENT_64'),
      );
    });
  }
}
