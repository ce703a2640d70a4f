// Reads declarations from Sushi text. The metadata has nothing but text for the parts of many templates, and from
// container version 6 on it leaves even that to the source units.
import type { Task } from '../../../core/base/task';

/** A doc block, a string in either kind of quotes, or a comment. */
const COMMENT_OR_STRING =
  /##:(?:(?!##:)[^])*?:##|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|#[^\n]*/g;

export interface TypedName {
  type: string;
  name: string;
}

export interface FunctionText {
  name: string;
  /** A type still begins with the parameter's mode. */
  parameters: TypedName[];
  receiver?: string;
  result: string;
  errorType?: string;
  body: string;
}

/** Drops what means nothing to the compiler, and the word "public", which is judged apart. */
export function codeOf(text: string): string {
  return text
    .replace(COMMENT_OR_STRING, (found) => (found.startsWith('#') ? '' : found))
    .split('\n')
    .map((line) => line.trimEnd().replace(/^public /, ''))
    .filter(Boolean)
    .join('\n');
}

/** Splits at each `separator` that is outside all brackets, into at most `limit` pieces. */
function splitOutside(text: string, separator: string, limit = Infinity): string[] {
  const pieces: string[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < text.length && pieces.length + 1 < limit; at++) {
    const character = text[at]!;
    if (depth === 0 && character === separator) {
      pieces.push(text.slice(start, at));
      start = at + 1;
    } else if ('([<'.includes(character)) depth++;
    else if (')]'.includes(character) || (character === '>' && text[at - 1] !== '-')) depth--;
  }
  return [...pieces, text.slice(start)];
}

function listIn(text: string): string[] {
  return splitOutside(text, ',')
    .map((item) => item.trim())
    .filter(Boolean);
}

/** If the text opens with a bracket, gives the list inside it and the text after it. */
function leadingList(text: string): { list: string[]; rest: string } | undefined {
  const opening = /^(?:@?\(|<)/.exec(text)?.[0];
  if (!opening) return undefined;
  const [inside, rest] = splitOutside(text.slice(opening.length), opening === '<' ? '>' : ')', 2);
  return rest === undefined ? undefined : { list: listIn(inside!), rest };
}

function typedName(text: string): TypedName {
  const space = text.lastIndexOf(' ');
  return { type: text.slice(0, Math.max(space, 0)).trim(), name: text.slice(space + 1) };
}

export function parseFunction(code: string): FunctionText | undefined {
  const [head, body = ''] = splitOutside(code, ':', 2);
  const [, name, afterName] = /^fn (\w+) ?(.*)$/.exec(head!.replace(/\s+/g, ' ').trim()) ?? [];
  if (name === undefined || afterName === undefined) return undefined;
  const generics = afterName.startsWith('(') ? undefined : leadingList(afterName);
  const parameterList = leadingList((generics?.rest ?? afterName).trimStart());
  if (!parameterList) return undefined;
  const parameters = parameterList.list.map(typedName);
  const receiver = parameters[0]?.name === 'self' ? parameters.shift()!.type : undefined;
  const [result, errorType] = splitOutside(parameterList.rest, '|', 2).map((type) => type.trim());
  return { name, parameters, receiver, result: result || '~', errorType, body };
}

/** Splits code before each line that is indented no more than the first. */
function blocksOf(lines: string[]): string[] {
  const indentOf = (line: string): number => line.length - line.trimStart().length;
  const blocks: string[] = [];
  for (const line of lines) {
    const isContinuation = indentOf(line) > indentOf(lines[0]!) || /^\s*[)\]]/.test(line);
    blocks.push(isContinuation && blocks.length > 0 ? `${blocks.pop()}\n${line}` : line.trimStart());
  }
  return blocks;
}

/** The fields, variants or methods under a heading line. */
function innerBlocks(code: string): string[] {
  return blocksOf(code.split('\n').slice(1));
}

export function parseFields(code: string): TypedName[] {
  return innerBlocks(code).map(typedName);
}

export function parseVariants(code: string): { name: string; payload: string[] }[] {
  return innerBlocks(code).map((line) => {
    const name = /^\w*/.exec(line)![0];
    return { name, payload: leadingList(line.slice(name.length).trim())?.list ?? [] };
  });
}

export function parseMethods(code: string): FunctionText[] {
  return innerBlocks(code).flatMap((block) => parseFunction(block.replace(/^public /, '')) ?? []);
}

/** What a constant or variable is set to. */
export function parseValue(code: string): string | undefined {
  return splitOutside(code, '=', 2)[1]?.trim();
}

/** The code of the types, constants and variables in a unit, by name. */
export async function declarationsIn(unitText: string, task: Task): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  const blocks = blocksOf(codeOf(unitText).split('\n'));
  await task.each(blocks.length, (index) => {
    const block = blocks[index]!;
    const name = /^(?:const|var) /.test(block)
      ? typedName(block.split('=', 1)[0]!.trim()).name
      : /^(?:struct|enum|error) +(\w+)/.exec(block)?.[1];
    if (name) found.set(name, block);
  });
  return found;
}
