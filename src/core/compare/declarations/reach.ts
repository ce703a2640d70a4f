// Finds the public functions and variables that reach a type, directly or through other types.
import { addTo } from '../../base/sequence';
import type { Task } from '../../base/task';
import { compareText } from '../../base/text';
import type { Declaration } from '../../model/interface';
import type { Change } from '../change';
import type { DeclarationPair } from './pairs';

/** If every type changes and each holds the next, the work grows with the square of their number. */
const MAX_STEPS = 2_000_000;

/** Fills in `reachedBy` from the old declarations, which are what users know. Gives a note if it had to stop early. */
export async function addReach(
  changedTypes: Change[],
  pairs: DeclarationPair[],
  task: Task,
): Promise<string[]> {
  if (changedTypes.length === 0) return [];
  const mentionedBy = new Map<string, Declaration[]>();
  await task.each(pairs.length, (index) => {
    const { before } = pairs[index]!;
    for (const name of new Set(before?.mentions)) addTo(mentionedBy, name, before!);
  });
  let steps = 0;
  for (const change of changedTypes) {
    if (steps > MAX_STEPS) return ['So many types changed that not all of them list what reaches them.'];
    const types = new Set([change.name]);
    const values = new Set<string>();
    // The loop also visits the types that it adds.
    for (const type of types) {
      for (const { role, name, isPublic } of mentionedBy.get(type) ?? []) {
        if (role === 'type') types.add(name);
        if (role === 'value' && isPublic) values.add(name);
        steps++;
      }
      if (task.due) await task.pause();
    }
    if (values.size > 0) change.reachedBy = [...values].sort(compareText);
  }
  return [];
}
