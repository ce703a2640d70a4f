import type { CreateHash } from '../core/bytes/digest';

/** Loaded on demand, since node:crypto adds several milliseconds to every start. */
export async function loadHash(): Promise<CreateHash> {
  const { createHash } = await import('node:crypto');
  return () => createHash('sha256');
}
