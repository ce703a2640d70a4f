// Decides which declaration of the new version stands for which of the old one.
import { addTo } from '../../base/sequence';
import type { Task } from '../../base/task';
import { harmless, type Declaration, type ModuleInterface } from '../../model/interface';
import { SIDES, type Versions } from '../change';

/** A declaration that was added or removed has only one version. */
export type DeclarationPair = Partial<Versions<Declaration>>;

const HIDDEN = harmless('An earlier declaration of the same name hides it.');

export async function pairDeclarations(
  interfaces: Versions<ModuleInterface>,
  task: Task,
): Promise<DeclarationPair[]> {
  const pairs: DeclarationPair[] = [];
  const overloads = new Map<string, Overload>();
  for (const side of SIDES) {
    const { declarations, firstDeclarationWins } = interfaces[side];
    await task.each(declarations.length, (index) => {
      let declaration = declarations.at(index)!;
      const key = `${nameKey(declaration)}\0${declaration.overload ?? ''}`;
      const overload = overloads.get(key) ?? { pairs: [], before: 0, after: 0 };
      overloads.set(key, overload);
      const repeat = overload[side]++;
      if (repeat > 0 && firstDeclarationWins)
        declaration = { ...declaration, isPublic: false, whenAdded: HIDDEN, whenRemoved: HIDDEN };
      if (repeat === overload.pairs.length) {
        overload.pairs.push({});
        pairs.push(overload.pairs[repeat]!);
      }
      overload.pairs[repeat]![side] = declaration;
    });
  }
  await joinLeftovers(pairs, task);
  return pairs;
}

/** The declarations that nothing but their order tells apart, and how many of them each version has. */
interface Overload extends Versions<number> {
  pairs: DeclarationPair[];
}

function nameKey({ namespace, name }: Declaration): string {
  return `${namespace}\0${name}`;
}

/** The only pair, or else the only one with a public declaration. */
function soleCandidate(pairs: DeclarationPair[] = []): DeclarationPair | undefined {
  const candidates =
    pairs.length > 1 ? pairs.filter(({ before, after }) => (before ?? after)!.isPublic) : pairs;
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** Where one overload of a name is gone and one is new, takes them for two versions. That leaves one pair empty. */
async function joinLeftovers(pairs: DeclarationPair[], task: Task): Promise<void> {
  const removed = new Map<string, DeclarationPair[]>();
  const added = new Map<string, DeclarationPair[]>();
  await task.each(pairs.length, (index) => {
    const pair = pairs[index]!;
    if (!pair.after) addTo(removed, nameKey(pair.before!), pair);
    if (!pair.before) addTo(added, nameKey(pair.after!), pair);
  });
  const names = [...removed.keys()];
  await task.each(names.length, (index) => {
    const oldPair = soleCandidate(removed.get(names[index]!));
    const newPair = soleCandidate(added.get(names[index]!));
    if (!oldPair || !newPair) return;
    oldPair.after = newPair.after;
    newPair.after = undefined;
  });
}
