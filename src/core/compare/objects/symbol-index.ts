// Compares the symbol indexes of two archives. A linker finds a member only through the index, so the index can break
// a link although no member differs. It is also all that is known of members that Libscope cannot read.
import type { Task } from '../../base/task';
import type { NestedFile } from '../../decode/nested-files';
import { isMangled } from '../../demangle';
import { items } from '../../base/sequence';
import { contentsAs, objectOf, type ArchiveContents } from '../../model/contents';
import type { ObjectSymbol } from '../../model/object';
import { awaitVersions, type Change, type Versions } from '../change';
import type { Survey } from '../survey';
import type { ExportComparison } from './exports';
import { inlineCopiesIn, isGlobalDefinition } from './roles';

/** The member in which a linker finds each name, which is the first that the index gives for it. */
async function firstDefiners(
  { index }: ArchiveContents,
  task: Task,
): Promise<Map<string, number | undefined>> {
  const definers = new Map<string, number | undefined>();
  await task.each(index.length, (position) => {
    const { name, member } = index.at(position)!;
    if (!definers.has(name)) definers.set(name, member);
  });
  return definers;
}

/** Gives the exports of the old members by name, and opens each member once. An unreadable member gives undefined. */
function oldExports(
  file: NestedFile,
  survey: Survey,
): (position: number) => Promise<Map<string, ObjectSymbol> | undefined> {
  const byMember = new Map<number, Map<string, ObjectSymbol> | undefined>();
  return async (position) => {
    if (!byMember.has(position)) {
      const object = objectOf((await survey.open('before', file, position)).library);
      const isInlineCopy = object && (await inlineCopiesIn(object, file.library, survey));
      const symbols = [...items(object?.undocumentedSymbols ?? object?.symbols ?? [])].filter(
        (symbol) => isGlobalDefinition(symbol) && !isInlineCopy!(symbol),
      );
      byMember.set(position, object && new Map(symbols.map((symbol) => [symbol.name, symbol])));
    }
    return byMember.get(position);
  };
}

export async function compareIndexes(
  files: Versions<NestedFile>,
  exports: ExportComparison,
  equalMembers: Versions<number>[],
  unreadMembers: Versions<Set<number | undefined>>,
  survey: Survey,
): Promise<Change[]> {
  const before = contentsAs(files.before.library, 'archive');
  const after = contentsAs(files.after.library, 'archive');
  if (!before || !after || before.index.length === 0) return [];
  const remedy = after.indexRule?.remedy ?? '';
  if (after.indexRule?.missing && !after.indexRule.isPresent && after.members.length > 0) {
    const message = `The new library has no symbol index, and some linkers refuse it. ${remedy}`;
    return [{ change: 'removed', kind: 'property', name: 'Symbol index', breaking: true, message }];
  }
  // Some linkers do without an index, and a damaged one has been reported.
  if (!after.indexRule?.isPresent) return [];

  const definers = await awaitVersions({ before, after }, (archive) => firstDefiners(archive, survey.task));
  const newPositions = new Map(equalMembers.map((pair) => [pair.before, pair.after]));
  const unchanged = new Set<number | undefined>(newPositions.values());
  const exportsAt = oldExports(files.before, survey);
  const changes: Change[] = [];
  function report(change: Change['change'], name: string, breaking: boolean, message: string): void {
    changes.push({ change, kind: 'symbol', name: survey.demangle(name), breaking, message });
  }
  for (const [name, member] of definers.before) {
    if (survey.task.due) await survey.task.pause();
    const definer = definers.after.get(name);
    if (member === undefined || unreadMembers.before.has(member)) continue;
    if (definer !== undefined) {
      const isOtherCopy =
        newPositions.has(member) && newPositions.get(member) !== definer && unchanged.has(definer);
      if (!isOtherCopy || !(await exportsAt(member))?.has(name)) continue;
      const oldName = before.members.at(member)!.name;
      const newName = after.members.at(definer)!.name;
      report(
        'changed',
        name,
        false,
        `Two members define it. A linker found it in ${oldName}, and now finds it in ${newName}.`,
      );
    } else if (exports.sets.after.defined.has(name) || !exports.sets.before.defined.has(name)) {
      const symbols = await exportsAt(member);
      if (!symbols) {
        const doubt = isMangled(name)
          ? ' That does no harm if it is an inline function, which the index does not tell.'
          : '';
        report('removed', name, true, `The symbol index no longer lists it.${doubt}`);
      } else if (symbols.get(name)?.binding === 'global')
        report(
          'removed',
          name,
          true,
          `It is still defined, but the symbol index no longer lists it. ${remedy}`,
        );
    }
  }
  for (const [name, member] of definers.after)
    if (
      !definers.before.has(name) &&
      !exports.sets.after.defined.has(name) &&
      !unreadMembers.after.has(member)
    )
      report('added', name, false, 'The symbol index now lists it.');
  return changes;
}
