import { hasSignature } from '../../core/base/text';
import type { Format, Identity } from '../../core/decode/format';
import type { Decoding } from '../../core/decode/input-file';
import { decodeLibrary } from '../alf';
import { ObjectReader } from '../aof/reader';
import { alfFaults, aofFaults } from './faults';
import { BIG_ENDIAN_MAGIC, ChunkTable, HEADER_SIZE, LITTLE_ENDIAN_MAGIC, SLOT_SIZE } from './table';

const library: Identity = { id: 'alf', title: 'Acorn library (ALF)', role: 'library', compiled: true };
const object: Identity = { id: 'aof', title: 'Acorn object (AOF)', role: 'checked object', compiled: true };
const other: Identity = { id: 'chunk', title: 'Acorn chunk file', role: 'checked object' };

/** Slot 0 is not telling, and a cut file may have lost the deciding chunk, so any of the family counts. */
function classify(ids: string[]): Identity {
  if (ids.includes('LIB_DIRY')) return library;
  if (ids.includes('OBJ_HEAD')) return object;
  return ids.some((id) => id.startsWith('LIB_'))
    ? library
    : ids.some((id) => id.startsWith('OBJ_'))
      ? object
      : other;
}

function identify(head: Uint8Array): Identity | undefined {
  const littleEndian = hasSignature(head, LITTLE_ENDIAN_MAGIC);
  if (!littleEndian && !hasSignature(head, BIG_ENDIAN_MAGIC)) return undefined;
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const end =
    head.length < HEADER_SIZE
      ? 0
      : Math.min(head.length, HEADER_SIZE + SLOT_SIZE * view.getUint32(4, littleEndian));
  const ids: string[] = [];
  for (let at = HEADER_SIZE; at + SLOT_SIZE <= end; at += SLOT_SIZE) {
    if (view.getUint32(at + 8) !== 0) ids.push(String.fromCharCode(...head.subarray(at, at + 8)));
  }
  return classify(ids);
}

async function decode(file: Decoding): Promise<void> {
  const faults = file.contents.format === object.id ? aofFaults : alfFaults;
  if (!file.expectMagic(faults.wrongMagic, LITTLE_ENDIAN_MAGIC, BIG_ENDIAN_MAGIC)) return;
  file.littleEndian = !hasSignature(file.source.read(0, 4), BIG_ENDIAN_MAGIC);
  const table = await ChunkTable.read(file, faults.cut);
  if (!table) return;
  const identity = classify([...table.byId.keys()]);
  file.identifyAs(identity);
  if (identity === library) return decodeLibrary(file, table);
  if (identity === object) return new ObjectReader(file, table).decode();
  file.byteOrderProperty();
  await table.checkPlacement(() => alfFaults.dataCut);
}

/** Acorn's chunk file, and the library and object formats that are built on it. */
export const chunk: Format = {
  identify,
  hints: [
    { names: /\.(alf|(32|16)[lb])$/i, identity: library, wrongMagic: alfFaults.wrongMagic },
    { names: /\.aof$/i, identity: object, wrongMagic: aofFaults.wrongMagic },
  ],
  faults: [...Object.values(alfFaults), ...Object.values(aofFaults)],
  decode,
};
