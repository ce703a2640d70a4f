// Says whether two definitions of one name disagree in a way that makes code of one misread data of the other.
// Other names for the same bytes do not, and system headers have many of those.
import { counted } from '../base/text';
import type { TypeDescription } from './description';
import { bitCountOf, firstBitOf, isGap, type FieldRow, type Layout, type LayoutRow } from './layout';

export const FLOATING_POINT = /^(float|double|long double)$/;

/** The fields by their paths, such as "u.x". Those of an unnamed member count as the enclosing record's own. */
function fieldsByPath(
  rows: readonly LayoutRow[],
  prefix = '',
  found = new Map<string, FieldRow>(),
): Map<string, FieldRow> {
  for (const row of rows) {
    if (row.kind !== 'field' || row.isArtificial) continue;
    if (row.name !== undefined) found.set(prefix + row.name, row);
    if (row.rows) fieldsByPath(row.rows, row.name === undefined ? prefix : `${prefix}${row.name}.`, found);
  }
  return found;
}

export function placeText(row: Pick<FieldRow, 'offset' | 'bits'>): string {
  return row.bits ? `bit ${firstBitOf(row)}` : `offset ${row.offset}`;
}

function widthText(row: FieldRow): string {
  return row.bits ? counted(row.bits.size, 'bit') : counted(row.size ?? 0, 'byte');
}

/** A name that can be followed may be a typedef, and so says nothing about being an integer. */
function differInArithmetic({ type: a }: FieldRow, { type: b }: FieldRow): boolean {
  return (
    a.mentions.length + b.mentions.length === 0 && FLOATING_POINT.test(a.text) !== FLOATING_POINT.test(b.text)
  );
}

function fieldDifference(path: string, a: FieldRow, b: FieldRow): string | undefined {
  if (firstBitOf(a) !== firstBitOf(b)) return `${path} is at ${placeText(a)} against ${placeText(b)}`;
  if (a.size !== undefined && b.size !== undefined && bitCountOf(a) !== bitCountOf(b))
    return `${path} takes ${widthText(a)} against ${widthText(b)}`;
  return differInArithmetic(a, b) ? `${path} is ${a.type.text} against ${b.type.text}` : undefined;
}

function placesOf({ rows }: Layout): string {
  return rows.flatMap((row) => (isGap(row) ? [] : [firstBitOf(row)])).join();
}

function layoutDifference(a: Layout, b: Layout): string | undefined {
  const others = fieldsByPath(b.rows);
  let sharesFields = false;
  for (const [path, field] of fieldsByPath(a.rows)) {
    const other = others.get(path);
    sharesFields ||= other !== undefined;
    const difference = other && fieldDifference(path, field, other);
    if (difference) return difference;
  }
  const baseOffsets = new Map(
    b.rows.flatMap((row) => (row.kind === 'base' ? [[row.type.text, row.offset]] : [])),
  );
  for (const row of a.rows) {
    if (row.kind !== 'base') continue;
    const offset = baseOffsets.get(row.type.text) ?? row.offset;
    if (offset !== row.offset)
      return `the base ${row.type.text} is at offset ${row.offset} against ${offset}`;
  }
  if (placesOf(a) === placesOf(b)) return undefined;
  if (!sharesFields) return 'they have different fields';
  return a.isComplete && b.isComplete && a.unusedBits !== b.unusedBits
    ? 'one has a field where the other has padding'
    : undefined;
}

/** Compilers disagree on whether a value with its top bit set is negative, so enumerators compare by their bits. */
export function enumeratorBits(value: bigint, size = 8): bigint {
  return BigInt.asUintN(8 * Math.max(0, Math.min(size, 16)), value);
}

function enumeratorDifference(a: TypeDescription, b: TypeDescription): string | undefined {
  const bitsOf = (value: string): bigint => enumeratorBits(BigInt(value), a.size);
  const others = new Map(b.enumerators?.map(({ name, value }) => [name, value]));
  for (const { name, value } of a.enumerators ?? []) {
    const other = others.get(name) ?? value;
    if (bitsOf(other) !== bitsOf(value)) return `${name} is ${value} against ${other}`;
  }
  return undefined;
}

/** A clause on the first disagreement, such as "x is at offset 4 against offset 8". */
export function differenceBetween(a: TypeDescription, b: TypeDescription): string | undefined {
  if (a.size === undefined || b.size === undefined) return undefined;
  // A structure without fields has no bytes in C, and one in C++.
  if (a.layout?.rows.every(isGap) && b.layout?.rows.every(isGap)) return undefined;
  const detail = a.layout && b.layout ? layoutDifference(a.layout, b.layout) : enumeratorDifference(a, b);
  if (a.size === b.size) return detail;
  const sizes = `it takes ${counted(a.size, 'byte')} against ${b.size}`;
  return detail ? `${sizes}, and ${detail}` : sizes;
}
