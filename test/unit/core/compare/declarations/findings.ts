import { compareDeclarations } from '../../../../../src/core/compare/declarations';
import { decode, task } from '../../../support/decode';

export async function findingsOf(before: Uint8Array, after: Uint8Array, during = task) {
  const file = async (data: Uint8Array) => ({ library: await decode(data), path: [] });
  return compareDeclarations({ before: await file(before), after: await file(after) }, during);
}

export const changesOf = async (before: Uint8Array, after: Uint8Array) =>
  (await findingsOf(before, after))!.changes;

/** Each change as "BREAKS kind name: message", or with "safe" in place of the first word. */
export const judged = async (before: Uint8Array, after: Uint8Array) =>
  (await changesOf(before, after))
    .map(({ breaking, kind, name, message }) => `${breaking ? 'BREAKS' : 'safe'} ${kind} ${name}: ${message}`)
    .join('\n');
