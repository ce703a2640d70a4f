import type { Identity } from '../../core/decode/identity';
import type { Architecture } from '../../core/model/architecture';

export const identity: Identity = {
  id: 'wasm',
  title: 'WebAssembly module',
  role: 'object',
  compiled: true,
  impliesProcessor: true,
};

export function wasmArchitecture(wide: boolean): Architecture {
  return { name: 'WebAssembly', bits: wide ? 64 : 32, littleEndian: true };
}
