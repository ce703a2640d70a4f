// The work of `libscope link`: plans the link from the arguments, checks it, and prints the result.
import { checkLink } from '../core/link';
import type { LinkPlan, PlannedInput } from '../core/link/plan';
import { verdictOf, type LinkResult } from '../core/link/result';
import type { LinkVerdict } from '../core/link/types';
import { linkFaults } from '../core/model/link-faults';
import { KeepReasons, type KeepExplanation } from '../core/views/link-reasons';
import { displayNamesOf, LinkReport } from '../core/views/link-report';
import { planOfFiles } from '../linkers/file-list';
import { EXIT, printDiagnostics, statusOf, UsageError, type Invocation } from './command';
import { optimiseLater } from './engine';
import { LocalLinkHost } from './link-host';
import { json } from './output';

const STATUS: Record<LinkVerdict, number> = {
  links: EXIT.fine,
  fails: EXIT.faulty,
  unknown: EXIT.cannotTell,
};

function jsonOf(result: LinkResult, why: KeepExplanation[]): string {
  const { loaded, undefined: missing, duplicates, others, image } = result;
  return json({
    verdict: verdictOf(result),
    linker: result.linkerName,
    loaded: loaded.map(({ member, symbol, neededBy, requestedBy }) => ({
      place: member.displayName,
      symbol: symbol ?? null,
      neededBy: neededBy?.owner.displayName ?? requestedBy ?? null,
    })),
    undefined: missing.map(({ symbol, neededBy, requestedBy, hint, runtime }) => ({
      symbol,
      neededBy: [...(requestedBy === undefined ? [] : [requestedBy]), ...displayNamesOf(neededBy)],
      hint,
      runtime,
      code: linkFaults.undefinedSymbol.code,
    })),
    duplicates: duplicates.map(({ symbol, definedBy }) => ({
      symbol,
      definedBy: displayNamesOf(definedBy),
      code: linkFaults.duplicateSymbol.code,
    })),
    diagnostics: others.map(({ code, severity, offset, length, message, file }) => ({
      code,
      severity,
      offset,
      length,
      message,
      file: file?.name,
    })),
    unused: result.unused.map(({ name }) => name),
    kept: image?.weight.objects.map(({ owner, size }) => ({ place: owner.displayName, size })) ?? [],
    why:
      why.length > 0
        ? why.map(({ symbol, isKept, steps }) => ({
            symbol,
            kept: isKept,
            reasons: steps.map(({ text }) => text),
          }))
        : undefined,
  });
}

/** Gives undefined, after saying why, if a file cannot be read. */
async function planOf(invocation: Invocation, host: LocalLinkHost): Promise<LinkPlan | undefined> {
  const { operands, options, inOrder, err } = invocation;
  const folders = options['library-path'] as string[] | undefined;
  const required = options.require as string[] | undefined;
  const hasInputs = operands.length > 0 || options.library !== undefined;
  if (typeof options.command === 'string') {
    if (hasInputs || folders || required)
      throw new UsageError('--command takes the whole link command as one argument, so put it in quotes');
    if (options.command.trim() === '') throw new UsageError('--command is empty');
    return (await import('../linkers')).planOfCommand(options.command, host);
  }
  if (!hasInputs) throw new UsageError("expected libscope link FILE... or libscope link --command 'TEXT'");

  const inputs: PlannedInput[] = [];
  let isReadable = true;
  for (const { option, value } of inOrder) {
    if (option === 'library') inputs.push({ libraryName: value });
    if (option !== undefined) continue;
    const file = await host.openOperand(value);
    inputs.push({ file });
    if (statusOf(file.library.diagnostics) !== EXIT.unusable) continue;
    printDiagnostics(err, value, file.library.diagnostics);
    isReadable = false;
  }
  return isReadable ? planOfFiles({ inputs, folders, required }) : undefined;
}

export async function printLink(invocation: Invocation): Promise<number> {
  const { options, out, task } = invocation;
  optimiseLater();
  const host = new LocalLinkHost(task);
  try {
    const plan = await planOf(invocation, host);
    if (!plan) return EXIT.unusable;
    // The check itself searches the linker's own folders.
    if (plan.linkerName !== undefined) host.isSystemPath = plan.search.isSystemPath;
    const result = await checkLink(plan, host, task);
    const asked = (options.why ?? []) as string[];
    const reasons = asked.length > 0 ? await KeepReasons.of(result) : undefined;
    const why = asked.flatMap((name) => reasons!.explainName(name));
    if (options.json) out.write(`${jsonOf(result, why)}\n`);
    else for (const { text } of (await LinkReport.of(result)).lines({ why })) out.write(`${text}\n`);
    return STATUS[verdictOf(result)];
  } finally {
    host.close();
  }
}
