// Compares the declarations of two modules, by the rules that their format gives in `model/interface.ts`.
// `pairs.ts` finds the two versions of each declaration, `differences.ts` compares them, and `reach.ts` finds what
// uses a changed type.
import type { Task } from '../../base/task';
import type { NestedFile } from '../../decode/nested-files';
import { isModule } from '../../model/contents';
import { breaks, harmless, type Aspect, type ModuleInterface } from '../../model/interface';
import { SIDES, type Change, type Findings, type Side, type Versions } from '../change';
import {
  aspectDifference,
  differencesBetween,
  explain,
  pairAspects,
  withoutDerived,
  type Difference,
} from './differences';
import { pairDeclarations, type DeclarationPair } from './pairs';
import { addReach } from './reach';

const AGE: Versions<string> = { before: 'old', after: 'new' };
const NOT_PUBLIC = harmless('It is not public, so users are not meant to depend on it.');

/** Gives undefined unless both files have declarations. */
export async function compareDeclarations(
  files: Versions<NestedFile>,
  task: Task,
): Promise<Findings | undefined> {
  const before = files.before.library.contents;
  const after = files.after.library.contents;
  if (!isModule(before) || !isModule(after)) return undefined;
  if (files.before.library.format !== files.after.library.format)
    return {
      changes: [formatChange(files)],
      notes: ['Declarations in different languages were not compared.'],
    };
  if (!before.readInterface || !after.readInterface)
    return { changes: [], notes: ['The declarations were not compared, because a version is too damaged.'] };
  const interfaces = { before: await before.readInterface(task), after: await after.readInterface(task) };

  const areListed = SIDES.every((side) => !interfaces[side].listsNoDeclarations);
  const pairs = areListed ? await pairDeclarations(interfaces, task) : [];
  const changes: Change[] = [];
  const changedTypes: Change[] = [];
  await task.each(pairs.length, (index) => {
    const pair = pairs[index]!;
    const differences = isHiddenByDamage(pair, interfaces) ? [] : declarationDifferences(pair, interfaces);
    if (differences.length === 0) return;
    const { kind, name } = (pair.after ?? pair.before)!;
    const texts = { before: pair.before?.signature, after: pair.after?.signature };
    const change = changeOf({ kind, name }, differences, texts, files);
    changes.push(change);
    if (change.breaking && pair.before?.role === 'type') changedTypes.push(change);
  });
  const notes = [
    ...SIDES.filter((side) => !interfaces[side].isComplete).map(damageNote),
    ...new Set([...interfaces.before.notes, ...interfaces.after.notes]),
    ...(await addReach(changedTypes, pairs, task)),
  ];
  return { changes: [...propertyChanges(interfaces, files, changes.length > 0), ...changes], notes };
}

function damageNote(side: Side): string {
  return `The ${AGE[side]} version is damaged, so only the declarations that could be read in it were compared.`;
}

/** What a damaged version seems to lack may only be unreadable. */
function isHiddenByDamage(pair: Partial<Versions<unknown>>, interfaces: Versions<ModuleInterface>): boolean {
  return SIDES.some((side) => !pair[side] && !interfaces[side].isComplete);
}

/** A side without a text has no such declaration or property. */
function changeOf(
  subject: Pick<Change, 'kind' | 'name'>,
  differences: Difference[],
  texts: Partial<Versions<string>>,
  files: Versions<NestedFile>,
): Change {
  const change: Change = { change: 'changed', ...subject, ...explain(differences) };
  for (const side of SIDES) {
    const text = texts[side];
    if (text === undefined) change.change = side === 'before' ? 'added' : 'removed';
    else change[side] = { lines: text.split('\n'), path: files[side].path };
  }
  return change;
}

function formatChange(files: Versions<NestedFile>): Change {
  const titles = { before: files.before.library.title, after: files.after.library.title };
  const difference = {
    sentence: `The format was ${titles.before}, and is now ${titles.after}.`,
    ...breaks('The compiler that reads the one cannot read the other.'),
  };
  return changeOf({ kind: 'property', name: 'Format' }, [difference], titles, files);
}

function propertyChanges(
  interfaces: Versions<ModuleInterface>,
  files: Versions<NestedFile>,
  hasOtherChanges: boolean,
): Change[] {
  const pairs = pairAspects({ before: interfaces.before.properties, after: interfaces.after.properties });
  const found = pairs.flatMap((pair): (Difference & { pair: Partial<Versions<Aspect>> })[] => {
    const difference = isHiddenByDamage(pair, interfaces) ? undefined : aspectDifference(pair);
    return !difference || (difference.isDerived && hasOtherChanges) ? [] : [{ ...difference, pair }];
  });
  return withoutDerived(found).map((difference) => {
    const { before, after } = difference.pair;
    const subject = { kind: 'property', name: (after ?? before)!.subject };
    return changeOf(subject, [difference], { before: before?.value, after: after?.value }, files);
  });
}

function declarationDifferences(
  { before, after }: DeclarationPair,
  interfaces: Versions<ModuleInterface>,
): Difference[] {
  if (!before)
    return after ? [{ sentence: `The ${after.kind} was added.`, ...(after.whenAdded ?? harmless()) }] : [];
  if (!after) {
    const consequence = interfaces.after.whenMissing?.(before) ?? before.whenRemoved;
    return [{ sentence: `The ${before.kind} was removed.`, ...consequence }];
  }
  if (before.isPublic !== after.isPublic) {
    return before.isPublic
      ? [{ sentence: `The ${before.kind} is no longer public.`, ...before.whenRemoved }]
      : [{ sentence: `The ${after.kind} is now public.`, ...harmless() }];
  }
  const differences = withoutDerived(differencesBetween({ before, after }));
  return before.isPublic ? differences : differences.map(({ sentence }) => ({ sentence, ...NOT_PUBLIC }));
}
