// Names the strings that changed, each once, with the functions and variables that use them.
import { someOf } from '../../base/text';
import { stringLiteral } from '../../decode/constant-text';
import type { MemberStep } from '../../decode/nested-files';
import { changeWord, SIDES, type Change, type Versions } from '../change';
import type { Constant } from './definition';

const SHOWN_CHARACTERS = 100;
/** How much of two long strings is shown before their first difference. */
const LEAD_CHARACTERS = 20;
const NAMED_USERS = 3;
const SOURCE_PATH = /[/\\]([^/\\]+\.\w+)$/;

/** One version of a function or variable that differs. */
export interface StringUser {
  constants: Constant[];
  path: MemberStep[];
  buildPathRemedy: string;
}

type StringPair = Partial<Versions<string>>;

function stringsOf(user: StringUser | undefined): Set<string> {
  return new Set(user?.constants.flatMap(({ text }) => text ?? []));
}

function commonPrefixLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Spells both strings for a sentence. Of long ones, it shows the part in which they start to differ. */
export function excerpts({ before, after }: StringPair): StringPair {
  const difference = before === undefined || after === undefined ? 0 : commonPrefixLength(before, after);
  const isLong = Math.max(before?.length ?? 0, after?.length ?? 0) > SHOWN_CHARACTERS;
  const start = isLong ? Math.max(0, difference - LEAD_CHARACTERS) : 0;
  const end = start + SHOWN_CHARACTERS;
  const spell = (text: string | undefined): string | undefined =>
    text === undefined
      ? undefined
      : `${start > 0 ? '…' : ''}${stringLiteral(text.slice(start, end))}${text.length > end ? '…' : ''}`;
  return { before: spell(before), after: spell(after) };
}

/** Strings are paired in the order of their use if as many went as came. Otherwise only those that start alike are. */
function pairStrings(removed: string[], added: string[]): StringPair[] {
  if (removed.length === added.length)
    return removed.map((before, index) => ({ before, after: added[index] }));
  const unpaired = new Set(added);
  const byStart = new Map(added.map((text) => [text.slice(0, LEAD_CHARACTERS / 2), text]));
  const pairs = removed.map((before): StringPair => {
    const after = byStart.get(before.slice(0, LEAD_CHARACTERS / 2));
    return after !== undefined && unpaired.delete(after) ? { before, after } : { before };
  });
  return pairs.concat(Array.from(unpaired, (after) => ({ after })));
}

function messageFor(pair: StringPair, users: string[], buildPathRemedy: string): string {
  const { before, after } = excerpts(pair);
  const place = `in ${someOf(users, NAMED_USERS)}`;
  if (before === undefined) return `It is new ${place}.`;
  if (after === undefined) return `It is no longer used ${place}.`;
  const [oldFile, newFile] = SIDES.map((side) => SOURCE_PATH.exec(pair[side]!)?.[1]);
  const advice =
    oldFile !== undefined && oldFile === newFile
      ? ` If that is the path of the build: ${buildPathRemedy}`
      : '';
  return `It was ${before}, and is now ${after}, ${place}.${advice}`;
}

export class StringChanges {
  private readonly found = new Map<
    string,
    { pair: StringPair; users: string[]; first: Versions<StringUser> }
  >();
  /** Every string of the definitions that differ, by which one that only moved is told from one that is new. */
  private readonly used: Versions<Set<string>> = { before: new Set(), after: new Set() };

  /** Takes the versions of a definition that differs, and returns its strings that changed. */
  add(name: string, versions: Partial<Versions<StringUser>>): StringPair[] {
    const { before, after } = versions;
    const old = stringsOf(before);
    const current = stringsOf(after);
    for (const text of old) this.used.before.add(text);
    for (const text of current) this.used.after.add(text);
    if (!before || !after) return [];
    const pairs = pairStrings(
      [...old].filter((text) => !current.has(text)),
      [...current].filter((text) => !old.has(text)),
    );
    for (const pair of pairs) {
      const key = JSON.stringify([pair.before, pair.after]);
      if (!this.found.has(key)) this.found.set(key, { pair, users: [], first: { before, after } });
      this.found.get(key)!.users.push(name);
    }
    return pairs;
  }

  changes(): Change[] {
    const hasOnlyMoved = ({ before, after }: StringPair): boolean =>
      (after === undefined && this.used.after.has(before!)) ||
      (before === undefined && this.used.before.has(after!));
    return [...this.found.values()]
      .filter(({ pair }) => !hasOnlyMoved(pair))
      .map(({ pair, users, first }) => {
        const versionOf = (side: keyof StringPair): Change['before'] =>
          pair[side] === undefined
            ? undefined
            : { lines: [stringLiteral(pair[side])], path: first[side].path };
        const shown = excerpts(pair);
        return {
          change: changeWord(pair),
          kind: 'string',
          name: (shown.before ?? shown.after)!,
          breaking: false,
          message: messageFor(pair, users, first.after.buildPathRemedy),
          before: versionOf('before'),
          after: versionOf('after'),
        };
      });
  }
}
