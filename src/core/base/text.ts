// Formats numbers and text for people, and makes text that comes from a file safe to show.

/** Control characters, bidirectional controls, zero-width characters, and line and paragraph separators. */
const EVERY_INVISIBLE = /[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\u2060\ufeff]/gu;
/** Most text is printable ASCII, and this quick test spares it the slower search for invisible characters. */
const NOT_PRINTABLE_ASCII = /[^ -~]/;
const NAMED_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Replaces with escapes the characters that would steer a terminal, reorder a line or not show at all. */
export function visible(text: string): string {
  if (!NOT_PRINTABLE_ASCII.test(text)) return text;
  return text.replace(EVERY_INVISIBLE, (character) => {
    const code = character.charCodeAt(0);
    return (
      NAMED_ESCAPES[character] ?? (code < 0x100 ? `\\x${hexDigits(code, 2)}` : `\\u${hexDigits(code, 4)}`)
    );
  });
}

/** Like `visible`, but keeps the line breaks. */
export function visibleLines(text: string): string {
  return text.split(/\r?\n/).map(visible).join('\n');
}

export function replaceInvisible(text: string, replace: (character: string) => string): string {
  return NOT_PRINTABLE_ASCII.test(text) ? text.replace(EVERY_INVISIBLE, replace) : text;
}

/** Cuts text to at most `length` code units with an ellipsis, without splitting a surrogate pair. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** Quotes, shortens and escapes text from a file, so that it can stand in a message. */
export function quote(text: string): string {
  return `"${visible(shorten(text, 120))}"`;
}

export function hexDigits(value: number | bigint, width: number): string {
  return value.toString(16).toUpperCase().padStart(width, '0');
}

export function hex(value: number | bigint, width = 1): string {
  return `${value < 0 ? '-' : ''}0x${hexDigits(value < 0 ? -value : value, width)}`;
}

export function hexBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => hexDigits(byte, 2)).join(' ');
}

/**
 * Separates thousands with commas. `toLocaleString` would load locale data, which costs more than reading most files.
 */
export function grouped(value: number | bigint): string {
  const digits = String(value);
  if (digits.length < 4) return digits;
  if (Number.isSafeInteger(value) && value > 0)
    return `${grouped(Math.floor(Number(value) / 1000))},${digits.slice(-3)}`;
  return digits.replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A number with its noun, such as "1 byte" or "1,024 bytes". */
export function counted(count: number | bigint, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${Number(count) === 1 ? noun : plural}`;
}

/** A size in the largest binary unit that suits it, such as "1.5 MiB". */
export function byteSize(bytes: number): string {
  if (bytes < 1024) return counted(bytes, 'byte');
  const power = Math.min(4, Math.floor(Math.log2(bytes) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${'KMGT'[power - 1]}iB`;
}

/** Formats a time in Unix milliseconds, such as "2001-09-09 01:46:40 UTC". */
export function utcTime(time: number): string {
  return `${new Date(time).toISOString().replace('T', ' ').slice(0, -5)} UTC`;
}

/** Orders text by its UTF-16 code units, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, '\\$&');
}

/** Lists the first `shown` names and counts the rest, such as "a, b and 3 others". */
export function someOf(names: readonly string[], shown: number, total = names.length): string {
  const more = total > shown ? ` and ${counted(total - shown, 'other')}` : '';
  return names.slice(0, shown).join(', ') + more;
}

export function percentage(part: number, whole: number): string {
  return `${(whole > 0 ? (100 * part) / whole : 0).toFixed(1)}%`;
}
