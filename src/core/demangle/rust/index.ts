// Demangles Rust names, which come in two schemes. legacy.ts reads the older one, which looks like C++. v0.ts reads the
// one of RFC 2603, with v0-reader.ts for its tokens, v0-consts.ts for its literals and punycode.ts for identifiers
// outside ASCII.

import { demangleLegacy } from './legacy';
import { demangleV0 } from './v0';

/** Captures the body of a v0 name, or the components of a legacy name before its hash, and then any suffix. */
const RUST_NAME = /^_(?:R(\w+)|ZN(.*)17h[\da-f]{16}E)(\..*)?$/s;
/** Link-time optimisation appends this, and it means nothing to a reader. */
const LTO_SUFFIX = /\.llvm\.[\dA-F@]+$/;

const HASH_AND_END_LENGTH = '17h0123456789abcdefE'.length;

/** Spares most C++ names `RUST_NAME`, which would run to their end and back in search of a hash. */
function mayBeRust(name: string): boolean {
  return name[1] === 'R' || name.startsWith('17h', name.length - HASH_AND_END_LENGTH) || name.includes('.');
}

/** Returns undefined for a name that is not Rust's, or that cannot be read to its end. */
export function demangleRust(name: string): string | undefined {
  if (!mayBeRust(name)) return undefined;
  const match = RUST_NAME.exec(name);
  if (!match) return undefined;
  const [, v0Body, legacyComponents = '', suffix = ''] = match;
  const readable = v0Body !== undefined ? demangleV0(v0Body) : demangleLegacy(legacyComponents);
  return readable ? readable + suffix.replace(LTO_SUFFIX, '') : undefined;
}
