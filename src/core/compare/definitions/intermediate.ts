// Reads the functions and variables of an object from the text of its intermediate code.
import type { Task } from '../../base/task';
import { shorten } from '../../base/text';
import { latin1Bytes } from '../../bytes/encodings';
import { stringLiteral } from '../../decode/constant-text';
import { withoutNumbering } from '../../demangle';
import type { Code } from '../../model/code';
import {
  fingerprint,
  textOf,
  type Constant,
  type DefinitionContent,
  type ObjectDefinition,
} from './definition';

const MAX_DEPTH = 4;
const SHOWN_CHARACTERS = 200;
/** A private constant has no symbol, and so no name that would stay the same from one build to the next. */
const NAMELESS_CONSTANT = /^@\S+ = (private|internal unnamed_addr) (\w+ )*constant /;
const MADE_UP_NAME = /^@"?(\.|\d|anon\.|alloc_)|^@\S+ = private /;
const BEFORE_VALUE = /^.*? = (\S+ )*?(global|constant) /;
const AFTER_VALUE = /(, (align \d+|comdat\S*))+$/;
const STRING = /\bc"([^"]*)"/;
/** The length of a constant array is stated wherever it is used, as in "[12 x i8], ptr @.str". */
const STRING_TYPE = /\[\d+ x i8\](?=, \S+ @constant)|(?<=, )\[\d+ x i8\]\*(?= @constant)/g;

function stringIn(definition: string): string | undefined {
  const escaped = STRING.exec(definition)?.[1]?.replace(/(\\00)+$/, '');
  const raw = escaped?.replace(/\\([\dA-F]{2}|\\)/g, (_, digits: string) =>
    digits === '\\' ? digits : String.fromCharCode(parseInt(digits, 16)),
  );
  return raw === undefined ? undefined : textOf(latin1Bytes(raw), raw === '');
}

function valueIn(definition: string): string {
  return definition.replace(BEFORE_VALUE, '').replace(AFTER_VALUE, '');
}

export async function intermediateDefinitions(code: Code, task: Task): Promise<ObjectDefinition[]> {
  const textOfPart = async (part: Code['parts'][number]): Promise<string[]> =>
    (await part.lines(task)).map(({ text }) => text);
  const namelessValues = new Map<string, string>();
  const named: Code['parts'] = [];
  for (const part of code.parts.filter(({ names }) => names.length > 0)) {
    const [definition = ''] = part.isFunction ? [] : await textOfPart(part);
    if (NAMELESS_CONSTANT.test(definition) && MADE_UP_NAME.test(definition))
      namelessValues.set(definition.slice(0, definition.indexOf(' = ')), valueIn(definition));
    else named.push(part);
  }

  /** Replaces each mention of a nameless constant, and adds its value to `constants`. */
  function withoutConstants(line: string, constants: Constant[], depth: number): string {
    let text = '';
    let copied = 0;
    for (const { start, end } of code.mentionsIn?.(line) ?? []) {
      const value = namelessValues.get(line.slice(start, end));
      if (value === undefined) continue;
      text += `${line.slice(copied, start)}@constant`;
      copied = end;
      if (depth >= MAX_DEPTH) continue;
      const string = stringIn(value);
      const bare = withoutConstants(value, constants, depth + 1);
      constants.push({ key: fingerprint(bare), text: string, shown: shorten(bare, SHOWN_CHARACTERS) });
    }
    return (text + line.slice(copied)).replace(STRING_TYPE, '');
  }

  return named.map((part) => ({
    kind: part.isFunction ? 'function' : 'variable',
    symbol: part.names[0]!,
    hasCode: part.isFunction,
    async content(): Promise<DefinitionContent> {
      const constants: Constant[] = [];
      const lines = await textOfPart(part);
      const body = lines.map((line) => withoutConstants(line, constants, 0)).join('\n');
      const string = part.isFunction ? undefined : stringIn(body);
      const value = string === undefined ? shorten(valueIn(body), SHOWN_CHARACTERS) : stringLiteral(string);
      return { body: withoutNumbering(body), constants, value: part.isFunction ? undefined : value };
    },
  }));
}
