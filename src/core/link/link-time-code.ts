// Reports intermediate code that the linker cannot use, and the doubts that come with code which is not compiled yet.
import type { Task } from '../base/task';
import { quote, someOf } from '../base/text';
import type { Demangle } from '../demangle';
import { linkFaults } from '../model/link-faults';
import { FoldedFindings } from './folded-findings';
import type { LinkInput } from './inputs';
import type { LinkPlan, LinkRules } from './plan';
import { SymbolResolver } from './resolution';
import type { GlobalSymbolTable } from './symbol-table';
import { findingAt, risk, type LinkFinding, type UndefinedSymbol } from './types';

const SHOWN_SYMBOLS = 3;

export function unusableLinkTimeCode({ linkTimeCode }: GlobalSymbolTable): LinkFinding[] {
  const folded = new FoldedFindings();
  for (const [owner, judged] of linkTimeCode) {
    if (judged.outcome !== 'fails' && judged.outcome !== 'cannot tell') continue;
    const fault = judged.outcome === 'fails' ? linkFaults.linkTimeCode : linkFaults.cannotTell;
    const finding = findingAt(
      fault,
      owner,
      judged.code.evidence,
      `${quote(owner.displayName)} ${judged.reason}`,
    );
    folded.add(judged.reason, { ...finding, canOnlyBreak: judged.outcome === 'cannot tell' || undefined });
  }
  return folded.toArray();
}

export function uncertainReferences(uncertain: UndefinedSymbol[], demangle: Demangle): LinkFinding[] {
  return uncertain.map(({ symbol, neededBy, hint }) => {
    const { owner, symbol: reference } = neededBy[0]!;
    const message = `Nothing defines ${quote(demangle(symbol))}, which ${quote(owner.displayName)} refers to. The link fails unless link-time optimisation (LTO) finds that code unused.${hint ? ` ${hint}` : ''}`;
    return { ...findingAt(linkFaults.cannotTell, owner, reference.record, message), canOnlyBreak: true };
  });
}

/**
 * Intermediate code does not list the C library's functions that its compiler knows by heart. So the link is tried
 * again with those, to see whether it could supply them.
 */
export async function impliedCallRisks(
  symbols: GlobalSymbolTable,
  inputs: LinkInput[],
  plan: LinkPlan,
  rules: LinkRules,
  task: Task,
): Promise<LinkFinding[]> {
  const late = symbols.objects.find((owner) => symbols.isCompiledLate(owner));
  if (!late || !rules.impliedCalls) return [];
  const names = rules.impliedCalls.map((name) => late.object.toolchain.symbolPrefix + name);
  const isShared = (name: string): boolean =>
    symbols.sharedLibraries.some((library) => library.definitionOf(name));
  if (names.every((name) => isShared(name) || rules.toleratesUndefined?.(name, false))) return [];
  const trial = new SymbolResolver(rules, task);
  const requests = names.map((name) => ({ name, by: late.displayName, ifUndefined: 'nothing' as const }));
  await trial.link(inputs, { assignments: plan.assignments, requests: [...plan.requests, ...requests] });
  const lacking = [...trial.symbols.byName.keys()].filter(
    (name) =>
      trial.symbols.isUndefined(name) &&
      !symbols.isUndefined(name) &&
      !trial.symbols.resolve(name) &&
      !rules.suppliedSymbols.test(name) &&
      !rules.sectionBoundSymbols?.test(name),
  );
  if (lacking.length === 0) return [];
  return [
    risk(
      `${quote(late.displayName)} holds LTO code, which does not list its calls of the C library's best-known functions. If it has any, the link may lack ${someOf(lacking.map(quote), SHOWN_SYMBOLS)}.`,
    ),
  ];
}
