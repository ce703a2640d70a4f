// A linker script as data. The language is that of "Linker Scripts" in the GNU ld manual, which lld and gold share.

export type Expression =
  | { kind: 'number'; value: bigint }
  /** The name "." is the location counter. Within a call, a name may be that of a section or a region. */
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; operands: Expression[] }
  | { kind: 'operation'; operator: string; operands: Expression[] };

export interface Assignment {
  kind: 'assignment';
  name: string;
  value: Expression;
  isProvided: boolean;
}

export interface Assertion {
  kind: 'assertion';
  condition: Expression;
  message: string;
}

/** BYTE, SHORT, LONG or QUAD. */
export interface OutputData {
  kind: 'data';
  size: number;
  value: Expression;
}

export interface InputSectionDescription {
  kind: 'input sections';
  filePattern: string;
  excludedFiles: string[];
  sectionPatterns: { pattern: string; excludedFiles: string[] }[];
  isKept: boolean;
  isSorted: boolean;
}

export interface OutputSection {
  kind: 'output section';
  name: string;
  address?: Expression;
  /** The word in parentheses after the address, such as NOLOAD. */
  type?: string;
  loadAddress?: Expression;
  alignment?: Expression;
  subalignment?: Expression;
  statements: (Assignment | Assertion | OutputData | InputSectionDescription)[];
  region?: string;
  loadRegion?: string;
}

export const DISCARD = '/DISCARD/';

export interface MemoryRegion {
  name: string;
  /** The letters that say which sections go into the region unasked, such as "rx". */
  attributes: string;
  origin: Expression;
  length: Expression;
}

export interface ScriptFile {
  /** A path, or a library as in "-lm". */
  name: string;
  /** The files of one GROUP have the same number. */
  group?: number;
  isAsNeeded: boolean;
}

/** Several scripts of one link add up to one of these. */
export class LinkerScript {
  readonly statements: (Assignment | Assertion | OutputSection)[] = [];
  readonly regions: MemoryRegion[] = [];
  readonly regionAliases = new Map<string, string>();
  readonly files: ScriptFile[] = [];
  readonly searchFolders: string[] = [];
  readonly externs: string[] = [];
  /** The text of each VERSION command. */
  readonly versionScripts: string[] = [];
  entry?: string;
  /** Whether the last script ends in INSERT, and so adds to the built-in script instead of replacing it. */
  isInserted = false;

  get outputSections(): OutputSection[] {
    return this.statements.filter((statement) => statement.kind === 'output section');
  }

  /** The statements outside output sections and those inside them, in order. */
  get allStatements(): (LinkerScript['statements'] | OutputSection['statements'])[number][] {
    return this.statements.flatMap((statement): LinkerScript['allStatements'] =>
      statement.kind === 'output section' ? [statement, ...statement.statements] : [statement],
    );
  }
}
