// Reads the Acorn Object Format, which Acorn's memorandum PLG-AOF defines and ARM's tools extended. An object is a
// chunk file with OBJ_HEAD, OBJ_AREA, OBJ_SYMT, OBJ_STRT and OBJ_IDFN. `reader.ts` walks those chunks, `records.ts`
// has the layouts of their records, and `attributes.ts` the bits within them. `areas.ts`, `symbols.ts` and
// `relocations.ts` map the records onto the object model, and `toolchain.ts` has the conventions of the tools.
// `debug-info.ts` hands the debug areas to their readers.
import { asdFaults } from '../asd/faults';
import type { ChunkFormat } from '../chunk-file';
import { faults } from './faults';
import { architecture, AofReader } from './reader';

export const aof: ChunkFormat = {
  identity: {
    id: 'aof',
    title: 'Acorn object (AOF)',
    role: 'checked object',
    compiled: true,
    impliesProcessor: true,
  },
  fileNames: /\.aof$/i,
  decidingId: 'OBJ_HEAD',
  idPrefix: 'OBJ_',
  faults: { ...faults, ...Object.fromEntries(Object.values(asdFaults).map((fault) => [fault.code, fault])) },
  architecture,
  decode: (file, table) => new AofReader(file, table).decode(),
};
