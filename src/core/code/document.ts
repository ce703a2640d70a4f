// The document that Show Code opens: its lines of text, and what each of them stands for.
import type { Task } from '../base/task';
import { grouped, hex, quote, visible } from '../base/text';
import { createDemangle } from '../demangle';
import type { CodeLayout, CodePart, CodeRequest, SymbolMention } from '../model/code';
import { isError, type Diagnostic } from '../model/diagnostic';
import type { Library } from '../model/library';
import { limits } from '../model/limits';
import { debugInfoFor } from './origins';
import { partsFor, type CodeReader, type FoundCode } from './reader';
import { CodeText, type LineMeaning } from './text';

const SHOWN_DIAGNOSTICS = 5;

export interface DocumentLine extends LineMeaning {
  text: string;
}

/** Where a function is in the document. */
export interface DocumentPart {
  part: CodePart;
  readableName: string;
  /** The number of the line that has its name, and that of its last line. */
  first: number;
  last: number;
}

export interface CodeDocument extends Partial<FoundCode> {
  lines: DocumentLine[];
  parts: DocumentPart[];
  /** The comment at the head that says where the source lines are from. It is absent if the code has none. */
  sourceNote?: DocumentLine;
}

function commentOn({ severity, code, offset, message }: Diagnostic, base = 0): DocumentLine {
  return { text: visible(`; ${severity} ${code} at ${hex(base + offset)}: ${message}`) };
}

function whyNothingMatches({ symbol }: CodeRequest): string {
  return symbol === undefined ? 'It has none in that section.' : `It has no function named ${quote(symbol)}.`;
}

/** Code that cannot be shown gives a document that says why. */
export async function codeDocument(
  reader: CodeReader,
  library: Library,
  request: CodeRequest & CodeLayout,
  task: Task,
): Promise<CodeDocument> {
  const found = await reader.codeOf(library, request, task);
  if ('reason' in found)
    return { lines: [{ text: visible(`; No code to show. ${found.reason}`) }], parts: [] };
  return documentOf(found, library, request, task);
}

export async function documentOf(
  found: FoundCode,
  library: Library,
  request: CodeRequest & CodeLayout,
  task: Task,
): Promise<CodeDocument> {
  const { code, base } = found;
  const demangle = await createDemangle();
  const debugInfo = await debugInfoFor(library, code, request, task);
  const text = new CodeText(code.syntax, demangle, request, debugInfo);
  const sourceNote = debugInfo && { text: '; No source lines were read for this code.' };
  const lines: DocumentLine[] = [
    ...library.diagnostics
      .filter(isError)
      .slice(0, SHOWN_DIAGNOSTICS)
      .map((diagnostic) => commentOn(diagnostic)),
    ...code.notes.map((note) => ({ text: `; ${note}` })),
    ...(debugInfo?.notes ?? []).map((note) => ({ text: visible(`; ${note}`) })),
    ...(sourceNote ? [sourceNote] : []),
  ];
  const parts: DocumentPart[] = [];
  let characters = 0;
  let hasMarks = false;
  const isFull = (): boolean =>
    lines.length >= limits.documentLines || characters >= limits.documentCharacters;
  const wanted = partsFor(code, request);
  for (const part of wanted) {
    if (isFull()) break;
    const start = lines.length;
    await text.layOut(part, task, (lineText, meaning) => {
      if (isFull() || (lineText === '' && lines.length === 0)) return;
      characters += lineText.length;
      hasMarks ||= meaning?.isMark === true;
      lines.push({ text: lineText, ...meaning });
    });
    let firstCodeLine = start;
    while (firstCodeLine < lines.length && !lines[firstCodeLine]!.line) firstCodeLine++;
    if (part.names.length === 0 || firstCodeLine === lines.length) continue;
    // In IR the first line of a function has its name. In assembly the label above that line has.
    const first =
      code.syntax === 'ir' ? firstCodeLine : Math.max(start, lineOfLabelAbove(lines, firstCodeLine));
    parts.push({ part, readableName: visible(demangle(part.names[0]!)), first, last: lines.length - 1 });
  }
  if (isFull())
    lines.push({
      text: `; LIB3513: cut off after ${grouped(lines.length)} lines. "libscope disasm" has no such limit.`,
    });
  if (wanted.length === 0) lines.push({ text: `; No code to show. ${whyNothingMatches(request)}` });
  lines.push(
    ...[...code.diagnostics.toArray(), ...(debugInfo?.diagnostics.toArray() ?? [])]
      .slice(0, SHOWN_DIAGNOSTICS)
      .map((diagnostic) => commentOn(diagnostic, base)),
  );
  if (!sourceNote || !hasMarks) return { ...found, lines, parts };
  sourceNote.text = `; The source lines are from the object's debug information (${debugInfo.title}).`;
  return { ...found, lines, parts, sourceNote };
}

/** The number of the line that has the label of an instruction. A mark may stand between the two. */
export function lineOfLabelAbove(lines: readonly DocumentLine[], instruction: number): number {
  return instruction - (lines[instruction - 1]?.isMark ? 2 : 1);
}

export function partAt({ parts }: CodeDocument, line: number): DocumentPart | undefined {
  return parts.find(({ first, last }) => first <= line && line <= last);
}

/** The symbols that a line of a document refers to or, in LLVM IR, defines. */
export function mentionsAt({ lines, code }: CodeDocument, position: number): SymbolMention[] {
  const { text, line } = lines[position] ?? { text: '' };
  if (line?.reference === undefined) return (line && code?.mentionsIn?.(text)) ?? [];
  const { reference: name } = line;
  // The search starts at the mnemonic, since a name such as "add" could also be read in the column of bytes.
  const mnemonicStart = Math.max(0, text.indexOf(line.text.trimStart().split(' ', 1)[0]!));
  const start = text.indexOf(visible(name), mnemonicStart);
  return start < 0
    ? [{ name, start: 0, end: text.length }]
    : [{ name, start, end: start + visible(name).length }];
}

/** The symbol under the text cursor. A line of machine code refers to only one, so there any column will do. */
export function nameAt(document: CodeDocument, line: number, column: number): string | undefined {
  const isAnyColumn = document.lines[line]?.line?.reference !== undefined;
  return mentionsAt(document, line).find(
    ({ start, end }) => isAnyColumn || (start <= column && column <= end),
  )?.name;
}
