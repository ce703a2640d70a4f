// Reads the text by which compilers sign an object, which the assembler's `.ident` directive stores.
import { utf8 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import type { Section } from '../../core/model/object';

/** An object has one short string, and a linked file has one for each compiler that took part. */
const MAX_IDENTIFICATION_BYTES = 4096;

/** ELF has a section for these strings. MinGW's assembler puts them at the end of the read-only data. */
export const IDENTIFICATION_SECTIONS: readonly string[] = ['.comment', '.rdata$zzz'];

export interface Identification {
  text: string;
  range: ByteRange;
}

/** The strings in a section that are not empty, in stored order. */
export function identificationsIn({ bytes, offset }: Section): Identification[] {
  const stored = bytes.read(0, MAX_IDENTIFICATION_BYTES);
  const found: Identification[] = [];
  for (let start = 0; start < stored.length;) {
    const end = stored.indexOf(0, start);
    if (end < 0) break;
    const text = utf8(stored, start, end).trim();
    if (text) found.push({ text, range: { offset: offset + start, size: end - start } });
    start = end + 1;
  }
  return found;
}
