// Guesses from the indentation of source text which function a line is in. The guess only narrows the search for
// compiled code: debug information has the last word on which code came from a line.

/** The search for the start or the end of a function gives up after this many lines. */
const MAX_LINES = 10_000;
const MAX_LINE_LENGTH = 500;
const TAB_WIDTH = 8;
/** Blank lines, comments, directives, attributes and labels have an indentation that says nothing. */
const UNINFORMATIVE = /^\s*($|\/[/*]|\*[\s/*]|\*$|#|\w+:\s*($|\/[/*]|\{))/;
/** These lines belong to the function whose head is above them, at the same indentation. */
const CONTINUATION = /^\s*([{}):]|where\b)/;
const NAME_BEFORE_PARENTHESIS = /\bfn\s+(\w+)|\b(operator)\b|\b([A-Za-z_]\w*)\s*\(/g;
const NOT_A_NAME =
  /^(if|for|while|switch|return|match|catch|sizeof|decltype|alignas|noexcept|pub|void|int|char|Fn\w*|__attribute__|__declspec)$/;
const OPENS_SCOPE = /^\s*(pub(\(\w+\))?\s+)?(namespace|class|impl|mod|trait)\b/;

export interface FunctionExtent {
  name: string;
  /** The numbers of its first and last lines, which count from 1. */
  first: number;
  last: number;
  /** Whether it has no body here. */
  isPrototype: boolean;
}

/** Gives the line of a number that counts from 1, and undefined past the end. */
export type LineReader = (line: number) => string | undefined;

function depthOf(text: string): number {
  const indentation = /^\s*/.exec(text)![0].replaceAll('\t', ' '.repeat(TAB_WIDTH)).length;
  return CONTINUATION.test(text) ? indentation + 0.5 : indentation;
}

function nameIn(text: string): string | undefined {
  if (OPENS_SCOPE.test(text)) return undefined;
  return Array.from(
    text.matchAll(NAME_BEFORE_PARENTHESIS),
    (match) => match[1] ?? match[2] ?? match[3]!,
  ).find((name) => !NOT_A_NAME.test(name));
}

/** The outermost of the lines that enclose `line` by their indentation and name a function. */
function headAbove(textOf: LineReader, line: number): { name: string; first: number } | undefined {
  let head: { name: string; first: number } | undefined;
  let depth = Infinity;
  for (let at = line; at > Math.max(0, line - MAX_LINES) && depth > 0; at--) {
    const text = textOf(at) ?? '';
    if (UNINFORMATIVE.test(text) || depthOf(text) >= depth) continue;
    depth = depthOf(text);
    // The list of a constructor's initialisers is not its head.
    const name = CONTINUATION.test(text) ? undefined : nameIn(text);
    if (name !== undefined) head = { name, first: at };
  }
  return head;
}

export function functionAround(readLine: LineReader, line: number): FunctionExtent | undefined {
  const textOf: LineReader = (at) => readLine(at)?.slice(0, MAX_LINE_LENGTH);
  const head = headAbove(textOf, line);
  if (!head) return undefined;
  const headText = textOf(head.first)!;
  let last = head.first;
  let hasBody = headText.includes('{');
  for (let at = last + 1; at < head.first + MAX_LINES; at++) {
    const text = textOf(at);
    if (text === undefined) break;
    if (UNINFORMATIVE.test(text)) continue;
    if (depthOf(text) <= depthOf(headText)) break;
    last = at;
    hasBody ||= text.includes('{');
    if (text.trimStart().startsWith('}') && depthOf(text) < depthOf(headText) + 1) break;
  }
  return line <= last ? { ...head, last, isPrototype: !hasBody } : undefined;
}
