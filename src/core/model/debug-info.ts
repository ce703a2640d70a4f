// What an object's debug information says of its functions, variables, types and lines. Nothing of it is read before
// it is asked for, and no method throws on bad input.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import type { FunctionType, NamedType, TypeReference } from './debug-types';
import type { DiagnosticList } from './diagnostic';
import type { ObjectSymbol } from './object-symbol';
import type { SourceLanguage, SourcePosition } from './source-position';

/** Some bytes of one section of the object. Offsets count from the section's start, and `end` is past the last byte. */
export interface SectionRange {
  section: number;
  start: number;
  end: number;
}

interface DefinitionBase {
  /** The name with its namespaces and enclosing classes, and without parameters. */
  name: string;
  /** The name of its symbol, where the debug information records one. */
  linkageName?: string;
  language: SourceLanguage;
  /** Whether other units can refer to it. A `static` one is not external. */
  isExternal: boolean;
  source?: SourcePosition;
  /** The bytes of the object that describe it or, if they are compressed, their section. */
  record: ByteRange;
}

export interface FunctionDefinition extends DefinitionBase {
  kind: 'function';
  /** It is absent if the compiler recorded lines but no types, as with -g1. */
  type?: FunctionType;
  /** Its code, with the part that holds its entry first. There is none if the compiler folded it into an equal function. */
  ranges: SectionRange[];
}

export interface VariableDefinition extends DefinitionBase {
  kind: 'variable';
  /** It is absent if the compiler recorded no types. */
  type?: TypeReference;
  /** It is absent for a common symbol, and wherever the address cannot be worked out. */
  place?: { section: number; offset: number };
}

export type Definition = FunctionDefinition | VariableDefinition;

/** A run of code that comes from one line. */
export interface LineRun extends SectionRange, SourcePosition {
  /** Whether the compiler marks its start as that of a statement. */
  isStatement: boolean;
}

/** The code of a function that the compiler copied into its caller. */
export interface InlinedCall {
  /** The name of the copied function, with its namespaces and enclosing classes. */
  name: string;
  ranges: SectionRange[];
  callSite?: SourcePosition;
  /** The inlined call within which this one lies, if it is not directly in a function of the object. */
  parent?: InlinedCall;
}

export interface DebugInfo {
  /** Names the format for people, such as "DWARF 5". */
  title: string;
  /** Sentences on what is not read or is kept elsewhere, such as the file that has the rest of split DWARF. */
  notes: readonly string[];
  /** Warnings of damage, at offsets of the object. Each question may add more. */
  diagnostics: DiagnosticList;
  /** Describes the function or variable that a symbol of the object defines. */
  definitionOf(symbol: ObjectSymbol, task: Task): Promise<Definition | undefined>;
  /** The functions that have code, and the variables that have a fixed place. */
  definitions(task: Task): Promise<readonly Definition[]>;
  /** The structures, classes, unions, enumerations and typedefs that the object defines, the anonymous ones too. */
  types(task: Task): Promise<readonly NamedType[]>;
  /** The runs that overlap a range, or all of them, in order of section and offset. Code of no line is left out. */
  lines(within: SectionRange | undefined, task: Task): Promise<readonly LineRun[]>;
  /** The inlined calls that overlap a range. A parent comes before its children. */
  inlinedCalls(within: SectionRange, task: Task): Promise<readonly InlinedCall[]>;
}

/** Gives undefined for an object without debug information. It gives the same value every time. */
export type DebugInfoReader = (task: Task) => Promise<DebugInfo | undefined>;
