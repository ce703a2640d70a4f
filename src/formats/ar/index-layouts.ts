import { InputFile } from '../../core/decode/input-file';

/** An index in any dialect. Positions count from the start of its data. */
export interface Layout {
  count: number;
  /** The size of the leading count or length, and of each offset. */
  word: number;
  entrySize: number;
  namesStart: number;
  nameOffset: (index: number) => number;
  headerOffset: (index: number) => number;
}

type ReadWord = (position: number) => number;

function wordReader(bytes: Uint8Array, word: number, littleEndian: boolean): ReadWord {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return (position) => {
    if (!(position + word <= bytes.length)) return NaN;
    return word === 4
      ? view.getUint32(position, littleEndian)
      : Number(view.getBigUint64(position, littleEndian));
  };
}

/** A count, that many header offsets, then as many names. */
export async function gnuLayout(
  file: InputFile,
  bytes: Uint8Array,
  word: number,
): Promise<Layout | undefined> {
  const read = wordReader(bytes, word, false);
  const count = read(0);
  const namesStart = word * (count + 1);
  if (!(namesStart + count <= bytes.length)) return undefined;
  const nameOffsets = new Uint32Array(count);
  let position = namesStart;
  await file.task.inRuns(count, (start, end) => {
    let at = position;
    for (let index = start; index < end; index++) {
      nameOffsets[index] = at - namesStart;
      while (at < bytes.length && bytes[at] !== 0) at++;
      at++;
    }
    position = at;
  });
  if (position > bytes.length) return undefined;
  return {
    count,
    word,
    entrySize: word,
    namesStart,
    nameOffset: (index) => nameOffsets[index]!,
    headerOffset: (index) => read(word * (index + 1)),
  };
}

/** The length of the pairs, pairs of name and header offsets, the length of the names, then the names. */
export function bsdLayout(bytes: Uint8Array, word: number, littleEndian: boolean): Layout | undefined {
  const read = wordReader(bytes, word, littleEndian);
  const entrySize = 2 * word;
  const namesStart = read(0) + 2 * word;
  if (read(0) % entrySize !== 0 || !(namesStart + read(namesStart - word) <= bytes.length)) return undefined;
  return {
    count: read(0) / entrySize,
    word,
    entrySize,
    namesStart,
    nameOffset: (index) => read(word + index * entrySize),
    headerOffset: (index) => read(2 * word + index * entrySize),
  };
}
