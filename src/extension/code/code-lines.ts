// Works out what the lines of a code document refer to: other lines, or bytes of the object.
import { escapeRegExp } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { lineOfLabelAbove, partAt, type CodeDocument } from '../../core/code/document';

/** Matches a local name of LLVM IR, such as `%7`, `%entry` or `%"struct.a b"`. */
export const IR_LOCAL_NAME = /%("[^"]*"|[\w.$-]+)/;

/**
 * Finds the line that defines a local name of LLVM IR, given with its `%`. A value or basic block is looked for in
 * the function around `fromLine`, and a type in the whole module.
 */
export function lineDefiningLocal(
  document: CodeDocument,
  fromLine: number,
  name: string,
): number | undefined {
  const { first = 0, last = -1 } = partAt(document, fromLine) ?? {};
  const bareName = escapeRegExp(name.slice(1));
  const asLabel = `${bareName}:`;
  const asResult = ` {2}%${bareName} = `;
  const asParameter = `define .* %${bareName}[,)]`;
  const definition = new RegExp(`^(${asLabel}|${asResult}|${asParameter})`);
  for (let line = first; line <= last; line++) if (definition.test(document.lines[line]!.text)) return line;
  const typeLine = document.lines.findIndex(({ text }) => text.startsWith(`${name} = type `));
  return typeLine < 0 ? undefined : typeLine;
}

/** Matches a label of machine code, such as `.L1`, `L1` or `.LBB0_2`. */
export const LABEL_NAME = /[\w.$]+/;

/** The label above an instruction. */
function labelAbove({ lines }: CodeDocument, position: number): string | undefined {
  const line = lines[position]?.line;
  return line?.label ?? line?.targetLabel;
}

/** Finds the line of a label in the function around `fromLine`. Another function may have a label of the same name. */
export function lineOfLabel(document: CodeDocument, fromLine: number, name: string): number | undefined {
  const { first = 0, last = -1 } = partAt(document, fromLine) ?? {};
  // A symbol may be spelled like a label that Libscope made up.
  const isSymbol = document.lines[fromLine]?.line?.reference === name;
  for (let position = first; position <= last; position++) {
    const label = isSymbol ? document.lines[position]!.line?.label : labelAbove(document, position);
    if (label === name) return lineOfLabelAbove(document.lines, position);
  }
  return undefined;
}

/**
 * Finds the line that the instruction on `fromLine` branches to or loads from, if the document has that line.
 * If the place has a label, it is the label's line.
 */
export function lineOfBranchTarget(document: CodeDocument, fromLine: number): number | undefined {
  const { target, offset, range } = document.lines[fromLine]?.line ?? {};
  if (target === undefined) return undefined;
  // `offset` and `target` count from the start of the section, and ranges from the start of the file.
  const sectionStart = range!.offset - offset!;
  const targetInFile = sectionStart + target;
  const targetLine = document.lines.findIndex(
    ({ line }) =>
      line?.range && line.range.offset <= targetInFile && targetInFile < line.range.offset + line.range.size,
  );
  if (targetLine < 0) return undefined;
  return labelAbove(document, targetLine) === undefined
    ? targetLine
    : lineOfLabelAbove(document.lines, targetLine);
}

/**
 * The smallest range of the object's file that covers the bytes of the lines from `first` to `last`. Lines without
 * bytes of their own stand for the whole function that the first is in.
 */
export function bytesOfLines(document: CodeDocument, first: number, last: number): ByteRange | undefined {
  // A mark stands for the instructions that came from its source line.
  let end = last + 1;
  if (document.lines[last]?.isMark) while (document.lines[end]?.line) end++;
  const ranges = document.lines.slice(first, end).flatMap(({ line }) => line?.range ?? []);
  if (ranges.length === 0) {
    const partRange = partAt(document, first)?.part.range;
    if (!partRange) return undefined;
    ranges.push(partRange);
  }
  const start = ranges.reduce((least, range) => Math.min(least, range.offset), Infinity);
  const stop = ranges.reduce((most, range) => Math.max(most, range.offset + range.size), 0);
  return { offset: (document.base ?? 0) + start, size: stop - start };
}
