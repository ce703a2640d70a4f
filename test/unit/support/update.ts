import { judgeUpdate } from '../../../src/core/compare/update';
import { reader } from './code';
import { decode, task } from './decode';

export const reportOn = async (old: Uint8Array, current: Uint8Array) =>
  judgeUpdate({ before: await decode(old), after: await decode(current) }, reader, task);

/** The verdict, and then a line for each change. A breaking one ends in an exclamation mark. */
export async function outcomeOf(old: Uint8Array, current: Uint8Array) {
  const { verdict, changes } = await reportOn(old, current);
  return [
    verdict,
    ...changes.map(({ change, kind, name, breaking }) => `${change} ${kind} ${name}${breaking ? '!' : ''}`),
  ];
}
