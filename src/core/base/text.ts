const EVERY_INVISIBLE = /[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\u2060\ufeff]/gu;
/** A quick test that most text fails. */
const UNUSUAL = /[^ -~]/;
const NAMED_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Spells out the characters that would steer a terminal, reorder a line or hide. */
export function visible(text: string): string {
  if (!UNUSUAL.test(text)) return text;
  return text.replace(EVERY_INVISIBLE, (character) => {
    const code = character.charCodeAt(0);
    return (
      NAMED_ESCAPES[character] ?? (code < 0x100 ? `\\x${hexDigits(code, 2)}` : `\\u${hexDigits(code, 4)}`)
    );
  });
}

/** `visible` for text whose line breaks are its own layout. */
export function visibleLines(text: string): string {
  return text.split(/\r?\n/).map(visible).join('\n');
}

export function replaceInvisible(text: string, replace: (character: string) => string): string {
  return UNUSUAL.test(text) ? text.replace(EVERY_INVISIBLE, replace) : text;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** Text from a file, fit to stand in a message. */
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

/** Comma thousands. `toLocaleString` would load locale data, which costs more than reading most files. */
export function grouped(value: number | bigint): string {
  const digits = String(value);
  return digits.length < 4 ? digits : digits.replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number | bigint, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${Number(count) === 1 ? noun : plural}`;
}

export function byteSize(bytes: number): string {
  if (bytes < 1024) return counted(bytes, 'byte');
  const power = Math.min(4, Math.floor(Math.log2(bytes) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${'KMGT'[power - 1]}iB`;
}

/** A time in Unix milliseconds, to the second. */
export function utcTime(time: number): string {
  return `${new Date(time).toISOString().replace('T', ' ').slice(0, -5)} UTC`;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, '\\$&');
}

/** Such as "a, b and 3 others". */
export function someOf(names: readonly string[], shown: number, total = names.length): string {
  const more = total > shown ? ` and ${counted(total - shown, 'other')}` : '';
  return names.slice(0, shown).join(', ') + more;
}

export function percentage(part: number, whole: number): string {
  return `${(whole > 0 ? (100 * part) / whole : 0).toFixed(1)}%`;
}
