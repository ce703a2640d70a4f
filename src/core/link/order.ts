// Warns of libraries that come too early on the command line for a linker that makes only one pass, such as GNU ld.
import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import { quote, someOf } from '../base/text';
import { createDemangleFor } from '../demangle';
import { linkFaults } from '../model/link-faults';
import type { LinkInput } from './inputs';
import type { LinkPlan, LinkRules } from './plan';
import { SymbolResolver } from './resolution';
import { findingAt, type LinkFinding, type LinkObject, type LoadedMember } from './types';

const SHOWN_SYMBOLS = 3;

/** Whether a library supplied a member for an input that comes later on the command line. */
function usesEarlierLibrary(inputs: LinkInput[], loaded: LoadedMember[]): boolean {
  const positions = new Map<string, number>();
  for (const [position, { source }] of inputs.entries())
    if (!positions.has(source.file.name)) positions.set(source.file.name, position);
  return loaded.some(
    ({ member, neededBy }) => neededBy && positions.get(member.input)! < positions.get(neededBy.owner.input)!,
  );
}

/**
 * Links again in one pass, and gives a warning for each library where that leaves a symbol undefined or takes it from
 * another input than the link that `loaded` its members in any order.
 */
export async function orderFindings(
  loaded: LoadedMember[],
  inputs: LinkInput[],
  plan: LinkPlan,
  rules: LinkRules,
  task: Task,
): Promise<LinkFinding[]> {
  const linkerName = rules.onePassAlternative;
  if (linkerName === undefined || rules.makesOnePass || !usesEarlierLibrary(inputs, loaded)) return [];
  const onePass = new SymbolResolver({ ...rules, makesOnePass: true }, task);
  await onePass.link(inputs, plan);
  const demangle = await createDemangleFor(loaded.map(({ symbol }) => symbol ?? ''));
  const taken = new Set(onePass.symbols.objects);
  const missed = new Map<string, LoadedMember[]>();
  for (const load of loaded) {
    const { member, neededBy } = load;
    // A member that only another missed member needs is a consequence, and is not reported.
    if (!taken.has(member) && neededBy && taken.has(neededBy.owner)) addTo(missed, member.input, load);
  }
  return Array.from(missed).flatMap(([library, loads]) => {
    function definerOf({ symbol }: LoadedMember): LinkObject | undefined {
      const { definition, shared } = onePass.symbols.byName.get(symbol!) ?? {};
      return (definition ?? shared)?.owner;
    }
    const unresolved = loads.filter((load) => !definerOf(load));
    const isTakenElsewhere = (load: LoadedMember): boolean => definerOf(load)!.input !== library;
    const first = unresolved[0] ?? loads.find(isTakenElsewhere);
    if (!first) return [];
    const { owner, symbol } = first.neededBy!;
    const names = someOf(
      unresolved.slice(0, SHOWN_SYMBOLS).map((load) => quote(demangle(load.symbol!))),
      SHOWN_SYMBOLS,
      unresolved.length,
    );
    const outcome =
      unresolved.length > 0
        ? `would leave ${names} undefined. Name it again after that, or put both in a group`
        : `would take ${quote(demangle(first.symbol!))} from ${quote(definerOf(first)!.displayName)} instead`;
    return findingAt(
      linkFaults.libraryOrder,
      owner,
      symbol.record,
      `${quote(library)} comes before ${quote(owner.displayName)}, which needs it, so ${linkerName} ${outcome}.`,
    );
  });
}
