// Says how the layout of a record, or the values of an enumeration, changed.
import { addTo } from '../../base/sequence';
import { counted } from '../../base/text';
import { enumeratorBits, FLOATING_POINT, placeText } from '../../debug/differences';
import { firstBitOf } from '../../debug/layout';
import { spellType } from '../../debug/spelling';
import { isRecord, resolved, unqualified } from '../../debug/type-chain';
import type { EnumType, Field, RecordType } from '../../model/debug-types';
import type { Versions } from '../change';
import { alignmentChanges } from './alignment';
import type { Body, BuildTypes } from './build-types';
import { virtualFunctionChanges } from './classes';
import type { UseComparison } from './type-uses';

/** Anonymous records are opened in place, to this depth and up to this many of them in one record. */
const MAX_NESTING = 16;
const MAX_OPENED = 4096;

/** Sentences on the changes to one type. */
export interface Differences {
  breaking: string[];
  harmless: string[];
}

interface FlatField extends Field {
  /** Such as "u.x". The fields of an unnamed member count as the enclosing record's own. */
  name: string;
  isInUnion: boolean;
}

function flatFieldsOf(outermost: RecordType): FlatField[] {
  const found: FlatField[] = [];
  let opened = 0;
  const open = (
    record: RecordType,
    prefix: string,
    start: number,
    depth: number,
    isInUnion: boolean,
  ): void => {
    isInUnion ||= record.kind === 'union';
    const { fields, variantPart } = record.contents();
    const cases = new Set(variantPart?.variants.map(({ field }) => field));
    const tag = variantPart?.discriminant ? [{ ...variantPart.discriminant, name: '<discriminant>' }] : [];
    for (const field of [...tag, ...fields, ...cases]) {
      const type = unqualified(field.type());
      const offset = start + field.offset;
      // Each compiler has its own name for the pointer to a vtable.
      const name = field.isArtificial && !variantPart ? '<vtable pointer>' : field.name;
      const isOpened = isRecord(type) && (type.name === undefined || cases.has(field));
      if (isOpened && depth < MAX_NESTING && ++opened < MAX_OPENED)
        open(type, name === undefined ? prefix : `${prefix}${name}.`, offset, depth + 1, isInUnion);
      else if (name !== undefined || !field.bits)
        found.push({ ...field, name: prefix + (name ?? `<unnamed at ${offset}>`), offset, isInUnion });
    }
  };
  open(outermost, '', 0, 0, false);
  return found;
}

function keptFieldChanges(old: FlatField, current: FlatField, uses: UseComparison): string[] {
  const subject = `The field ${old.name}`;
  const changes = old.isArtificial ? [] : uses.change(subject, old.type(), current.type(), 'embedded');
  if (firstBitOf(old) !== firstBitOf(current)) {
    const place = !old.bits === !current.bits ? placeText(current).replace(/^\w+ /, '') : placeText(current);
    changes.push(`${subject} moved from ${placeText(old)} to ${place}.`);
  }
  const [oldWidth, width] = [old, current].map(({ bits }) =>
    bits ? counted(bits.size, 'bit') : 'its whole type',
  );
  if (oldWidth !== width) changes.push(`${subject} takes ${width} instead of ${oldWidth}.`);
  return changes;
}

function isFloat({ type }: Field): boolean {
  const base = resolved(type());
  return base?.kind === 'base' && FLOATING_POINT.test(base.name);
}

function fieldDifferences(records: Versions<RecordType>, uses: UseComparison): Differences {
  const breaking: string[] = [];
  const harmless: string[] = [];
  const oldFields = flatFieldsOf(records.before);
  const oldNames = new Set(oldFields.map(({ name }) => name));
  const newFields = new Map(flatFieldsOf(records.after).map((field) => [field.name, field]));
  const added = new Set([...newFields.values()].filter(({ name }) => !oldNames.has(name)));
  const addedByPlace = new Map<number, FlatField[]>();
  for (const field of added) addTo(addedByPlace, firstBitOf(field), field);
  for (const old of oldFields) {
    const namesake = newFields.get(old.name);
    const successor = namesake ?? addedByPlace.get(firstBitOf(old))?.shift();
    const changes = successor && keptFieldChanges(old, successor, uses);
    if (namesake) {
      breaking.push(...changes!);
    } else if (successor && changes!.length === 0) {
      harmless.push(`The field ${old.name} is now named ${successor.name}.`);
      added.delete(successor);
    } else {
      breaking.push(`The field ${old.name} was removed.`);
    }
  }
  const keepsUnion = [...newFields.values()].some((field) => field.isInUnion && !added.has(field));
  // A record of floating-point numbers alone is passed in other registers than one that may hold an integer.
  const wasAllFloat = oldFields.every(isFloat);
  const keepsSize = records.before.size === records.after.size;
  for (const field of added) {
    const isAlternative = field.isInUnion && keepsUnion && (!wasAllFloat || isFloat(field));
    (isAlternative && keepsSize ? harmless : breaking).push(
      `The field ${field.name} was added at ${placeText(field)}.`,
    );
  }
  return { breaking, harmless };
}

function baseChanges({ before, after }: Versions<RecordType>, uses: UseComparison): string[] {
  const old = before.contents().bases;
  const current = after.contents().bases;
  const [oldNames, names] = [old, current].map((bases) =>
    bases.map(
      ({ type, offset }) =>
        (offset === undefined ? 'virtual ' : '') + spellType(type(), before.language).text,
    ),
  ) as [string[], string[]];
  const isReplaced =
    old.length !== current.length ||
    old.some(
      ({ type, offset }, index) =>
        uses.mismatch(type(), current[index]!.type(), 'embedded') !== undefined ||
        (offset === undefined) !== (current[index]!.offset === undefined),
    );
  if (isReplaced)
    return [`The bases changed from ${oldNames.join(', ') || 'none'} to ${names.join(', ') || 'none'}.`];
  return old.flatMap(({ offset }, index) =>
    offset === current[index]!.offset
      ? []
      : `The base ${oldNames[index]} moved from offset ${offset} to ${current[index]!.offset}.`,
  );
}

/** Rust has no room for a case that a caller does not know, so an added one breaks too. */
function variantChanges(records: Versions<RecordType>): string[] {
  const [old, current] = [records.before, records.after].map(
    (record) =>
      new Map(record.contents().variantPart?.variants.map(({ field, value }) => [field.name, value])),
  ) as [Map<string | undefined, bigint | undefined>, Map<string | undefined, bigint | undefined>];
  const changes = [...current.keys()].flatMap((name) =>
    old.has(name) ? [] : `The variant ${name} was added.`,
  );
  for (const [name, value] of old) {
    if (!current.has(name)) changes.push(`The variant ${name} was removed.`);
    else if (current.get(name) !== value)
      changes.push(
        `The discriminant of ${name} changed from ${value ?? 'none'} to ${current.get(name) ?? 'none'}.`,
      );
  }
  return changes;
}

function enumeratorDifferences({ before, after }: Versions<EnumType>): Differences {
  const breaking: string[] = [];
  const harmless: string[] = [];
  const bitsOf = (value: bigint): bigint => enumeratorBits(value, Math.max(before.size!, after.size!));
  const oldNames = new Set(before.enumerators().map(({ name }) => name));
  const values = new Map(after.enumerators().map(({ name, value }) => [name, value]));
  const added = new Map([...values].filter(([name]) => !oldNames.has(name)));
  const addedByValue = new Map([...added].map(([name, value]) => [bitsOf(value), name]));
  for (const { name, value } of before.enumerators()) {
    const current = values.get(name);
    const newName = addedByValue.get(bitsOf(value));
    if (current !== undefined) {
      if (bitsOf(current) !== bitsOf(value))
        breaking.push(`The enumerator ${name} changed from ${value} to ${current}.`);
    } else if (newName === undefined) {
      breaking.push(`The enumerator ${name} was removed.`);
    } else {
      harmless.push(`The enumerator ${name} is now named ${newName}.`);
      added.delete(newName);
    }
  }
  for (const [name, value] of added)
    harmless.push(`The enumerator ${name} was added, with the value ${value}.`);
  return { breaking, harmless };
}

function recordDifferences(
  records: Versions<RecordType>,
  builds: Versions<BuildTypes>,
  uses: UseComparison,
): Differences {
  const fields = fieldDifferences(records, uses);
  const virtuals = virtualFunctionChanges(records, builds, uses);
  return {
    breaking: [
      ...baseChanges(records, uses),
      ...variantChanges(records),
      ...fields.breaking,
      ...virtuals.breaking,
      ...alignmentChanges(records, builds),
    ],
    harmless: [...fields.harmless, ...virtuals.harmless],
  };
}

/** Both must be definitions, and both records or both enumerations. */
export function bodyDifferences(
  { before, after }: Versions<Body>,
  builds: Versions<BuildTypes>,
  uses: UseComparison,
): Differences {
  const differences =
    before.kind === 'enum'
      ? enumeratorDifferences({ before, after: after as EnumType })
      : recordDifferences({ before, after: after as RecordType }, builds, uses);
  if (before.size !== after.size) {
    const verb = after.size! > before.size! ? 'grew' : 'shrank';
    differences.breaking.push(`The size ${verb} from ${before.size} to ${counted(after.size!, 'byte')}.`);
  }
  return differences;
}
