// The parser's state: the position in the mangled name, the table of substitutions, and the limits that stop a
// malformed name from running away. It also reads the smallest productions, such as <source-name>.

import { CANNOT_DEMANGLE, type StepBudget, type Term } from './printing';

const MAX_DEPTH = 200;
const MAX_STEPS = 20_000;

const CODE_OF_0 = '0'.charCodeAt(0);
const CODE_OF_A = 'A'.charCodeAt(0);
const CODE_OF_LOWER_A = 'a'.charCodeAt(0);
const NO_DIGIT = 36;

/** A <name>, with what is needed to read and print the function type that may follow it. */
export interface ParsedName {
  term: Term;
  /** The innermost <template-args>, to which each <template-param> in the function type refers. */
  templateArgs?: Term[];
  /** Only function templates have their return type mangled, and of those neither constructors nor conversions. */
  hasReturnType?: boolean;
  /** A member function's <CV-qualifiers> and <ref-qualifier>, as text. */
  qualifiers?: string;
  /** Whether the first parameter is an explicit object parameter, as in `f(this T self)`. */
  hasExplicitThis?: boolean;
}

/**
 * The productions that refer to each other. Calling them through the reader limits the depth of recursion in one
 * place, and keeps their files from importing each other in a cycle.
 */
export interface RecursiveProductions {
  encoding(reader: ItaniumReader): Term;
  name(reader: ItaniumReader): ParsedName;
  type(reader: ItaniumReader): Term;
  expression(reader: ItaniumReader): Term;
  exprPrimary(reader: ItaniumReader): Term;
}

/** A cursor over one mangled name. Its methods throw `CANNOT_DEMANGLE` where the name is malformed. */
export class ItaniumReader {
  /** The components that a <substitution> can refer to, in the order in which they appeared. */
  readonly substitutions: Term[] = [];
  readonly budget: StepBudget = { steps: MAX_STEPS };
  /** In the type of a conversion operator, <template-args> after a <template-param> belong to the operator. */
  isInConversionType = false;
  /** Only `moveTo` may set this. */
  position = 0;
  /** The character at `position`. The parser looks at it many times, and a field is faster to read than a string. */
  private next = '';
  private depth = 0;

  constructor(
    readonly text: string,
    private readonly productions: RecursiveProductions,
  ) {
    this.moveTo(0);
  }

  moveTo(position: number): void {
    this.position = position;
    this.next = position < this.text.length ? this.text[position]! : '';
  }

  skip(count: number): void {
    this.moveTo(this.position + count);
  }

  /** Returns a character without consuming it, or "" past the end of the name. */
  peek(ahead = 0): string {
    return ahead === 0 ? this.next : this.text.charAt(this.position + ahead);
  }

  isAtEnd(): boolean {
    return this.position >= this.text.length;
  }

  isAtOneOf(characters: string, ahead = 0): boolean {
    const next = this.peek(ahead);
    return next !== '' && characters.includes(next);
  }

  isAtDigit(ahead = 0): boolean {
    return this.digitValue(ahead) < 10;
  }

  isAtLowerCase(): boolean {
    const code = this.codeAt(0);
    return code >= CODE_OF_LOWER_A && code < CODE_OF_LOWER_A + 26;
  }

  /** Consumes `prefix` if it comes next, and returns whether it did. */
  take(prefix: string): boolean {
    const comesNext =
      prefix.length === 1 ? this.next === prefix : this.text.startsWith(prefix, this.position);
    if (comesNext) this.skip(prefix.length);
    return comesNext;
  }

  expect(prefix: string): void {
    if (!this.take(prefix)) throw CANNOT_DEMANGLE;
  }

  /** Looks up the next `length` characters in `table`, and consumes them only if they are found. */
  takeCode<T>(table: ReadonlyMap<string, T>, length: number): T | undefined {
    const found = table.get(this.text.slice(this.position, this.position + length));
    if (found !== undefined) this.skip(length);
    return found;
  }

  /** Consumes the decimal digits that come next, of which there may be none. */
  digits(): string {
    const start = this.position;
    while (this.isAtDigit()) this.skip(1);
    return this.text.slice(start, this.position);
  }

  /** Reads a decimal index and the "_" that ends it: "_" is 0, "0_" is 1, "1_" is 2, and so on. */
  index(): number {
    return this.indexIn(10);
  }

  /** Reads an optional <seq-id> and the "_" that ends it. It counts as `index` does, but in base 36. */
  seqId(): number {
    return this.indexIn(36);
  }

  /** <source-name> ::= <positive length number> <identifier> */
  sourceName(): string {
    const length = this.number(10);
    const identifier = this.text.slice(this.position, this.position + length);
    this.skip(length);
    if (length === 0 || identifier.length < length) throw CANNOT_DEMANGLE;
    return identifier[0] === '_' && identifier.startsWith('_GLOBAL__N')
      ? '(anonymous namespace)'
      : identifier;
  }

  /** <CV-qualifiers> ::= [r] [V] [K]. Each word of the result has a space before it. */
  cvQualifiers(): string {
    const restrict = this.take('r') ? ' restrict' : '';
    const volatile = this.take('V') ? ' volatile' : '';
    const constant = this.take('K') ? ' const' : '';
    return constant + volatile + restrict;
  }

  /** Reads an optional <ref-qualifier>, and spells it with a space before it. */
  refQualifier(): string {
    if (this.take('R')) return ' &';
    if (this.take('O')) return ' &&';
    return '';
  }

  /** Reads items until `terminator` comes next, and consumes that too. */
  readUntil<T>(terminator: string, readItem: () => T): T[] {
    const items: T[] = [];
    while (!this.take(terminator)) items.push(readItem());
    return items;
  }

  /** Makes `term` the next candidate for substitution, and returns it. */
  addSubstitution(term: Term): Term {
    this.substitutions.push(term);
    return term;
  }

  encoding(): Term {
    this.descend();
    return this.ascend(this.productions.encoding(this));
  }

  name(): ParsedName {
    this.descend();
    return this.ascend(this.productions.name(this));
  }

  type(): Term {
    this.descend();
    return this.ascend(this.productions.type(this));
  }

  expression(): Term {
    this.descend();
    return this.ascend(this.productions.expression(this));
  }

  exprPrimary(): Term {
    this.descend();
    return this.ascend(this.productions.exprPrimary(this));
  }

  private descend(): void {
    if (++this.depth > MAX_DEPTH) throw CANNOT_DEMANGLE;
  }

  private ascend<Result>(result: Result): Result {
    this.depth--;
    return result;
  }

  /** The code of a character, or 0 past the end of the name. */
  private codeAt(ahead: number): number {
    const position = this.position + ahead;
    return position < this.text.length ? this.text.charCodeAt(position) : 0;
  }

  /** The value of a digit or capital letter in base 36, or `NO_DIGIT`. */
  private digitValue(ahead: number): number {
    const code = this.codeAt(ahead);
    if (code >= CODE_OF_0 && code < CODE_OF_0 + 10) return code - CODE_OF_0;
    return code >= CODE_OF_A && code < CODE_OF_A + 26 ? code - CODE_OF_A + 10 : NO_DIGIT;
  }

  /** Consumes the digits that come next, and returns their value, which is 0 if there are none. */
  private number(radix: number): number {
    let value = 0;
    let length = 0;
    for (let digit = this.digitValue(0); digit < radix; digit = this.digitValue(++length)) {
      value = value * radix + digit;
    }
    this.skip(length);
    return value;
  }

  private indexIn(radix: number): number {
    if (this.take('_')) return 0;
    const value = this.number(radix);
    this.expect('_');
    return value + 1;
  }
}

/** Makes a table for `ItaniumReader.takeCode`, whose keys are codes of the mangling. */
export function codeTable<T>(entries: Record<string, T>): ReadonlyMap<string, T> {
  return new Map(Object.entries(entries));
}
