import { hex, quote } from '../../core/base/text';
import { isUtf8, utf8, type Encoding } from '../../core/bytes/encodings';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { limits } from '../../core/model/limits';
import { faults } from './faults';

const PURPOSES = new Map(
  Object.entries({
    OMNI: 'Marks an OMNI library, and gives its version.',
    'platform-dependent': 'Whether the library holds compiled code.',
    platforms: 'The platforms that its compiled code is for.',
    type: 'Whether the item is source code or data to embed.',
    'file-name': 'The path of the file.',
    filename: 'The path of the file.',
    file: 'The path of the file.',
    'metadata-name': 'The name of an entry that describes files rather than being one.',
    'external-file-name': 'The path of a file that is not stored here.',
    'data-length': 'How many bytes of data follow the header.',
    size: 'How many bytes of data there are: decimal in an .oar, hexadecimal in a .car.',
    start: 'Where in the file the data starts, in hexadecimal.',
    align: "The data's alignment, as a power of two.",
    'mime-type': 'The media type of the data.',
    'data-hash': 'A digest of the data.',
    'data-hash-algorithm': 'How the digest was made.',
    'data-compression-algorithm': 'How the data is compressed.',
    'data-size': 'The size of the data once decompressed.',
    'file-version': 'Tells files of one name apart; the highest is current.',
  }),
);

export interface Dialect {
  separator: string;
  /** Core archives of August 2022 put a ULEB128 length before each line, in place of a NUL after it. */
  lengthPrefixed?: boolean;
}

export interface Line {
  key: string;
  /** Absent on a line without a separator. */
  value?: string;
  offset: number;
  size: number;
  isUtf8: boolean;
}

function readPrefix(c: Cursor): number {
  let length = 0;
  for (let scale = 1; scale <= limits.textBytes; scale *= 128) {
    const byte = c.u8('Length', 'Seven bits of the length of the line.');
    length += (byte & 0x7f) * scale;
    if (byte < 0x80) return length;
  }
  throw new Malformed(
    c.offset - 1,
    1,
    `Expected a line length at ${hex(c.offset - 1)}, found a number without end.`,
    faults.invalid,
  );
}

function readLine(c: Cursor, { separator, lengthPrefixed }: Dialect): Line | undefined {
  const { offset } = c;
  let valid = true;
  const checked: Encoding = (bytes, start, end) => {
    const text = utf8(bytes, start, end);
    valid = !text.includes('\ufffd') || isUtf8(bytes, start, end);
    return text;
  };
  const text = lengthPrefixed
    ? c.text('Header line', readPrefix(c), '', checked)
    : c.cString('Header line', '', checked);
  if (text === '') return undefined;
  const split = text.indexOf(separator);
  const key = split < 0 ? text : text.slice(0, split);
  return {
    key,
    value: split < 0 ? undefined : text.slice(split + 1),
    offset,
    size: c.offset - offset,
    isUtf8: valid,
  };
}

/** Reads lines up to and including the empty one that closes a header. */
export function readLines(c: Cursor, dialect: Dialect): Line[] {
  const lines: Line[] = [];
  const read = (cursor: Cursor): Line | undefined => readLine(cursor, dialect);
  for (;;) {
    const line = c.leaf(read, (found) =>
      found
        ? {
            label: found.key,
            value: found.value,
            about: PURPOSES.get(found.key) ?? 'A key to which Libscope attaches no meaning.',
          }
        : { label: 'End of header', about: 'The empty line that closes a header.' },
    );
    if (!line) return lines;
    if (lines.push(line) > limits.headerLines) {
      throw new Malformed(
        line.offset,
        line.size,
        `The header has more than ${limits.headerLines} lines at ${hex(line.offset)}.`,
        faults.limit,
      );
    }
  }
}

/** The lines of one header, checked. */
export class Header {
  readonly lines = new Map<string, Line>();
  private readonly contradicted = new Set<string>();

  private constructor(
    private readonly file: InputFile,
    readonly offset: number,
    readonly end: number,
  ) {}

  /** If the header cannot be read, reports why and outlines what there is of it. */
  static read(file: InputFile, offset: number, dialect: Dialect): Header | undefined {
    const cursor = file.cursor(offset);
    const lines = file.attempt(faults.cut, () => readLines(cursor, dialect));
    if (!lines) {
      const heading = {
        label: 'Unfinished header',
        about: 'The header at which reading stopped.',
        region: 'damaged',
      } as const;
      file.addNode(file.node(heading, offset, file.size - offset, (c) => readLines(c, dialect)));
      return undefined;
    }
    const header = new Header(file, offset, cursor.offset);
    for (const line of lines) header.accept(line, dialect);
    return header;
  }

  get(key: string): string | undefined {
    return this.lines.get(key)?.value;
  }

  /** A byte count or offset: undefined if absent, and NaN, once reported, if it is no usable number. */
  number(key: string, radix: 10 | 16): number | undefined {
    const line = this.lines.get(key);
    if (!line) return undefined;
    const isNumber = (radix === 10 ? /^\d{1,30}$/ : /^[\da-f]{1,30}$/i).test(line.value!);
    if (isNumber && !this.contradicted.has(key)) return parseInt(line.value!, radix);
    const found = isNumber ? 'two different ones' : quote(line.value!);
    this.file.report(
      faults.invalid,
      line.offset,
      line.size,
      `Expected one base-${radix} number for ${key} at ${hex(line.offset)}, found ${found}.`,
    );
    return NaN;
  }

  /** The value of the first of `keys` that is there. */
  name(keys: string[]): string {
    for (const key of keys) {
      const name = this.get(key);
      if (name !== undefined) return name;
    }
    this.reportMissing(keys[0]!);
    return '';
  }

  reportMissing(key: string): void {
    this.file.report(
      faults.missingKey,
      this.offset,
      this.end - this.offset,
      `Expected a ${key} line in the header at ${hex(this.offset)}, found none.`,
    );
  }

  private accept(line: Line, dialect: Dialect): void {
    const { file, lines } = this;
    const { key, value, offset, size } = line;
    if (!line.isUtf8)
      file.report(
        faults.line,
        offset,
        size,
        `Expected UTF-8 in the line at ${hex(offset)}, found other bytes.`,
      );
    if (value === undefined) {
      file.report(
        faults.line,
        offset,
        size,
        `Expected "${dialect.separator}" in the line at ${hex(offset)}, found ${quote(key)}.`,
      );
    } else if (lines.has(key)) {
      file.report(
        faults.repeatedKey,
        offset,
        size,
        `The key ${quote(key)} comes a second time at ${hex(offset)}.`,
      );
      if (this.get(key) !== value) this.contradicted.add(key);
    } else lines.set(key, line);
  }
}
