// Prints a type as a definition in its own language, with the offset and size of each field in a comment beside it.
import { counted, shorten } from '../base/text';
import type { TypeDescription } from './description';
import {
  bitCountOf,
  isGap,
  type BaseRow,
  type FieldRow,
  type GapRow,
  type Layout,
  type LayoutRow,
} from './layout';
import { positionText } from './source-path';
import { ELLIPSIS, shownName, UNKNOWN_TYPE } from './spelled-text';

const INDENT = '  ';
/** Comments line up after the longest declaration that is not longer than this. */
const MAX_CODE_WIDTH = 72;
const MAX_SUMMARY_LENGTH = 400;

/** A line of a definition. A row that takes space has a `place`, and a gap has nothing but a `comment`. */
interface Line {
  code: string;
  place?: FieldRow | BaseRow;
  comment?: string;
}

function bitsText(bits: number): string {
  const parts = [
    bits >= 8 && counted(Math.floor(bits / 8), 'byte'),
    bits % 8 > 0 && counted(bits % 8, 'bit'),
  ];
  return parts.filter(Boolean).join(' and ');
}

function gapText(kind: GapRow['kind'], bits: number): string {
  const amount = bitsText(bits);
  return kind === 'hole' ? `hole of ${amount}` : `${amount} of ${kind}`;
}

function* rowLines(rows: readonly LayoutRow[], indent: string, terminator: string): Generator<Line> {
  let gapBits = 0;
  for (const [index, row] of rows.entries()) {
    if (isGap(row)) {
      // The bits and the whole bytes of one gap share a line.
      gapBits += bitCountOf(row);
      if (rows[index + 1]?.kind === row.kind) continue;
      yield { code: indent, comment: gapText(row.kind, gapBits) };
      gapBits = 0;
    } else if (row.kind === 'base') {
      yield { code: `${indent}/* base */ ${row.type.text}${terminator}`, place: row };
    } else if (row.rows) {
      const [keyword, declarator = ''] = row.declaration.text.split('{...}');
      yield { code: `${indent}${keyword}{` };
      yield* rowLines(row.rows, indent + INDENT, terminator);
      yield { code: `${indent}}${declarator}${terminator}`, place: row };
    } else {
      const width = row.bits ? ` : ${row.bits.size}` : '';
      yield { code: `${indent}${row.declaration.text}${width}${terminator}`, place: row };
    }
  }
}

function* layoutLines({ rows, variants, virtualBases }: Layout, terminator: string): Generator<Line> {
  for (const { text } of virtualBases) yield { code: `${INDENT}/* virtual base */ ${text};` };
  yield* rowLines(rows, INDENT, terminator);
  for (const variant of variants ?? []) {
    const { name, value } = variant;
    const selector = value === undefined ? 'any other discriminant' : `discriminant ${value}`;
    const comment = rows.length > 0 ? selector : undefined;
    const own = variant.rows.filter((row) => !rows.includes(row));
    if (own.every(isGap)) {
      yield { code: `${INDENT}${name},`, comment };
    } else {
      yield { code: `${INDENT}${name} {`, comment };
      yield* rowLines(own, INDENT + INDENT, terminator);
      yield { code: `${INDENT}},` };
    }
  }
}

function definitionLines(type: TypeDescription): Line[] {
  const { kind, layout, enumerators = [], isNamedByTypedef } = type;
  const name = shownName(type.name);
  const isRust = type.language === 'Rust';
  if (type.declaration)
    return [{ code: isRust ? `type ${name} = ${type.target?.text};` : `typedef ${type.declaration.text};` }];
  const keyword = type.isScoped && !isRust ? 'enum class' : kind;
  const body = layout
    ? layoutLines(layout, isRust ? ',' : ';')
    : enumerators.map(({ name, value }) => ({ code: `${INDENT}${name} = ${value},` }));
  const end = isRust ? '}' : '};';
  return [
    { code: isNamedByTypedef ? `typedef ${keyword} {` : `${keyword} ${name} {` },
    ...body,
    { code: isNamedByTypedef ? `} ${name};` : end },
  ];
}

/** The offset of a bit field is that of its unit, and then the number of bits before it in the unit. */
function offsetText({ offset, bits }: FieldRow | BaseRow): string {
  return bits ? `${offset}:${bits.offset}` : String(offset);
}

/** What is known of a type as a whole, such as "28 bytes, with 3 bytes unused; sprite.c:3". */
export function typeFacts({ size, layout, source, isLocal }: TypeDescription): string {
  const unused = layout?.unusedBits ? `, with ${bitsText(layout.unusedBits)} unused` : '';
  return [
    size !== undefined && counted(size, 'byte') + unused,
    layout?.isComplete === false && 'the size of some parts is not recorded',
    isLocal && 'local',
    source && positionText(source),
  ]
    .filter(Boolean)
    .join('; ');
}

/** The lines of a definition. All text from the file is escaped. */
export function typeLines(type: TypeDescription): string[] {
  const lines = definitionLines(type);
  const width = lines.reduce(
    (widest, { code, place }, index) =>
      (place || index === 0) && code.length <= MAX_CODE_WIDTH ? Math.max(widest, code.length) : widest,
    0,
  );
  const columns = (code: string, offset: string, size: string): string =>
    `${code.padEnd(width)}  // ${offset.padStart(7)} ${size.padStart(6)}`;
  const hasPlaces = lines.some(({ place }) => place);
  return lines.map(({ code, place, comment }, index) => {
    if (index === 0 && hasPlaces) return columns(code, 'offset', 'size');
    if (place) return columns(code, offsetText(place), String(place.size ?? UNKNOWN_TYPE));
    if (comment === undefined) return code;
    return `${code}${code.trim() && '  '}// ${comment}`;
  });
}

/** A definition in one line, for a message. Each field is followed by its offset, as in "int x @4;". */
export function typeSummary(type: TypeDescription): string {
  const parts = definitionLines(type).map(({ code, place }) =>
    place ? `${code.trim().slice(0, -1)} @${offsetText(place)};` : code.trim(),
  );
  const text = parts.filter(Boolean).join(' ').replace(/;$/, '');
  return shorten(text, MAX_SUMMARY_LENGTH).replace(new RegExp(`${ELLIPSIS}$`), `${ELLIPSIS} }`);
}
