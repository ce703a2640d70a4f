import { utcTime } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import type { Cursor } from '../../core/decode/cursor';

export const MAGIC = '!<arch>\n';
export const THIN_MAGIC = '!<thin>\n';
export const HEADER_SIZE = 60;
export const FIELD = { name: 0, time: 16, owner: 28, size: 48, endMark: 58 };
export const [SPACE, SLASH, LINE_FEED, DIGIT_ZERO, COLON] = [0x20, 0x2f, 0x0a, 0x30, 0x3a];

/** What `decimal` gives for no number. Not NaN, which would make the engine box every size and offset. */
export const NO_NUMBER = -1;

/** A field of digits with spaces around them. */
export function decimal(bytes: Uint8Array, start: number, end: number): number {
  while (start < end && bytes[start] === SPACE) start++;
  while (start < end && bytes[end - 1] === SPACE) end--;
  let value = start === end ? NO_NUMBER : 0;
  for (; start < end; start++) {
    const digit = bytes[start]! - DIGIT_ZERO;
    if (digit < 0 || digit > 9) return NO_NUMBER;
    value = value * 10 + digit;
  }
  return value;
}

/** The header for the outline. `Archive` reads the same fields without a cursor, which is several times faster. */
export function showHeader(c: Cursor): void {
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
