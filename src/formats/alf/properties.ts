// Reads an ALF library's version chunk and its time stamps, LIB_TIME and OFL_TIME.
import { hex, utcTime } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { TIME_STAMPS } from '../../core/model/build-trace';
import { membersIn } from '../../core/model/contents';
import type { Node } from '../../core/model/node';
import type { Chunk, ChunkTable } from '../chunk-file/table';
import { faults } from './faults';
import { readStamp } from './stamps';

export function describeLibrary(file: InputFile, table: ChunkTable): void {
  /** Reads a chunk that holds one value, and shows that value in the outline. */
  function readChunk<T>(
    chunk: Chunk | undefined,
    about: string,
    show: (value: T) => string,
    read: (cursor: Cursor) => T | undefined,
  ): T | undefined {
    if (!chunk) return undefined;
    const isWhole = file.available(chunk.offset, chunk.size) === chunk.size;
    const value = isWhole
      ? file.attempt(faults.invalid, () => read(file.cursor(chunk.offset, chunk.size)))
      : undefined;
    const children = (): Node[] => file.fields(chunk.offset, chunk.size, read);
    table.described.set(chunk, {
      about,
      region: 'header',
      value: value === undefined ? undefined : show(value),
      children,
    });
    return value;
  }
  const readTimeChunk = (id: string, about: string): number | undefined =>
    readChunk(table.find(id), about, utcTime, (cursor) => readStamp(cursor, about));

  // The specification spells the id LIB_VSRN, but every real library has LIB_VRSN.
  const versionChunk = table.find('LIB_VRSN', 'LIB_VSRN');
  const about = 'The library format version.';
  const version = readChunk<number>(versionChunk, about, String, (cursor) => cursor.u32('Version', about));
  file.property('version', 'Version', version);
  if (!versionChunk && table.isWhole) file.property('oldStyle', 'Old style', true);
  if (versionChunk && version !== undefined && version !== 1 && version !== 2) {
    file.report(
      faults.version,
      versionChunk.offset,
      4,
      `Expected library version 1 or 2 at ${hex(versionChunk.offset)}, found ${version}.`,
    );
  }
  file.byteOrderProperty();
  const modified = readTimeChunk('LIB_TIME', 'When the library was last changed.');
  file.property('modified', 'Modified', modified && new Date(modified).toISOString(), 'incidental');
  const indexed = readTimeChunk('OFL_TIME', 'When the symbol index was last changed.');
  file.buildTraces = (member) =>
    (member === undefined ? [modified, indexed] : [membersIn(file.contents).at(member)?.time]).map(
      (time) => ({
        subject: TIME_STAMPS,
        value: time === undefined ? 'none' : new Date(time).toISOString(),
        remedy:
          "Acorn's and ARM's librarians always write the time, so only a fixed clock makes two builds agree.",
      }),
    );
}
