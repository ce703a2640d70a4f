// Lays the lines of code out in columns, for the editor and for the command line alike.
import type { Task } from '../base/task';
import { visible } from '../base/text';
import type { Demangle } from '../demangle';
import type { CodeLayout, CodeLine, CodePart, CodeSyntax } from '../model/code';
import type { DebugInfo } from '../model/debug-info';
import { isSameOrigin, originsOfLines, type LineOrigin } from './origins';
import { sourceMark } from './source-marks';

/** What a line of text stands for. A heading or a label stands for none of these. */
export interface LineMeaning {
  line?: CodeLine;
  /** Where an instruction came from or, for a mark, the instructions below it. */
  origin?: LineOrigin;
  /** Whether this is the comment that names the source line of the instructions below it. */
  isMark?: boolean;
}

/** The width of the column of bytes. The bytes of a longer instruction are cut short. */
const BYTE_COLUMNS = { armasm: 9, assembly: 22, bytecode: 14 };
const MNEMONIC_COLUMNS = 7;

function withAlignedOperands(text: string): string {
  const space = text.indexOf(' ');
  if (space < 0 || space >= MNEMONIC_COLUMNS) return text;
  return text.slice(0, space).padEnd(MNEMONIC_COLUMNS) + text.slice(space);
}

export class CodeText {
  /** The comment for each symbol that has been met, since demangling is slow. */
  private readonly comments = new Map<string, string>();

  constructor(
    private readonly syntax: CodeSyntax,
    private readonly demangle: Demangle,
    private readonly layout: CodeLayout = {},
    private readonly debugInfo?: DebugInfo,
  ) {}

  /** Calls `add` with each line of a part. A part without lines has no heading either. */
  async layOut(
    part: CodePart,
    task: Task,
    add: (text: string, meaning?: LineMeaning) => void,
  ): Promise<void> {
    const lines = await part.lines(task);
    if (lines.length === 0) return;
    const heading = part.heading();
    const comment = part.isFunction ? this.readableNameComment(part.names[0]) : '';
    // The readable name goes after the heading's last empty line, just above the function's label.
    if (comment) heading.splice(heading.lastIndexOf('') + 1, 0, comment.trim());
    for (const text of heading) add(text);
    const origins = this.debugInfo ? await originsOfLines(this.debugInfo, part, lines, task) : [];
    await task.each(lines.length, (index) => {
      const line = lines[index]!;
      const label = line.label ?? line.targetLabel;
      if (label !== undefined) add(this.syntax === 'armasm' ? label : `${label}:`);
      const origin = origins[index];
      const previous = index > 0 ? origins[index - 1] : undefined;
      if (!isSameOrigin(origin, previous)) add(sourceMark(origin), { origin, isMark: true });
      add(this.textOf(line), { line, origin });
    });
  }

  private readableNameComment(name: string | undefined): string {
    if (name === undefined) return '';
    let comment = this.comments.get(name);
    if (comment === undefined) {
      const readable = this.demangle(name);
      comment = readable === name ? '' : ` ; ${visible(readable)}`;
      this.comments.set(name, comment);
    }
    return comment;
  }

  private textOf(line: CodeLine): string {
    const { syntax, layout } = this;
    if (syntax === 'ir') return line.text;
    const instruction = this.withComments(line);
    if (layout.comparable) return `  ${instruction}`;
    const offset = line.offset!.toString(16).padStart(6, '0');
    const columns = layout.hidesBytes ? offset : `${offset}  ${bytesColumn(line, BYTE_COLUMNS[syntax])}`;
    return `  ${syntax === 'armasm' ? columns.toUpperCase() : columns}  ${instruction}`;
  }

  private withComments({ text, labelledText = text, value, reference, isUncertain }: CodeLine): string {
    let shown = this.syntax === 'bytecode' ? labelledText : withAlignedOperands(labelledText);
    if (value !== undefined) shown += shown.includes(' ; ') ? ` = ${value}` : ` ; ${value}`;
    // The mangled name of a string constant says less than its value.
    else shown += this.readableNameComment(reference);
    return isUncertain ? `${shown} ; uncertain` : shown;
  }
}

function bytesColumn({ bytes = '', word = bytes }: CodeLine, width: number): string {
  // One character beyond Latin-1, such as an ellipsis, would double the memory of the whole document.
  const shown = word.length > width ? `${word.slice(0, (width - 2) & ~1)}..` : word;
  return shown.padEnd(width);
}
