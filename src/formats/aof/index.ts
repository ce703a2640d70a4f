import type { ChunkFormat } from '../chunk-file';
import { faults } from './faults';
import { architecture, ObjectReader } from './reader';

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
  faults,
  architecture,
  decode: (file, table) => new ObjectReader(file, table).decode(),
};
