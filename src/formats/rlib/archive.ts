import { Malformed, type Cursor } from '../../core/cursor';
import { run, type Decoding } from '../../core/decoding';
import { limits } from '../../core/limits';
import { memberLabel } from '../../core/members';
import type { Node } from '../../core/model';
import { counted, hasSignature, hex, latin1, quote, utcTime, utf8 } from '../../core/text';
import { faults } from './faults';

export const MAGIC = '!<arch>\n';
export const THIN_MAGIC = '!<thin>\n';
const HEADER_SIZE = 60;
const FIELD = { name: 0, time: 16, owner: 28, size: 48, endMark: 58 };
const [SPACE, SLASH, LINE_FEED, DIGIT_ZERO] = [0x20, 0x2f, 0x0a, 0x30];

/** An entry that describes the archive rather than being a member: an index or the long names. */
export interface Table {
  name: string;
  offset: number;
  size: number;
  /** How the outline shows its data. */
  outline?: Partial<Node>;
}

/** A decimal field: undefined if blank, NaN if anything but digits and spaces around them. */
function decimal(bytes: Uint8Array, start: number, end: number): number | undefined {
  while (start < end && bytes[start] === SPACE) start++;
  if (start === end) return undefined;
  let value = 0;
  for (; start < end && bytes[start] !== SPACE; start++) {
    const digit = bytes[start]! - DIGIT_ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  while (start < end && bytes[start] === SPACE) start++;
  return start === end ? value : NaN;
}

/** The header for the outline. `Archive` reads the same fields without a cursor, which is several times faster. */
function showHeader(c: Cursor): void {
  const field = (
    label: string,
    size: number,
    about: string,
    meaning?: (text: string) => string | undefined,
  ): void =>
    void c.text(label, size, about, utf8, (text) => ({
      value: text.trim(),
      meaning: text.trim() ? meaning?.(text) : 'blank',
    }));
  field(
    'Name',
    16,
    'The name, "/N" for the long name at offset N, or "#1/N" for a name in the first N data bytes.',
  );
  field('Time', 12, 'When the file was last changed, in seconds since 1970.', (text) =>
    Number(text) > 0 ? utcTime(Number(text) * 1000) : 'not set',
  );
  field('Owner', 6, "The owner's user id.");
  field('Group', 6, "The owner's group id.");
  field('Mode', 8, 'The file permissions, in octal.');
  field('Size', 10, 'How many bytes of data belong to the entry.');
  c.bytes('End mark', 2, 'Closes the header; always 60 0A.');
}

/** The entries of an ar archive in any dialect. */
export class Archive {
  readonly tables: Table[] = [];
  /** For each member, the offset of its header, by which indexes refer to it. */
  readonly memberHeaders: number[] = [];
  /** Whether reading got to the end of the file without a fault. */
  complete = true;
  private readonly entryOffsets: number[] = [];
  /** For each entry, its member, or the bitwise complement of its table. */
  private readonly entryTargets: number[] = [];
  private longNames?: Uint8Array;
  private offset = MAGIC.length;

  constructor(
    private readonly file: Decoding,
    readonly thin: boolean,
  ) {}

  async read(): Promise<void> {
    const { file } = this;
    const step = (): boolean => this.offset < file.size && this.readEntry();
    try {
      // The loop stops at each table, since reading one may take a pause.
      while (this.complete && this.offset < file.size) {
        await file.task.repeat(step, () => this.offset / file.size);
        const table = this.tables.at(-1);
        if (table?.name !== '//' || this.longNames) continue;
        this.longNames =
          (await file.table('The long-name table', table.offset, table.size)) ?? new Uint8Array(0);
        table.outline = {
          label: 'Long names',
          about: 'The member names that do not fit in a header.',
          region: 'directory',
        };
      }
    } catch (failure) {
      if (!(failure instanceof Malformed)) throw failure;
      this.complete = false;
      file.report(failure.fault ?? faults.cut, failure.offset, failure.length, failure.message);
      const heading = {
        label: 'Unreadable entry',
        about: 'The entry at which reading stopped.',
        region: 'damaged',
      } as const;
      file.add(file.node(heading, this.offset, file.size - this.offset, showHeader));
    }
    this.addNodes();
  }

  private readEntry(): boolean {
    const { file, offset } = this;
    const { members } = file.contents;
    if (offset + HEADER_SIZE > file.size) return this.readTail();
    if (this.entryOffsets.length === limits.entries)
      return (this.complete = file.allows(Infinity, 'members', offset));
    const at = file.window.load(offset, HEADER_SIZE);
    const { bytes } = file.window;
    if (bytes[at + FIELD.endMark] !== 0x60 || bytes[at + FIELD.endMark + 1] !== LINE_FEED)
      this.reject('the end mark 60 0A', FIELD.endMark, 2);
    let size = decimal(bytes, at + FIELD.size, at + FIELD.endMark) ?? NaN;
    if (Number.isNaN(size)) this.reject('a decimal size', FIELD.size, 10);
    const seconds = decimal(bytes, at + FIELD.time, at + FIELD.owner);
    let nameEnd = at + FIELD.time;
    while (nameEnd > at && bytes[nameEnd - 1] === SPACE) nameEnd--;

    let start = offset + HEADER_SIZE;
    const end = start + size;
    let name: string;
    let isTable: boolean;
    if (bytes[at] === SLASH) {
      // LCCC's writer right-aligns the offset; GNU adds ":N" for a member of a nested thin archive.
      let digitsEnd = at + 1;
      while (digitsEnd < nameEnd && bytes[digitsEnd] !== 0x3a) digitsEnd++;
      const reference = decimal(bytes, at + 1, digitsEnd) ?? NaN;
      isTable = Number.isNaN(reference);
      name = isTable ? latin1(bytes, at, nameEnd) : this.longName(reference);
      if (isTable && !/^\/($|\/$|SYM64\/$|<\w+>\/$)/.test(name)) isTable = false;
    } else {
      if (hasSignature(bytes, '#1/', at) && nameEnd > at + 3) {
        const length = decimal(bytes, at + 3, nameEnd)!;
        if (!(length <= size)) this.reject("the length of a name within the member's size", FIELD.name, 16);
        name = this.inlineName(start, length);
        start += length;
        size -= length;
      } else name = utf8(bytes, at, bytes[nameEnd - 1] === SLASH ? nameEnd - 1 : nameEnd);
      isTable = this.entryOffsets.length === 0 && name.startsWith('__.SYMDEF');
    }

    const external = this.thin && !isTable;
    this.entryOffsets.push(offset);
    this.entryTargets.push(isTable ? ~this.tables.length : members.length);
    this.offset = external ? start : end + (end % 2);
    if (isTable) this.tables.push({ name, offset: start, size });
    else {
      this.memberHeaders.push(offset);
      const time = seconds ? seconds * 1000 : undefined;
      members.push(
        external
          ? { name, offset, size, time, absent: 'a thin archive holds only its path' }
          : { name, offset: start, size, time },
      );
    }
    if (!external && end > file.size) {
      const sizeField = { offset: offset + FIELD.size, size: 10 };
      // The cut may be in a name that precedes the data.
      const from = start > file.size ? offset + HEADER_SIZE : start;
      this.complete = file.holds(
        isTable ? faults.cut : faults.dataCut,
        `${isTable ? 'Table' : 'Member'} ${quote(name)}`,
        from,
        end - from,
        sizeField,
      );
    }
    return !isTable;
  }

  /** What is left is too short for a header, which is fine only if it is padding. */
  private readTail(): false {
    const { file, offset } = this;
    const tail = file.source.read(offset, HEADER_SIZE);
    if (!tail.every((byte) => byte === LINE_FEED)) {
      throw new Malformed(
        offset,
        tail.length,
        `Expected a member header of 60 bytes at ${hex(offset)}, found ${tail.length}.`,
      );
    }
    this.offset = file.size;
    return false;
  }

  private reject(expected: string, field: number, length: number): never {
    const offset = this.offset + field;
    const found = quote(latin1(this.file.source.read(offset, length)));
    throw new Malformed(
      offset,
      length,
      `Expected ${expected} at ${hex(offset)}, found ${found}.`,
      faults.invalid,
    );
  }

  private longName(start: number): string {
    const names = this.longNames;
    if (!names || start >= names.length) {
      const message = `The header at ${hex(this.offset)} refers to the long name at ${start}; the table has ${counted(names?.length ?? 0, 'byte')}.`;
      this.file.report(faults.invalid, this.offset, 16, message);
      return `/${start}`;
    }
    const reach = Math.min(names.length, start + limits.memberNameBytes);
    let end = start;
    // GNU ends a name with "/\n", COFF with a NUL.
    while (end < reach && names[end] !== LINE_FEED && names[end] !== 0) end++;
    const name = utf8(names, start, end > start && names[end - 1] === SLASH ? end - 1 : end);
    return end === start + limits.memberNameBytes ? `${name}…` : name;
  }

  private inlineName(offset: number, declared: number): string {
    const { window } = this.file;
    const length = this.file.available(offset, Math.min(declared, limits.memberNameBytes));
    const start = window.load(offset, length);
    let end = start + length;
    while (end > start && window.bytes[end - 1] === 0) end--;
    return utf8(window.bytes, start, end) + (declared > limits.memberNameBytes ? '…' : '');
  }

  private addNodes(): void {
    const { file, entryOffsets, entryTargets } = this;
    const found = entryTargets.findIndex((target) => target >= 0);
    const leading = found < 0 ? entryTargets.length : found;
    file.addAll(leading, (entry) => this.entryNode(entry));
    if (found < 0) return;
    file.add({
      label: 'Members',
      about: 'The files in the archive.',
      region: 'members',
      offset: entryOffsets[leading]!,
      size: this.offset - entryOffsets[leading]!,
      meaning: counted(this.memberHeaders.length, 'member'),
      children: () => run(entryOffsets.length - leading, (index) => this.entryNode(leading + index)),
    });
  }

  private entryNode(entry: number): Node {
    const { file } = this;
    const offset = this.entryOffsets[entry]!;
    const target = this.entryTargets[entry]!;
    const table = this.tables[~target];
    const member = file.contents.members[target];
    const children = (): Node[] => {
      const nodes = [
        file.node(
          { label: 'Header', about: "The entry's name, time and size.", region: 'header' },
          offset,
          HEADER_SIZE,
          showHeader,
        ),
      ];
      if (member?.absent) return nodes;
      const { name, offset: start, size } = table ?? member!;
      const nameStart = offset + HEADER_SIZE;
      nodes.push(
        {
          label: 'Name',
          about: 'The name, stored before the data.',
          region: 'header',
          offset: nameStart,
          size: start - nameStart,
          value: name,
        },
        {
          label: 'Data',
          about: "The entry's bytes.",
          offset: start,
          size: size!,
          member: member && target,
          children: table?.outline?.children,
        },
      );
      return nodes.filter((node) => node.size > 0);
    };
    const range = { offset, size: (this.entryOffsets[entry + 1] ?? this.offset) - offset, children };
    if (table)
      return {
        label: table.name,
        about: 'A table for the linker, which Libscope does not decode.',
        region: 'directory',
        ...table.outline,
        ...range,
      };
    return {
      label: memberLabel(member!),
      about: 'One member: a header, then its data.',
      meaning: member!.absent,
      member: target,
      ...range,
    };
  }
}
