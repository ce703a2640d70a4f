// The contract between `MachineCode`, which cuts sections into functions, and the disassembler of each syntax.
import type { Task } from '../base/task';
import type { AssemblySyntax, CodeLine, CodeOptions } from '../model/code';
import type { Section } from '../model/object';
import type { Constants } from './constants';
import type { Notation } from './referent';
import type { SectionRelocations } from './section-relocations';
import type { SymbolMap } from './symbol-map';

/** Stands for a line's `target` in its text. It is replaced by a name or a number once the whole function is known. */
export const TARGET_PLACEHOLDER = '\0';

/** A section of code, with all that a disassembler needs to know of its object. */
export interface CodeSection {
  /** The position of the section in its object. */
  index: number;
  section: Section;
  bytes: Uint8Array;
  relocations: SectionRelocations;
  symbolMap: SymbolMap;
  constants: Constants;
  options: CodeOptions;
}

export interface DecodedLine extends Pick<
  CodeLine,
  | 'text'
  | 'word'
  | 'reference'
  | 'target'
  | 'labelledText'
  | 'value'
  | 'targetsString'
  | 'isPooledData'
  | 'isUncertain'
> {
  offset: number;
  size: number;
  /** Whether the line only fills a gap, or otherwise says nothing of what the function does. */
  isFiller?: boolean;
}

/** Decodes the bytes of a section from `start` up to `end`. Every byte is in exactly one of the lines. */
export type DecodePart = (start: number, end: number, task: Task) => Promise<DecodedLine[]>;

/** Calls `decodeLine` for one line after another. Each line must take at least one byte. */
export async function decodeInOrder<Line extends DecodedLine>(
  start: number,
  end: number,
  task: Task,
  decodeLine: (offset: number) => Line,
): Promise<Line[]> {
  const lines: Line[] = [];
  let offset = start;
  await task.repeat(() => {
    const line = decodeLine(offset);
    lines.push(line);
    offset += line.size;
    return offset < end;
  });
  return lines;
}

export interface Disassembler {
  syntax: AssemblySyntax;
  notation: Notation;
  /** What the labels that Libscope makes up start with, before their number. */
  labelPrefix: string;
  sectionHeading(name: string): string;
  labelLine(name: string): string;
  /** Finds the function names that a compiler embedded in the code, by the offset of each function. */
  embeddedNames?(section: Section, task: Task): Promise<Map<number, string>>;
  open(section: CodeSection, task: Task): Promise<DecodePart>;
}
