// The code of an object as lines of text, whether they are disassembled machine code or a compiler's intermediate
// representation.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import type { DiagnosticList } from './diagnostic';

/** "armasm" is ARM's syntax from before the unified assembler language, and "assembly" is that of today's assemblers. */
export type AssemblySyntax = 'armasm' | 'assembly';

/**
 * "bytecode" is the text format of a virtual machine's instructions, which have offsets and bytes as machine code has.
 * "ir" is the text form of a compiler's intermediate representation, which has neither.
 */
export type CodeSyntax = AssemblySyntax | 'bytecode' | 'ir';

/** Selects some of an object's code. A request with neither a symbol nor a section selects all of it. */
export interface CodeRequest {
  /** The symbol's name as the file stores it, without demangling. */
  symbol?: string;
  /** A position in the object's sections. */
  section?: number;
  /** Selects the bitcode that is embedded in a section, instead of the machine code. */
  embedded?: boolean;
}

export interface CodeOptions {
  /** Leaves out the addresses and numbers that change when other code does, so that two builds can be compared. */
  comparable?: boolean;
}

/** How code is laid out as text. */
export interface CodeLayout extends CodeOptions {
  /** Leaves out the column of bytes, so that the operands fit in a narrow editor. */
  hidesBytes?: boolean;
}

/**
 * An instruction, a piece of data, or another line. Its text is already escaped for display.
 * Only lines of machine code have the fields from `offset` on.
 */
export interface CodeLine {
  text: string;
  /** The bytes of the file that the line was decoded from. */
  range?: ByteRange;
  /** The distance from the start of the section. */
  offset?: number;
  /** The line's bytes in hex, in file order. */
  bytes?: string;
  /** The bytes as one number, where the processor's manuals write instructions that way. */
  word?: string;
  /** The local label that stands at this line, inside a function. */
  label?: string;
  /** The stored name of the symbol that the line refers to. */
  reference?: string;
  /** The offset that the instruction branches to or loads from. */
  target?: number;
  /** A label that Libscope made up for this line, because a branch leads here and no symbol names the place. */
  targetLabel?: string;
  /** What people are shown in place of `text`: it has a label for the bare offset of `target`, or says what is there. */
  labelledText?: string;
  /** The value of the string or constant that the line refers to, spelled as in source code. */
  value?: string;
  /** Whether `target` is the start of a string that lies among the code. */
  targetsString?: boolean;
  /** Whether the line is data that lies among the code, and may belong to another function. */
  isPooledData?: boolean;
  /** Whether the line may be wrong, because it follows bytes that could not be decoded and whose length is unknown. */
  isUncertain?: boolean;
}

/** A function, or another run of lines that belong together. */
export interface CodePart {
  /** The stored names of the symbols for this part, with the best one to show first. */
  names: string[];
  isFunction: boolean;
  section?: number;
  range?: ByteRange;
  /** The lines to print before the part, which set it apart from the previous one. */
  heading(): string[];
  lines(task: Task): Promise<CodeLine[]>;
}

/** A symbol's stored name, and the columns of a line in which the symbol is spelled. */
export interface SymbolMention {
  name: string;
  start: number;
  end: number;
}

/** The code of one object, as text that is made part by part. */
export interface Code {
  syntax: CodeSyntax;
  parts: CodePart[];
  /** Sentences that say what the text leaves out. */
  notes: string[];
  /** The faults found so far. Making the lines of a part may add more. */
  diagnostics: DiagnosticList;
  /** Finds the symbols in the text of a line, for code whose lines have no `reference`. */
  mentionsIn?(text: string): SymbolMention[];
}
