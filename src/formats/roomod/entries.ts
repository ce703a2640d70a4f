// Reads the type entries and code entries ("things") of a Roo module, and writes each as Roo source.
import { hex } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import { asEnum } from '../../core/decode/explain';
import { faults } from './faults';

/** The lexer's tokens were renumbered once without a change of version. */
export type TokenNumbering = 'early' | 'late';

const LATE_TOKENS = { '[]': 8, '*': 10, '+': 11, '-': 12, '/': 13, '++': 28, '--': 29 };
const EARLY_TOKEN_SHIFT = 11;

/** The operators by token. The two numberings do not overlap, so one table serves both. */
const OPERATORS = new Map<number, { spelling: string; numbering: TokenNumbering }>(
  Object.entries(LATE_TOKENS).flatMap(([spelling, token]) => [
    [token, { spelling, numbering: 'late' }],
    [token + EARLY_TOKEN_SHIFT, { spelling, numbering: 'early' }],
  ]),
);

/** The values of a code entry's `type`. */
const THING_FUNCTION = 0;
const THING_OPERATOR = 1;
const THING_TYPES = { [THING_FUNCTION]: 'function', [THING_OPERATOR]: 'operator' };

/** A member of a type, or a parameter. */
export interface RooVariable {
  name: string;
  type: string;
  isMutable: boolean;
  isReference: boolean;
  isReferenceMutable: boolean;
  /** 0 if it is no array. */
  arraySize: number;
}

export interface RooEntry {
  name: string;
  kind: 'type' | 'function' | 'operator';
  signature: string;
  /** The members of a type, or the parameters of a function or operator. */
  variables: RooVariable[];
  size?: number;
  linkerSymbol?: string;
  /** The numbering that an operator's token belongs to. Absent for an unknown token. */
  numbering?: TokenNumbering;
}

function readString(cursor: Cursor, label: string, about: string): string {
  return cursor.group(
    { label, about },
    (field) => {
      const { offset } = field;
      const length = field.u8('Length', 'The bytes of the text, its closing NUL included.');
      const stored = field.text('Text', length, 'ASCII text, closed by a NUL.', latin1, (text) => ({
        value: text.slice(0, -1),
      }));
      if (stored.endsWith('\0')) return stored.slice(0, -1);
      const found = length === 0 ? 'a length of 0' : 'no NUL at its end';
      throw new Malformed(
        offset,
        length + 1,
        `Expected a NUL-ended string at ${hex(offset)}, found ${found}.`,
        faults.invalid,
      );
    },
    (value) => ({ value }),
  );
}

function readVariable(cursor: Cursor): RooVariable {
  const flag = (label: string, about: string): boolean =>
    cursor.u8(label, about, (value) => ({ meaning: value ? 'yes' : 'no' })) !== 0;
  const name = readString(cursor, 'Name', "The variable's name.");
  const type = readString(cursor, 'Type', "The name of the variable's type.");
  const isMutable = flag('Mutable', 'Whether the variable can be assigned to.');
  const isReference = flag('Reference', 'Whether the variable refers to a value rather than holding it.');
  const isReferenceMutable = flag(
    'Mutable reference',
    'Whether the value can be changed through the reference.',
  );
  const arraySize = cursor.u32('Array length', 'The number of elements; 0 if it is no array.');
  return { name, type, isMutable, isReference, isReferenceMutable, arraySize };
}

function variableText(variable: RooVariable): string {
  const { name, type, isMutable, isReference, isReferenceMutable, arraySize } = variable;
  let text = `${name} : ${isMutable ? 'mut ' : ''}${type}`;
  if (arraySize > 0) text += `[${arraySize}u]`;
  if (isReference) text += isReferenceMutable ? ' mut&' : '&';
  return text;
}

function readVariables(cursor: Cursor, label: string): RooVariable[] {
  const count = cursor.u8(`${label} count`, 'How many variables follow.');
  return Array.from({ length: count }, () =>
    cursor.group(
      { label, about: 'A variable: its name, type and qualifiers.' },
      readVariable,
      (variable) => ({
        value: variableText(variable),
      }),
    ),
  );
}

export function readTypeEntry(cursor: Cursor): RooEntry {
  const name = readString(cursor, 'Name', "The type's name.");
  const members = readVariables(cursor, 'Member');
  const size = cursor.u32(
    'Size',
    "The sum of the sizes of the members' types, without regard to arrays or alignment.",
  );
  const body = members.length
    ? `{\n${members.map((member) => `  ${variableText(member)}\n`).join('')}}`
    : '{ }';
  // The size is part of the signature, so that a comparison shows it changing.
  return { name, kind: 'type', signature: `type ${name} ${body} // size ${size}`, variables: members, size };
}

function readCodeName(cursor: Cursor): Pick<RooEntry, 'name' | 'kind' | 'numbering'> {
  const { offset } = cursor;
  const type = cursor.u8('Kind', 'Whether this is a function or an operator.', asEnum(THING_TYPES));
  if (type === THING_FUNCTION)
    return { kind: 'function', name: readString(cursor, 'Name', "The function's name.") };
  if (type !== THING_OPERATOR) {
    const message = `Expected the entry kind 0 or 1 at ${hex(offset)}, found ${type}.`;
    throw new Malformed(offset, 1, message, faults.invalid);
  }
  const token = cursor.u32('Token', "The operator's position in the lexer's token list.", (value) => ({
    meaning: OPERATORS.get(value)?.spelling ?? 'unknown',
  }));
  const operator = OPERATORS.get(token);
  return { kind: 'operator', name: operator?.spelling ?? String(token), numbering: operator?.numbering };
}

/** A code entry as every compiler writes it. */
export function readCodeEntry(cursor: Cursor): RooEntry {
  const { name, kind, numbering } = readCodeName(cursor);
  const parameters = readVariables(cursor, 'Parameter');
  const keyword = kind === 'function' ? 'fn' : 'operator';
  const signature = `${keyword} ${name}(${parameters.map(variableText).join(', ')})`;
  return { name, kind, signature, variables: parameters, numbering };
}

/** A code entry as an early revision of the specification has it, with a `symbol` that no compiler wrote. */
export function readCodeEntryWithSymbol(cursor: Cursor): RooEntry {
  const entry = readCodeEntry(cursor);
  entry.linkerSymbol = readString(cursor, 'Symbol', 'The name that the linker knows it by.');
  return entry;
}
