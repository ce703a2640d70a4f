import { hex, utcTime } from '../../core/base/text';
import { Cursor } from '../../core/decode/cursor';
import { InputFile } from '../../core/decode/input-file';
import type { Node } from '../../core/model/node';
import { ChunkTable, type Chunk } from '../chunk-file/table';
import { faults } from './faults';
import { readStamp } from './stamps';

/** Reads the version and the time stamps. */
export function describeLibrary(file: InputFile, table: ChunkTable): void {
  function readChunk<T>(
    chunk: Chunk | undefined,
    about: string,
    show: (value: T) => string,
    read: (c: Cursor) => T | undefined,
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
  const stamp = (id: string, about: string): number | undefined =>
    readChunk(table.find(id), about, utcTime, (c) => readStamp(c, about));

  // Every real library has the first spelling; the specification has the second.
  const versionChunk = table.find('LIB_VRSN', 'LIB_VSRN');
  const about = 'The library format version.';
  const version = readChunk<number>(versionChunk, about, String, (c) => c.u32('Version', about));
  file.property('version', 'Version', version);
  if (!versionChunk && table.whole) file.property('oldStyle', 'Old style', true);
  if (versionChunk && version !== undefined && version !== 1 && version !== 2) {
    file.report(
      faults.version,
      versionChunk.offset,
      4,
      `Expected library version 1 or 2 at ${hex(versionChunk.offset)}, found ${version}.`,
    );
  }
  file.byteOrderProperty();
  const modified = stamp('LIB_TIME', 'When the library was last changed.');
  file.property('modified', 'Modified', modified && new Date(modified).toISOString(), 'incidental');
  stamp('OFL_TIME', 'When the symbol index was last changed.');
}
