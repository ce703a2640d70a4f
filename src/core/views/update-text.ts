// Writes the result of a comparison as text: the verdict with its reasons, and then the changes.
import { counted, someOf, visible } from '../base/text';
import type { Change, UpdateReport, UpdateVerdict } from '../compare/change';

const NAMED_USERS = 10;

const VERDICT_TITLES: Record<UpdateVerdict, string> = {
  identical: 'Identical',
  equivalent: 'Equivalent',
  compatible: 'Compatible',
  breaking: 'Breaking',
  unknown: 'Cannot tell',
};

function* changeLines({ change, kind, name, message, before, after, reachedBy }: Change): Generator<string> {
  yield `${change} ${kind} ${name}`;
  const old = before?.lines ?? [];
  const current = after?.lines ?? [];
  if (![...old, ...current].every((line) => name === line || message.includes(line))) {
    for (const line of old) yield `  - ${line}`;
    for (const line of current) yield `  + ${line}`;
  }
  yield `  ${message}`;
  if (reachedBy?.length) yield `  It is reached by ${someOf(reachedBy, NAMED_USERS)}.`;
}

function* unescapedLines({ verdict, reasons, notes, incidental, changes }: UpdateReport): Generator<string> {
  yield `Verdict: ${VERDICT_TITLES[verdict].toLowerCase()}`;
  for (const reason of reasons) yield `  ${reason}`;
  for (const note of notes) yield `  Note: ${note}`;
  const groups = [
    { noun: 'breaking change', members: changes.filter(({ breaking }) => breaking) },
    {
      noun: verdict === 'breaking' ? 'other change' : 'change',
      members: changes.filter(({ breaking }) => !breaking),
    },
  ];
  for (const { noun, members } of groups) {
    if (members.length > 0) yield* ['', `${counted(members.length, noun)}:`];
    for (const change of members) yield* changeLines(change);
  }
  if (incidental.length > 0) yield* ['', 'Differences of the build alone:'];
  for (const { subject, example, remedy } of incidental) {
    yield subject;
    for (const sentence of [example, remedy]) if (sentence !== undefined) yield `  ${sentence}`;
  }
}

export function* updateLines(report: UpdateReport): Generator<string> {
  for (const line of unescapedLines(report)) yield visible(line);
}
