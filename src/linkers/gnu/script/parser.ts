// Parses a linker script. A command that it does not know ends the check with "cannot tell".
import { quote } from '../../../core/base/text';
import { Rejected } from '../../host';
import { readExpression, SYMBOL_NAME } from './expressions';
import { ScriptScanner } from './scanner';
import type {
  Assertion,
  Assignment,
  Expression,
  InputSectionDescription,
  LinkerScript,
  OutputSection,
} from './syntax';

const FILE_NAME = /[^\s(){},;"]+/y;
const SECTION_NAME = /[^\s(){}:;,"]+/y;
const REGION_NAME = /[\w.$-]+/y;
const ASSIGNMENT_START = /(?:[A-Za-z_.$][\w.$]*|"[^"]*")\s*(?:[-+*/&|^]|<<|>>)?=(?!=)/y;
const ASSIGNMENT_OPERATOR = /(?:[-+*/&|^]|<<|>>)?=/y;
const SECTION_TYPE = /\(\s*(?:NOLOAD|READONLY|DSECT|COPY|INFO|OVERLAY|TYPE\s*=\s*\w+)?\s*\)/y;
const DATA_SIZES: Record<string, number> = { BYTE: 1, SHORT: 2, LONG: 4, QUAD: 8, SQUAD: 8 };

function keyword(alternatives: string): RegExp {
  return new RegExp(`(?:${alternatives})(?![\\w.$])`, 'y');
}

const KEYWORDS = {
  include: keyword('INCLUDE'),
  provide: keyword('PROVIDE(?:_HIDDEN)?|HIDDEN'),
  assert: keyword('ASSERT'),
  entry: keyword('ENTRY'),
  data: keyword(Object.keys(DATA_SIZES).join('|')),
  keep: keyword('KEEP'),
  fill: keyword('FILL'),
  sort: keyword('SORT(?:_BY_(?:NAME|ALIGNMENT|INIT_PRIORITY)|_NONE)?|REVERSE'),
  excludeFile: keyword('EXCLUDE_FILE'),
  asNeeded: keyword('AS_NEEDED'),
  withoutEffect:
    /(?:CONSTRUCTORS|CREATE_OBJECT_SYMBOLS|SORT(?:_BY_NAME)?\s*\(\s*CONSTRUCTORS\s*\))(?![\w.$])/y,
  notModelled: keyword('OVERLAY|INPUT_SECTION_FLAGS|ASCIZ|LINKER_VERSION|ONLY_IF_R[OW]'),
  sectionAttribute: keyword('AT|ALIGN|SUBALIGN|ALIGN_WITH_INPUT|ONLY_IF_R[OW]'),
};

export class ScriptParser {
  private readonly scanner: ScriptScanner;

  /** The commands are added to `script`. `includes` has the text of each file that INCLUDE names and that exists. */
  constructor(
    text: string,
    title: string,
    private readonly script: LinkerScript,
    private readonly includes: ReadonlyMap<string, string> = new Map(),
  ) {
    this.scanner = new ScriptScanner(text, title);
  }

  parse(): void {
    const { scanner, script } = this;
    while (!scanner.isAtEnd)
      if (!scanner.take(';') && !this.readCommon(script.statements)) this.readCommand();
  }

  private readCommand(): void {
    const { scanner, script } = this;
    const argument = (): string => scanner.inParentheses(() => scanner.name(FILE_NAME));
    const command = scanner.expect(
      keyword(
        'SECTIONS|MEMORY|PHDRS|VERSION|INPUT|GROUP|STARTUP|EXTERN|SEARCH_DIR|REGION_ALIAS|INSERT|OUTPUT(?:_FORMAT|_ARCH)?|TARGET|LD_FEATURE|FORCE_(?:COMMON|GROUP)_ALLOCATION',
      ),
    );
    if (command === 'SECTIONS')
      this.inBraces(() => this.readCommon(script.statements) || this.readOutputSection());
    else if (command === 'MEMORY') this.inBraces(() => this.readInclude() || this.readRegion());
    else if (command === 'PHDRS') scanner.block();
    else if (command === 'VERSION') script.versionScripts.push(scanner.block());
    else if (command === 'INPUT') this.readFiles(undefined, false);
    else if (command === 'GROUP') this.readFiles(script.files.length, false);
    else if (command === 'STARTUP') script.files.unshift({ name: argument(), isAsNeeded: false });
    else if (command === 'SEARCH_DIR') script.searchFolders.push(argument());
    else if (command === 'EXTERN') for (const name of this.readNames()) script.externs.push(name);
    else if (command === 'REGION_ALIAS') script.regionAliases.set(...(this.readNames() as [string, string]));
    else if (command === 'INSERT') this.readInsert();
    else if (!command.startsWith('FORCE_')) this.readNames();
  }

  private inBraces(read: () => unknown): void {
    this.scanner.expect('{');
    this.scanner.itemsUntil('}', read);
  }

  private readNames(): string[] {
    const names: string[] = [];
    this.scanner.expect('(');
    this.scanner.itemsUntil(')', () => names.push(this.scanner.name(FILE_NAME)));
    return names;
  }

  private readFiles(group: number | undefined, isAsNeeded: boolean): void {
    const { scanner, script } = this;
    scanner.expect('(');
    scanner.itemsUntil(')', () => {
      if (scanner.take(KEYWORDS.asNeeded)) this.readFiles(group, true);
      else script.files.push({ name: scanner.name(FILE_NAME), group, isAsNeeded });
    });
  }

  private readInsert(): void {
    this.scanner.expect(/AFTER|BEFORE/y);
    this.scanner.name(SECTION_NAME);
    this.script.isInserted = true;
  }

  private readInclude(): boolean {
    if (!this.scanner.take(KEYWORDS.include)) return false;
    const name = this.scanner.name(FILE_NAME);
    const text = this.includes.get(name);
    if (text === undefined)
      throw new Rejected(
        `The linker script includes ${quote(name)}, which was not found. Add its folder with -L.`,
      );
    this.scanner.include(text);
    return true;
  }

  /** Reads one of the statements that may stand anywhere, if one comes next. */
  private readCommon(statements: { push(statement: Assignment | Assertion): unknown }): boolean {
    const { scanner } = this;
    if (scanner.peek(ASSIGNMENT_START)) {
      statements.push(this.readAssignment(false));
    } else if (scanner.peek(KEYWORDS.provide)) {
      const isProvided = scanner.expect(KEYWORDS.provide) !== 'HIDDEN';
      statements.push(scanner.inParentheses(() => this.readAssignment(isProvided)));
    } else if (scanner.take(KEYWORDS.assert)) {
      statements.push(scanner.inParentheses(() => this.readAssertion()));
    } else if (scanner.take(KEYWORDS.entry)) {
      this.script.entry = scanner.inParentheses(() => scanner.name(FILE_NAME));
    } else {
      return this.readInclude();
    }
    return true;
  }

  private readAssignment(isProvided: boolean): Assignment {
    const { scanner } = this;
    const name = scanner.name(SYMBOL_NAME);
    const operator = scanner.expect(ASSIGNMENT_OPERATOR).slice(0, -1);
    const operand = readExpression(scanner);
    const value: Expression = operator
      ? { kind: 'operation', operator, operands: [{ kind: 'name', name }, operand] }
      : operand;
    return { kind: 'assignment', name, value, isProvided };
  }

  private readAssertion(): Assertion {
    const condition = readExpression(this.scanner);
    this.scanner.expect(',');
    return { kind: 'assertion', condition, message: this.scanner.name(FILE_NAME) };
  }

  private readRegion(): void {
    const { scanner } = this;
    const name = scanner.name(REGION_NAME);
    const attributes = scanner.take(/\([^)]*\)/y)?.slice(1, -1) ?? '';
    scanner.expect(':');
    scanner.expect(/(?:ORIGIN|org|o)\s*=/y);
    const origin = readExpression(scanner);
    scanner.take(',');
    scanner.expect(/(?:LENGTH|len|l)\s*=/y);
    this.script.regions.push({ name, attributes, origin, length: readExpression(scanner) });
  }

  private readOutputSection(): void {
    const { scanner } = this;
    if (scanner.peek(KEYWORDS.notModelled)) scanner.refuse();
    const section: OutputSection = {
      kind: 'output section',
      name: scanner.name(SECTION_NAME),
      statements: [],
    };
    if (!scanner.peek(/:/y) && !scanner.peek(SECTION_TYPE)) section.address = readExpression(scanner);
    section.type = scanner.take(SECTION_TYPE)?.slice(1, -1).trim();
    scanner.expect(':');
    const operand = (): Expression => scanner.inParentheses(() => readExpression(scanner));
    for (let attribute; (attribute = scanner.take(KEYWORDS.sectionAttribute));) {
      if (attribute === 'AT') section.loadAddress = operand();
      else if (attribute === 'ALIGN') section.alignment = operand();
      else if (attribute === 'SUBALIGN') section.subalignment = operand();
    }
    this.inBraces(() => this.readCommon(section.statements) || this.readContents(section));
    if (scanner.take('>')) section.region = scanner.name(REGION_NAME);
    if (scanner.take(/AT\s*>/y)) section.loadRegion = scanner.name(REGION_NAME);
    while (scanner.take(':')) scanner.name(REGION_NAME);
    if (scanner.take('=')) readExpression(scanner);
    this.script.statements.push(section);
  }

  private readContents({ statements }: OutputSection): void {
    const { scanner } = this;
    if (scanner.peek(KEYWORDS.notModelled)) scanner.refuse();
    const operand = (): Expression => scanner.inParentheses(() => readExpression(scanner));
    const data = scanner.take(KEYWORDS.data);
    if (data) statements.push({ kind: 'data', size: DATA_SIZES[data]!, value: operand() });
    else if (scanner.take(KEYWORDS.fill)) operand();
    else if (scanner.take(KEYWORDS.keep))
      statements.push(scanner.inParentheses(() => this.readInputSections(true)));
    else if (!scanner.take(KEYWORDS.withoutEffect)) statements.push(this.readInputSections(false));
  }

  private readInputSections(isKept: boolean): InputSectionDescription {
    const { scanner } = this;
    let isSorted = false;
    const readPattern = (): { pattern: string; excludedFiles: string[] } => {
      if (scanner.peek(KEYWORDS.notModelled)) scanner.refuse();
      if (scanner.take(KEYWORDS.excludeFile)) {
        const excludedFiles = this.readNames();
        return { ...scanner.nested(readPattern), excludedFiles };
      }
      if (!scanner.take(KEYWORDS.sort)) return { pattern: scanner.name(FILE_NAME), excludedFiles: [] };
      isSorted = true;
      return scanner.inParentheses(readPattern);
    };
    const { pattern: filePattern, excludedFiles } = readPattern();
    const sectionPatterns: InputSectionDescription['sectionPatterns'] = [];
    if (scanner.take('(')) scanner.itemsUntil(')', () => sectionPatterns.push(readPattern()));
    else sectionPatterns.push({ pattern: '*', excludedFiles: [] });
    return { kind: 'input sections', filePattern, excludedFiles, sectionPatterns, isKept, isSorted };
  }
}
