// Looks names up in the SHT_GNU_HASH section of a shared library, as the loader does, so that a link check need not
// read the thousands of symbols that it does not use.
import type { InputFile } from '../../core/decode/input-file';
import type { ElfSectionHeader } from './records';

const HEADER_BYTES = 16;
const WORD_BYTES = 4;
/** The lowest bit of a chain's word marks the last symbol of its bucket, and the rest is the hash of the name. */
const END_OF_CHAIN = 1;
/** Real chains have a few entries. A table with a longer one is damaged, or no faster than reading every symbol. */
const MAX_CHAIN_LENGTH = 1000;

function gnuHash(name: string): number {
  const isAscii = !/[^ -~]/.test(name);
  const bytes = isAscii ? undefined : new TextEncoder().encode(name);
  let hash = 5381;
  for (let index = 0; index < (bytes ?? name).length; index++)
    hash = (Math.imul(hash, 33) + (bytes?.[index] ?? name.charCodeAt(index))) | 0;
  return hash >>> 0;
}

export interface GnuHashTable {
  /** The index of the first symbol that the table covers. The symbols before it are mostly undefined. */
  symoffset: number;
  /** The indexes of the symbols whose names have the same hash as this one. */
  candidatesFor(name: string): number[];
}

/** Gives undefined unless the table covers exactly the last of `symbolCount` symbols. */
export async function readGnuHash(
  file: InputFile,
  { sh_offset, sh_size }: ElfSectionHeader,
  is64Bit: boolean,
  symbolCount: number,
): Promise<GnuHashTable | undefined> {
  const isWhole = sh_size >= HEADER_BYTES && sh_offset + sh_size <= file.size;
  const bytes = isWhole ? await file.readTable('The hash table', sh_offset, sh_size) : undefined;
  if (!bytes) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const wordAt = (offset: number): number => view.getUint32(offset, file.littleEndian);
  const nbuckets = wordAt(0);
  const symoffset = wordAt(4);
  const buckets = HEADER_BYTES + wordAt(8) * (is64Bit ? 8 : 4);
  const chains = buckets + nbuckets * WORD_BYTES;
  if (
    nbuckets === 0 ||
    symoffset > symbolCount ||
    chains + (symbolCount - symoffset) * WORD_BYTES !== bytes.length
  )
    return undefined;
  const chainWordOf = (index: number): number => wordAt(chains + (index - symoffset) * WORD_BYTES);
  for (let index = symoffset, length = 0; index < symbolCount; index++) {
    length = chainWordOf(index) & END_OF_CHAIN ? 0 : length + 1;
    if (length > MAX_CHAIN_LENGTH) return undefined;
  }

  function candidatesFor(name: string): number[] {
    const hash = gnuHash(name);
    const found: number[] = [];
    const first = wordAt(buckets + (hash % nbuckets) * WORD_BYTES);
    for (let index = first; index > 0 && index >= symoffset && index < symbolCount; index++) {
      const word = chainWordOf(index);
      if (word >>> 1 === hash >>> 1) found.push(index);
      if (word & END_OF_CHAIN) break;
    }
    return found;
  }
  return { symoffset, candidatesFor };
}
