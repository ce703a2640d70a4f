import { encode } from '@msgpack/msgpack';
import { bitcode } from './bitcode';
import { bytes, integers, zeros } from './bytes';

const { u32, u64 } = integers();

export function sushiFunction(name: string, extra: object = {}) {
  return {
    name,
    params: [
      { name: 'a', type: 'i32' },
      { name: 'b', type: 'i32' },
    ],
    return_type: 'i32',
    has_channel: false,
    ...extra,
  };
}

export function sushiMetadata(extra: object = {}, version = 1) {
  return {
    sushi_lib_version: version < 4 ? '1.0' : version < 6 ? '2.4' : '3.0',
    library_name: 'demo',
    ...(version >= 4 && { library_version: '1.2.3' }),
    ...(version < 6 && { compiled_at: '2026-01-02T03:04:05.678901+00:00', platform: 'linux' }),
    compiler_version: '0.9.0',
    public_functions: [sushiFunction('add')],
    ...extra,
  };
}

interface Options {
  version?: number;
  /** Keys to add to valid metadata, or the raw bytes of the section. */
  metadata?: object;
  units?: Record<string, string>;
  code?: Uint8Array;
  /** Declares this much bitcode, for a file that is extended afterwards. */
  codeLength?: number;
}

function functionsIn(metadata: object) {
  const { public_functions: functions } = sushiMetadata(metadata instanceof Uint8Array ? {} : metadata);
  return Array.isArray(functions) ? functions.map((each) => String(each?.name)) : [];
}

export function slib({
  version = 1,
  metadata = {},
  units,
  code = bitcode({ defines: functionsIn(metadata) }),
  codeLength = code.length,
}: Options = {}) {
  const packed =
    metadata instanceof Uint8Array
      ? metadata
      : encode(sushiMetadata(metadata, version), { ignoreUndefined: true });
  const source = units ? encode(units) : zeros(0);
  const kind = version === 4 || version === 5 ? (units ? 1 : 0) + (codeLength ? 2 : 0) : 0;
  return bytes(
    '🍣SUSHILIB🍣',
    u32(version, 0, kind),
    u64(0, 0, packed.length),
    packed,
    version >= 4 ? [u64(source.length), source] : [],
    version <= 5 ? [u64(codeLength), code] : [],
  );
}
