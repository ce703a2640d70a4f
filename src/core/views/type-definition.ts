// Turns one definition of a type into the lines that the Types tab shows as a table and as a picture.
import { counted, grouped } from '../base/text';
import type { CatalogueEntry } from '../debug/catalogue';
import { bitCountOf, firstBitOf, isGap, type Layout, type LayoutRow } from '../debug/layout';
import { joined } from '../debug/spelled-text';
import { typeFacts } from '../debug/type-text';
import type { LayoutLine, TypeDefinition } from './debug-rows';
import { codeRuns, sourceLink } from './debug-text';
import { displayText } from './display-text';

/** The page draws every line that it is given. */
const MAX_LINES = 1000;
const MAX_MEMBERS = 40;

const GAP_LABELS = { hole: 'hole', padding: 'padding', 'virtual bases': 'room for the virtual bases' };

function placeOf(row: LayoutRow): Pick<LayoutLine, 'offset' | 'size' | 'extent'> {
  const { offset, size, bits } = row;
  const start = firstBitOf(row);
  const extent = { start, end: start + bitCountOf(row) };
  if (bits) return { offset: `${grouped(offset)}:${bits.offset}`, size: counted(bits.size, 'bit'), extent };
  return size === undefined
    ? { offset: grouped(offset), size: '?' }
    : { offset: grouped(offset), size: grouped(size), extent };
}

function rowLines(row: LayoutRow, depth: number, member: number | undefined): LayoutLine[] {
  const place = { depth, ...placeOf(row) };
  if (isGap(row)) {
    const label = GAP_LABELS[row.kind];
    return [
      { ...place, role: row.kind === 'virtual bases' ? 'base' : 'padding', label, code: [{ text: label }] },
    ];
  }
  if (row.kind === 'base')
    return [
      { ...place, role: 'base', label: row.type.text, code: codeRuns(joined(['base ', row.type]), member) },
    ];
  const code = codeRuns(joined([row.declaration, row.bits ? ` : ${row.bits.size}` : '']), member);
  const line: LayoutLine = { ...place, role: 'field', label: row.name ?? '', code };
  if (!row.rows) return [line];
  // The picture shows the fields of an anonymous record in its place.
  return [{ ...line, extent: undefined }, ...row.rows.flatMap((inner) => rowLines(inner, depth + 1, member))];
}

function layoutLines({ rows, virtualBases, variants }: Layout, member: number | undefined): LayoutLine[] {
  const unplaced = { depth: 0, offset: '', size: '' };
  return [
    ...virtualBases.map((base): LayoutLine => ({
      ...unplaced,
      role: 'base',
      label: base.text,
      code: codeRuns(joined(['virtual base ', base]), member),
    })),
    ...rows
      .flatMap((row) => rowLines(row, 0, member))
      // In the picture, each variant has its own copy of the discriminant.
      .map((line) => (variants ? { ...line, extent: undefined } : line)),
    ...(variants ?? []).flatMap(({ name, value, rows: variantRows }): LayoutLine[] => [
      { ...unplaced, role: 'variant', label: name, code: [{ text: value ? `${name} = ${value}` : name }] },
      ...variantRows.flatMap((row) => rowLines(row, 1, member)),
    ]),
  ];
}

function linesOf({ layout, enumerators = [], members }: CatalogueEntry): LayoutLine[] {
  if (layout) return layoutLines(layout, members[0]?.positions[0]);
  return enumerators.map(({ name, value }) => ({
    role: 'enumerator',
    code: [{ text: name }],
    label: name,
    depth: 0,
    offset: value,
    size: '',
  }));
}

function headingOf(entry: CatalogueEntry): TypeDefinition['heading'] {
  const { kind, name, isScoped, isNamedByTypedef, declaration, target, members } = entry;
  const member = members[0]?.positions[0];
  if (kind === 'typedef') return codeRuns(joined(['typedef ', declaration ?? displayText(name)]), member);
  const keyword = isScoped && entry.language === 'C++' ? 'enum class' : kind;
  if (isNamedByTypedef) return [{ text: `typedef ${keyword} {...} ${displayText(name)}` }];
  return codeRuns(joined([`${keyword} ${displayText(name)}`, ...(target ? [' : ', target] : [])]), member);
}

function factsOf(entry: CatalogueEntry): string {
  // The source has a link of its own.
  const facts = typeFacts({ ...entry, source: undefined });
  return entry.alignment === undefined ? facts : `${facts}; aligned to ${grouped(entry.alignment)}`;
}

function lineKey({ offset, size, code }: LayoutLine): string {
  return [offset, size, ...code.map(({ text }) => text)].join('\n');
}

/** `rivals` are the definitions that conflict with this one. The fields that one of them lacks are marked. */
export function typeDefinition(entry: CatalogueEntry, rivals: readonly CatalogueEntry[]): TypeDefinition {
  const lines = linesOf(entry);
  const rivalKeys = rivals.map((rival) => new Set(linesOf(rival).map(lineKey)));
  const differs = (line: LayoutLine): boolean =>
    line.role !== 'padding' && rivalKeys.some((keys) => !keys.has(lineKey(line)));
  const members = entry.members.filter(({ positions }) => positions.length > 0);
  return {
    heading: headingOf(entry),
    facts: factsOf(entry),
    size: entry.size,
    lines: lines.slice(0, MAX_LINES).map((line) => (differs(line) ? { ...line, differs: true } : line)),
    omittedLines: Math.max(0, lines.length - MAX_LINES),
    source: sourceLink(entry.source),
    members: members
      .slice(0, MAX_MEMBERS)
      .map(({ name, positions }) => ({ member: positions[0]!, name: displayText(name) })),
    memberCount: members.length,
  };
}
