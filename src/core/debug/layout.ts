// Lays out a structure, class, union or Rust enumeration: what lies at each offset, and which bytes nothing uses.
// A layout is plain data, which keeps nothing of its object alive.
import type { BaseClass, DebugType, Field, RecordType } from '../model/debug-types';
import { shownName } from './spelled-text';
import type { Spelling } from './spelling';
import { TextAllowance } from './text-allowance';
import { isRecord, resolved, sizeOf, unqualified } from './type-chain';

/** Anonymous records are opened in place, to this depth and up to this many fields in one layout. */
const MAX_NESTING = 16;
const MAX_NESTED_FIELDS = 4096;
/** How many direct and indirect bases are searched for a virtual one. */
const MAX_BASES = 1024;

/** Where something lies. Offsets count from the start of the outermost record. */
interface Extent {
  /** In bytes. For a bit field, these are the offset and size of its unit. */
  offset: number;
  /** It is absent if the object only declares the type. */
  size?: number;
  /** For a bit field or unused bits: their number, and how many bits from `offset` on are allocated before them. */
  bits?: { offset: number; size: number };
}

export interface FieldRow extends Extent {
  kind: 'field';
  /** Invisible characters are escaped. */
  name?: string;
  type: Spelling;
  /** The type around the name, as in "short palette[3]". A bit field's width is not part of it. */
  declaration: Spelling;
  isArtificial?: boolean;
  /** The rows of an anonymous structure or union. */
  rows?: LayoutRow[];
}

export interface BaseRow extends Extent {
  kind: 'base';
  type: Spelling;
}

/**
 * Space that no field takes. A "hole" lies before a field, and "padding" after the last. In a class with virtual bases,
 * those lie there instead. Unused bits have a row of their own, with `bits` and a `size` of 0.
 */
export interface GapRow extends Extent {
  kind: 'hole' | 'padding' | 'virtual bases';
  size: number;
}

export type LayoutRow = FieldRow | BaseRow | GapRow;

/** One case of a Rust enumeration. Its rows cover the whole type, with the discriminant where it takes room. */
export interface VariantLayout {
  name: string;
  /** The discriminant's value in decimal. It is absent for the case that every other value selects. */
  value?: string;
  rows: LayoutRow[];
}

export interface Layout {
  size: number;
  /** In order of offset. For a Rust enumeration this is only the discriminant, since each variant has its own gaps. */
  rows: LayoutRow[];
  /** The direct virtual bases, whose places are known only at run time. */
  virtualBases: Spelling[];
  variants?: VariantLayout[];
  /** The bits in the holes and padding of `rows`. */
  unusedBits: number;
  /** Unset if the size of a field or base is unknown. The space after such a one is never called a hole. */
  isComplete: boolean;
}

type UsedRow = FieldRow | BaseRow;

export const isGap = (row: LayoutRow): row is GapRow => row.kind !== 'field' && row.kind !== 'base';

export function firstBitOf({ offset, bits }: Extent): number {
  return offset * 8 + (bits?.offset ?? 0);
}

export function bitCountOf({ size = 0, bits }: Extent): number {
  return bits?.size ?? size * 8;
}

/** Cuts a gap into the bits that finish a byte, whole bytes, and the bits that begin one. */
function gapRows(kind: GapRow['kind'], start: number, end: number): GapRow[] {
  const bytesStart = Math.min(end, Math.ceil(start / 8) * 8);
  const bytesEnd = Math.max(bytesStart, Math.floor(end / 8) * 8);
  const bitRows = (from: number, to: number): GapRow[] =>
    to > from
      ? [{ kind, offset: Math.floor(from / 8), size: 0, bits: { offset: from % 8, size: to - from } }]
      : [];
  const byteRows =
    bytesEnd > bytesStart ? [{ kind, offset: bytesStart / 8, size: (bytesEnd - bytesStart) / 8 }] : [];
  return [...bitRows(start, bytesStart), ...byteRows, ...bitRows(bytesEnd, end)];
}

/** Sorts the rows of a record that reaches from byte `start` to byte `end`, and adds a row for each gap. */
function withGaps(used: UsedRow[], start: number, end: number, tail: GapRow['kind']): LayoutRow[] {
  const rows: LayoutRow[] = [];
  let covered = start * 8;
  /** Where the last row of unknown size starts, until a row that starts after it shows where it ends at the latest. */
  let openFrom: number | undefined;
  for (const row of used.sort((a, b) => firstBitOf(a) - firstBitOf(b))) {
    const first = firstBitOf(row);
    if (openFrom === undefined && first > covered) rows.push(...gapRows('hole', covered, first));
    if (openFrom !== undefined && first > openFrom) openFrom = undefined;
    if (row.size === undefined && !row.bits) openFrom = first;
    covered = Math.max(covered, first + bitCountOf(row));
    rows.push(row);
  }
  if (openFrom === undefined && end * 8 > covered) rows.push(...gapRows(tail, covered, end * 8));
  return rows;
}

/** Whether a class has a virtual base at any depth. Such a base lies after everything else. */
function hasVirtualBases(record: RecordType): boolean {
  const seen = new Set([record]);
  let searched = 0;
  for (const current of seen) {
    for (const { type, offset } of current.contents().bases) {
      if (offset === undefined) return true;
      if (++searched > MAX_BASES) return false;
      const base = resolved(type());
      if (isRecord(base)) seen.add(base);
    }
  }
  return false;
}

class LayoutBuilder {
  isComplete = true;
  private nestedFieldsLeft = MAX_NESTED_FIELDS;

  constructor(
    private readonly outermost: RecordType,
    private readonly allowance: TextAllowance,
  ) {}

  rowsOf(record: RecordType, start: number, depth: number): LayoutRow[] {
    const { bases, fields } = record.contents();
    const used = [
      ...bases.flatMap((base) => this.baseRows(base, start)),
      ...fields.map((field) => this.fieldRow(field, start, depth)),
    ];
    const tail = bases.length > 0 && hasVirtualBases(record) ? 'virtual bases' : 'padding';
    return withGaps(used, start, start + (record.size ?? 0), tail);
  }

  fieldRow(
    { name, type: reference, offset, bits, isArtificial }: Field,
    start: number,
    depth: number,
  ): FieldRow {
    const type = reference();
    const { language } = this.outermost;
    const row: FieldRow = {
      kind: 'field',
      name: name === undefined ? undefined : shownName(name),
      type: this.allowance.spell(type, language),
      declaration: this.allowance.spell(type, language, name),
      offset: start + offset,
      size: sizeOf(type),
      bits: bits && { ...bits },
      isArtificial,
    };
    if (row.size === undefined) this.isComplete = false;
    const inner = unqualified(type);
    if (isRecord(inner) && inner.name === undefined && depth < MAX_NESTING && this.admits(inner))
      row.rows = this.rowsOf(inner, row.offset, depth + 1);
    return row;
  }

  /** The fields of a variant are those of a structure that overlays the whole enumeration. */
  variantRows(field: Field, discriminant: FieldRow | undefined): LayoutRow[] {
    const payload = resolved(field.type());
    const used =
      isRecord(payload) && this.admits(payload)
        ? payload.contents().fields.map((inner) => this.fieldRow(inner, field.offset, 1))
        : [this.fieldRow(field, 0, MAX_NESTING)];
    // The compiler may hide the discriminant in values that a field never has.
    const overlaps = (a: Extent, b: Extent): boolean =>
      a.offset < b.offset + (b.size ?? 1) && b.offset < a.offset + (a.size ?? 1);
    if (discriminant && !used.some((row) => overlaps(row, discriminant))) used.push(discriminant);
    return withGaps(used, 0, this.outermost.size ?? 0, 'padding');
  }

  private admits(inner: RecordType): boolean {
    if (this.nestedFieldsLeft < 0 || !this.allowance.admitsMore()) return false;
    const { bases, fields } = inner.contents();
    this.nestedFieldsLeft -= bases.length + fields.length;
    return this.nestedFieldsLeft >= 0;
  }

  private baseRows({ type: reference, offset }: BaseClass, start: number): BaseRow[] {
    if (offset === undefined) return [];
    const type = reference();
    const size = this.sizeAsBase(type, 0);
    if (size === undefined) this.isComplete = false;
    return [
      {
        kind: 'base',
        type: this.allowance.spell(type, this.outermost.language),
        offset: start + offset,
        size,
      },
    ];
  }

  /** A base leaves its own virtual bases to the class that derives from it, and so ends with its last field. */
  private sizeAsBase(type: DebugType | undefined, depth: number): number | undefined {
    const record = resolved(type);
    if (!isRecord(record) || !hasVirtualBases(record)) return sizeOf(record);
    if (depth >= MAX_NESTING || !this.admits(record)) return undefined;
    const { bases, fields } = record.contents();
    let end = 0;
    for (const { type, offset } of bases)
      if (offset !== undefined) end = Math.max(end, offset + (this.sizeAsBase(type(), depth + 1) ?? NaN));
    for (const { type, offset } of fields) end = Math.max(end, offset + (sizeOf(type()) ?? NaN));
    // Without a field, all that it has may be a pointer to a vtable that it shares with a virtual base.
    return end > 0 ? end : undefined;
  }
}

export function layoutOf(record: RecordType, allowance = new TextAllowance()): Layout {
  const builder = new LayoutBuilder(record, allowance);
  const { bases, variantPart } = record.contents();
  const tag = variantPart?.discriminant;
  const discriminant = tag && builder.fieldRow({ ...tag, name: tag.name ?? '<discriminant>' }, 0, 0);
  const variants = variantPart?.variants.map(({ value, field }) => ({
    name: shownName(field.name ?? ''),
    value: value?.toString(),
    rows: builder.variantRows(field, discriminant),
  }));
  const rows = variants ? [discriminant ?? []].flat() : builder.rowsOf(record, 0, 0);
  const unused = rows.filter(({ kind }) => kind === 'hole' || kind === 'padding');
  return {
    size: record.size ?? 0,
    rows,
    virtualBases: bases
      .filter(({ offset }) => offset === undefined)
      .map(({ type }) => allowance.spell(type(), record.language)),
    variants,
    unusedBits: unused.reduce((sum, row) => sum + bitCountOf(row), 0),
    isComplete: builder.isComplete,
  };
}
