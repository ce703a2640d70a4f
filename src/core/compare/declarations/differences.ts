// Finds the differences between two versions of one declaration, and puts them into sentences.
import { addTo } from '../../base/sequence';
import { counted, shorten } from '../../base/text';
import {
  harmless,
  type Aspect,
  type Consequence,
  type Described,
  type PartList,
} from '../../model/interface';
import type { Versions } from '../change';

const MAX_SENTENCES = 8;
const MAX_VALUE_LENGTH = 200;

const ONLY_ON_ONE_SIDE = harmless('What only one version records cannot be judged.');
const NAMES_EXCHANGED = harmless(
  'Calls still fit, but if more than the names changed places, their arguments are now in the wrong order.',
);

export interface Difference extends Consequence {
  sentence: string;
  isDerived?: boolean;
}

/** Joins what happened, the breaking differences first, and then gives each reason once. */
export function explain(differences: Difference[]): { breaking: boolean; message: string } {
  const breaking = differences.filter((difference) => difference.breaking);
  const others = differences.filter((difference) => !difference.breaking);
  const shown = [...breaking, ...others].slice(0, MAX_SENTENCES);
  const sentences = shown.map(({ sentence }) => sentence);
  const leftOut = differences.length - shown.length;
  if (leftOut > 0) sentences.push(`That leaves out ${counted(leftOut, 'further difference')}.`);
  // Why one difference is harmless would mislead next to another that breaks.
  const decisive = breaking.length > 0 ? breaking : others;
  const reasons = new Set(decisive.flatMap(({ reason }) => reason ?? []));
  return { breaking: breaking.length > 0, message: [...sentences, ...reasons].join(' ') };
}

/** Leaves out the differences that follow from others, unless there are no others. */
export function withoutDerived<T extends { isDerived?: boolean }>(differences: T[]): T[] {
  const original = differences.filter(({ isDerived }) => !isDerived);
  return original.length > 0 ? original : differences;
}

/** `owner` is empty for a declaration, and a phrase such as " of the field x" for a part. */
export function differencesBetween({ before, after }: Versions<Described>, owner = ''): Difference[] {
  const ofAspects = pairAspects({ before: before.aspects, after: after.aspects }).flatMap(
    (pair) => aspectDifference(pair, owner) ?? [],
  );
  const nouns = new Set([...(before.lists ?? []), ...(after.lists ?? [])].map(({ rules }) => rules.noun));
  const ofLists = [...nouns].flatMap((noun): Difference[] => {
    const [oldList, newList] = [before, after].map(({ lists }) =>
      lists?.find(({ rules }) => rules.noun === noun),
    );
    if (oldList && newList) return listDifferences({ before: oldList, after: newList }, owner);
    const sentence = `Only the ${oldList ? 'old' : 'new'} version records the ${noun}s${owner}.`;
    return [{ sentence, ...ONLY_ON_ONE_SIDE }];
  });
  return [...ofLists, ...ofAspects];
}

export function pairAspects({ before, after }: Versions<Aspect[]>): Partial<Versions<Aspect>>[] {
  const pairs = new Map<string, Partial<Versions<Aspect>>>();
  for (const aspect of before) pairs.set(aspect.subject, { before: aspect });
  for (const aspect of after) pairs.set(aspect.subject, { ...pairs.get(aspect.subject), after: aspect });
  return [...pairs.values()];
}

function shownValue({ value }: Aspect): string {
  return shorten(value, MAX_VALUE_LENGTH) || 'empty';
}

/** Turns a label such as "Library version" into the words of a sentence, and leaves "ABI version" as it is. */
function inSentence(subject: string): string {
  return subject.replace(/^[A-Z](?=[a-z])/, (initial) => initial.toLowerCase());
}

export function aspectDifference(
  { before, after }: Partial<Versions<Aspect>>,
  owner = '',
): Difference | undefined {
  const known = (after ?? before)!;
  const { isDerived, isLong, whenChanged } = known;
  const subject = inSentence(known.noun ?? known.subject) + owner;
  if (!before || !after) {
    const value = isLong ? '' : `, which is ${shownValue(known)}`;
    const sentence = `Only the ${before ? 'old' : 'new'} version records the ${subject}${value}.`;
    return { sentence, isDerived, ...ONLY_ON_ONE_SIDE };
  }
  const oldValue = before.canonical ?? before.value;
  if (oldValue === (after.canonical ?? after.value)) return undefined;
  const showsValues = !isLong && !before.isLong && shownValue(before) !== shownValue(after);
  return {
    sentence: showsValues
      ? `The ${subject} was ${shownValue(before)}, and is now ${shownValue(after)}.`
      : `The ${subject} changed.`,
    isDerived,
    ...(typeof whenChanged === 'function' ? whenChanged(oldValue) : whenChanged),
  };
}

/** For each old part, the position of its new version if it has one. */
function newPositions({ before, after }: Versions<PartList>): (number | undefined)[] {
  const { knownBy, whenRenamed } = after.rules;
  if (knownBy === 'position' && before.parts.length === after.parts.length) return [...before.parts.keys()];
  const unclaimed = new Map<string, number[]>();
  for (let position = after.parts.length - 1; position >= 0; position--)
    addTo(unclaimed, after.parts[position]!.name, position);
  const byName = before.parts.map(({ name }) => unclaimed.get(name)?.pop());
  if (!whenRenamed) return byName;
  const claimed = new Set(byName);
  const isFree = (position: number): boolean => position < after.parts.length && !claimed.has(position);
  return byName.map((found, position) => found ?? (isFree(position) ? position : undefined));
}

function listDifferences(lists: Versions<PartList>, owner: string): Difference[] {
  const { noun, whenAdded, whenRemoved, whenMoved, whenRenamed } = lists.after.rules;
  const positions = newPositions(lists);
  const paired = new Set(positions);
  const oldNames = new Set(lists.before.parts.map(({ name }) => name));
  const newNames = new Set(lists.after.parts.map(({ name }) => name));
  const called = ({ name }: Described): string => `${noun} ${name}${owner}`;

  const added = lists.after.parts.flatMap((part, position): Difference[] => {
    if (paired.has(position)) return [];
    const place = whenMoved ? ` at position ${position + 1}` : '';
    return [{ sentence: `The ${called(part)} was added${place}.`, ...whenAdded }];
  });
  const removed = lists.before.parts
    .filter((_, position) => positions[position] === undefined)
    .map((part): Difference => ({ sentence: `The ${called(part)} was removed.`, ...whenRemoved }));
  const changed = lists.before.parts.flatMap((before, oldPosition): Difference[] => {
    const position = positions[oldPosition];
    if (position === undefined) return [];
    const after = lists.after.parts[position]!;
    const differences = differencesBetween({ before, after }, ` of the ${called(before)}`);
    if (whenRenamed && before.name !== after.name) {
      const isExchanged = oldNames.has(after.name) && newNames.has(before.name);
      const sentence = `The ${called(before)} is now called ${after.name}.`;
      differences.push({ sentence, ...(isExchanged ? NAMES_EXCHANGED : whenRenamed) });
    }
    if (whenMoved && position !== oldPosition) {
      const sentence = `The ${called(before)} moved from position ${oldPosition + 1} to ${position + 1}.`;
      differences.push({ sentence, ...whenMoved });
    }
    return differences;
  });
  return [...removed, ...added, ...changed];
}
