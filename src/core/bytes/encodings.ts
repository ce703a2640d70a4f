// A byte-order mark in a name is part of the name.
const utf8Decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const strictUtf8Decoder = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });
const SHORT_TEXT = 48;

export type Encoding = (bytes: Uint8Array, start?: number, end?: number) => string;

const charCodeLists = Array.from({ length: SHORT_TEXT + 1 }, (_, length) =>
  new Array<number>(length).fill(0),
);

/** Most names are short ASCII, for which a call into a decoder costs more than the decoding. */
function shortAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const codes = charCodeLists[end - start];
  if (!codes) return undefined;
  let bits = 0;
  for (let index = 0; index < codes.length; index++) bits |= codes[index] = bytes[start + index]!;
  return bits < 0x80 ? String.fromCharCode.apply(null, codes) : undefined;
}

/** ISO 8859-1. `TextDecoder` cannot serve: its "latin1" is Windows-1252. */
export const latin1: Encoding = (bytes, start = 0, end = bytes.length) => {
  let text = shortAscii(bytes, start, end);
  if (text !== undefined) return text;
  text = '';
  for (let at = start; at < end; at += 4096) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, Math.min(at + 4096, end))) as string;
  }
  return text;
};

/** The reverse of `latin1`. */
export function latin1Bytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export const utf8: Encoding = (bytes, start = 0, end = bytes.length) =>
  shortAscii(bytes, start, end) ?? utf8Decoder.decode(bytes.subarray(start, end));

export function isUtf8(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
  if (end - start < 1024) {
    while (start < end && bytes[start]! < 0x80) start++;
    if (start === end) return true;
  }
  try {
    strictUtf8Decoder.decode(bytes.subarray(start, end));
    return true;
  } catch {
    return false;
  }
}

/** Whether `bytes` holds `signature`, given as one character for each byte, at `offset`. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  for (let index = 0; index < signature.length; index++) {
    if (bytes[offset + index] !== signature.charCodeAt(index)) return false;
  }
  return true;
}
