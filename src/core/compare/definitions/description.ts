// Puts into words how two versions of a function or variable differ.
import type { Comparable } from '..';
import { stringLiteral } from '../../decode/constant-text';
import type { ChangedVersion, Versions } from '../change';
import { fileName, inMember } from '../survey';
import type { Constant, ObjectDefinition } from './definition';
import { excerpts, type StringUser } from './strings';

/** One version of a definition that may differ. Its only line is a digest of its body and its constants. */
export interface Digested extends Comparable, StringUser {
  kind: ObjectDefinition['kind'];
  /** The word for it in a change, which in a module is that of its declaration. */
  noun: string;
  bodyDigest: string;
  value?: string;
  codeSymbol?: string;
  linkage: 'global' | 'hidden' | 'local' | 'inline copy';
}

const REMOVALS: Record<Digested['linkage'], string> = {
  global: '',
  hidden: ' It was hidden, and so is taken for a part of the library that its users do not call.',
  local: ' It was local, so nothing outside could refer to it.',
  'inline copy': ' It is inline, or an instance of a template, so each user has a copy of its own.',
};

function constantLines(constants: Constant[], others: Constant[]): string[] {
  const otherKeys = new Set(others.map(({ key }) => key));
  const own = constants.filter(({ key }) => !otherKeys.has(key));
  return [
    ...new Set(own.flatMap(({ text, shown }) => (text === undefined ? (shown ?? []) : stringLiteral(text)))),
  ];
}

function constantSentence({ before, after }: Versions<Digested>): string {
  const old = constantLines(before.constants, after.constants);
  const current = constantLines(after.constants, before.constants);
  return old.length === 1 && current.length === 1 && !current[0]!.endsWith('…')
    ? `It uses the constant ${current[0]} in place of ${old[0]}.`
    : `The constants that it uses${inMember(after)} differ.`;
}

function changedMessage({ before, after }: Versions<Digested>, strings: Partial<Versions<string>>[]): string {
  const changed = strings.find((pair) => pair.before !== undefined && pair.after !== undefined);
  const shown = changed && excerpts(changed);
  const stringSentence = shown ? `It uses the string ${shown.after} in place of ${shown.before}.` : undefined;
  if (before.bodyDigest === after.bodyDigest) return stringSentence ?? constantSentence({ before, after });
  const hasValues = before.value !== undefined && after.value !== undefined && before.value !== after.value;
  if (hasValues) return `Its value was ${before.value}, and is now ${after.value}.`;
  const difference = `Its ${after.kind === 'function' ? 'code' : 'value'}${inMember(after)} differs.`;
  return stringSentence ? `${difference} ${stringSentence}` : difference;
}

export function descriptionOf(
  { before, after }: Partial<Versions<Digested>>,
  strings: Partial<Versions<string>>[],
): string {
  if (!before) return `It is new${inMember(after!)}.`;
  if (after) return changedMessage({ before, after }, strings);
  return `It is no longer ${before.path.length > 0 ? `in ${fileName(before)}` : 'there'}.${REMOVALS[before.linkage]}`;
}

export function versionOf(own: Digested, other: Digested | undefined): ChangedVersion {
  const hasSameBody = own.bodyDigest === other?.bodyDigest;
  // Equal instructions would look the same side by side, so the constants are shown in their place.
  if (hasSameBody) {
    const others = constantLines(other.constants, own.constants);
    return {
      lines: constantLines(own.constants, other.constants).filter((line) => !others.includes(line)),
      path: own.path,
    };
  }
  const lines = own.value === undefined || own.value === other?.value ? [] : [own.value];
  return { lines, path: own.path, codeSymbol: own.codeSymbol };
}
