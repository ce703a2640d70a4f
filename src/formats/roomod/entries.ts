import { hex } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import { asEnum } from '../../core/decode/explain';
import { faults } from './faults';

/** The lexer's tokens were renumbered once without a change of version. The two sets do not overlap. */
const EARLY_TOKEN_SHIFT = 11;
const OPERATORS = new Map(
  Object.entries({ '[]': 8, '*': 10, '+': 11, '-': 12, '/': 13, '++': 28, '--': 29 }).flatMap(
    ([spelling, token]) => [
      [token, { spelling, numbering: 'late' }],
      [token + EARLY_TOKEN_SHIFT, { spelling, numbering: 'early' }],
    ],
  ),
);

export interface Entry {
  name: string;
  kind: 'type' | 'function' | 'operator';
  signature: string;
  documentation?: string;
  /** Of an operator; absent for an unknown token. */
  numbering?: string;
}

function readString(c: Cursor, label: string, about: string): string {
  return c.group(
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

function readVariable(c: Cursor): string {
  const flag = (label: string, about: string): boolean =>
    c.u8(label, about, (value) => ({ meaning: value ? 'yes' : 'no' })) !== 0;
  const name = readString(c, 'Name', "The variable's name.");
  const type = readString(c, 'Type', "The name of the variable's type.");
  const mutable = flag('Mutable', 'Whether the variable can be assigned to.');
  const reference = flag('Reference', 'Whether the variable refers to a value rather than holding it.');
  const mutableReference = flag(
    'Mutable reference',
    'Whether the value can be changed through the reference.',
  );
  const length = c.u32('Array length', 'The number of elements; 0 if it is no array.');
  const suffix = reference ? (mutableReference ? ' mut&' : '&') : '';
  return `${name} : ${mutable ? 'mut ' : ''}${type}${length ? `[${length}u]` : ''}${suffix}`;
}

function readVariables(c: Cursor, label: string): string[] {
  const count = c.u8(`${label} count`, 'How many variables follow.');
  return Array.from({ length: count }, () =>
    c.group({ label, about: 'A variable: its name, type and qualifiers.' }, readVariable, (value) => ({
      value,
    })),
  );
}

export function readType(c: Cursor): Entry {
  const name = readString(c, 'Name', "The type's name.");
  const members = readVariables(c, 'Member');
  const size = c.u32(
    'Size',
    "The sum of the sizes of the members' types, without regard to arrays or alignment.",
  );
  const body = members.length ? `{\n${members.map((member) => `  ${member}\n`).join('')}}` : '{ }';
  // The size is part of the signature, so that a comparison shows it changing.
  return { name, kind: 'type', signature: `type ${name} ${body} // size ${size}` };
}

/** The specification gives each code entry a symbol, which no compiler wrote. */
export function readCode(c: Cursor, withSymbol: boolean): Entry {
  const { offset } = c;
  const kind = c.u8(
    'Kind',
    'Whether this is a function or an operator.',
    asEnum({ 0: 'function', 1: 'operator' }),
  );
  if (kind > 1)
    throw new Malformed(
      offset,
      1,
      `Expected the entry kind 0 or 1 at ${hex(offset)}, found ${kind}.`,
      faults.invalid,
    );
  const token =
    kind === 1
      ? c.u32('Token', "The operator's position in the lexer's token list.", (value) => ({
          meaning: OPERATORS.get(value)?.spelling ?? 'unknown',
        }))
      : undefined;
  const operator = token === undefined ? undefined : OPERATORS.get(token);
  const name =
    token === undefined
      ? readString(c, 'Name', "The function's name.")
      : (operator?.spelling ?? String(token));
  const parameters = readVariables(c, 'Parameter');
  const symbol = withSymbol ? readString(c, 'Symbol', 'The name that the linker knows it by.') : undefined;
  return {
    name,
    kind: kind === 0 ? 'function' : 'operator',
    signature: `${kind === 0 ? 'fn' : 'operator'} ${name}(${parameters.join(', ')})`,
    documentation: symbol && `Linker symbol: ${symbol}`,
    numbering: operator?.numbering,
  };
}
