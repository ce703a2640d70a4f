// `libscope diff`: prints the verdict on a new build of a library, what changed, and how the stored contents differ.
import { quote } from '../core/base/text';
import { changeWord, type Change, type UpdateReport, type Versions } from '../core/compare/change';
import { judgeUpdate } from '../core/compare/update';
import { pathName } from '../core/decode/nested-files';
import type { Library } from '../core/model/library';
import { storedChanges, type LibraryChange } from '../core/views/comparison';
import { growthLines } from '../core/views/growth';
import { updateLines } from '../core/views/update-text';
import { decoder } from '../formats';
import { loadHash } from '../node/hash';
import { codeReader } from './code-reader';
import { EXIT, printDiagnostics, UsageError, withLibrary, type Invocation } from './command';
import { json, type OutputWriter } from './output';

function changeJson({ change, kind, name, breaking, message, before, after, reachedBy }: Change): object {
  const member = pathName(after ?? before ?? { path: [] }) || undefined;
  const textOf = (version: Change['before']): string | undefined => version?.lines.join('\n') || undefined;
  return {
    change,
    kind,
    name,
    breaking,
    message,
    member,
    old: textOf(before),
    new: textOf(after),
    reachedBy,
  };
}

function reportJson({ verdict, depth, reasons, notes, incidental, changes }: UpdateReport): object {
  return { verdict, depth, reasons, notes, incidental, changes: changes.map(changeJson) };
}

function printStored(out: OutputWriter, changes: LibraryChange[], indent: string): void {
  for (const change of changes) {
    const { noun, name, before, after, inside } = change;
    out.write(`${indent}${changeWord(change)} ${noun} ${name}\n`);
    for (const line of before?.lines ?? []) out.write(`${indent}  - ${line}\n`);
    for (const line of after?.lines ?? []) out.write(`${indent}  + ${line}\n`);
    printStored(out, inside, `${indent}    `);
  }
}

/** Leaves out the declarations and properties that the report has shown with the same lines. */
function notYetShown(stored: LibraryChange[], { changes }: UpdateReport): LibraryChange[] {
  const keyOf = (name: string, { before, after }: Partial<Versions<{ lines: string[] }>>): string =>
    JSON.stringify([name, before?.lines, after?.lines]);
  const shown = new Set(changes.map((change) => keyOf(change.name, change)));
  return stored.filter((change) => !shown.has(keyOf(change.name, change)));
}

async function compare(libraries: Versions<Library>, { options, out, task }: Invocation): Promise<number> {
  const report = await judgeUpdate(libraries, codeReader, task);
  const { verdict } = report;
  const failsOnAny = options['fail-on'] === undefined;
  // Builds can be equivalent although a member's bytes differ, and without --fail-on that ends with 1 too.
  const needsStored = verdict !== 'identical' && (!options.json || (failsOnAny && verdict === 'equivalent'));
  const stored = needsStored ? await storedChanges(libraries, decoder, await loadHash(), task) : [];
  if (options.json) out.write(`${json(reportJson(report))}\n`);
  else {
    const growth =
      stored.length > 0
        ? await growthLines(libraries.before, libraries.after, decoder, task.withoutProgress())
        : [];
    for (const line of updateLines(report)) out.write(`${line}\n`);
    const rest = notYetShown(stored, report);
    // On a terminal, pages of hashes would push the verdict off the screen.
    if (rest.length > 0 && out.isTerminal && !options.stored) {
      out.write('\nAdd --stored to see the members, sections and symbols that are stored differently.\n');
    } else if (rest.length > 0) {
      out.write('\nAs stored in the files:\n');
      printStored(out, rest, '');
    }
    if (growth.length > 0) out.write(`\n${growth.join('\n')}\n`);
  }
  if (verdict === 'breaking') return EXIT.faulty;
  if (!failsOnAny) return verdict === 'unknown' ? EXIT.cannotTell : EXIT.fine;
  return verdict === 'compatible' || verdict === 'unknown' || stored.length > 0 ? EXIT.faulty : EXIT.fine;
}

export function printDiff(invocation: Invocation): Promise<number> {
  const { operands, options, err, task } = invocation;
  const failOn = options['fail-on'];
  if (failOn !== undefined && failOn !== 'breaking')
    throw new UsageError(`--fail-on takes "breaking", and not ${quote(String(failOn))}`);
  const [oldPath, newPath] = operands as [string, string];
  return withLibrary(oldPath, task, (before) =>
    withLibrary(newPath, task, async (after) => {
      const ofFiles = Math.max(
        printDiagnostics(err, oldPath, before.diagnostics),
        printDiagnostics(err, newPath, after.diagnostics),
      );
      if (ofFiles === EXIT.unusable) return ofFiles;
      const ofVerdict = await compare({ before, after }, invocation);
      return ofFiles === EXIT.faulty ? ofFiles : ofVerdict;
    }),
  );
}
