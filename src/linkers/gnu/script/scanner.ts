// Reads the tokens of a linker script or a version script. What makes a token depends on where it stands, so the parser
// says what it expects: "a*b" is a product in an expression, and a pattern in a list of sections.
import { quote } from '../../../core/base/text';
import { limits } from '../../../core/model/limits';
import { CannotTell } from '../../host';

const BLANKS_AND_COMMENTS = /(?:\s+|\/\*[^]*?\*\/|#.*)*/y;
const QUOTED = /"[^"]*"/y;

export class ScriptScanner {
  private position = 0;
  private depth = 0;
  private inclusions = 0;

  constructor(
    private text: string,
    /** Names the script in messages, as in 'the linker script "board.ld"'. */
    private readonly title: string,
  ) {}

  get isAtEnd(): boolean {
    this.skipBlanks();
    return this.position >= this.text.length;
  }

  /** Gives the text that a sticky pattern matches at this point, without moving past it. */
  peek(pattern: RegExp): string | undefined {
    this.skipBlanks();
    pattern.lastIndex = this.position;
    return pattern.exec(this.text)?.[0];
  }

  take(token: RegExp | string): string | undefined {
    this.skipBlanks();
    const isLiteral = typeof token === 'string';
    if (isLiteral && !this.text.startsWith(token, this.position)) return undefined;
    const taken = isLiteral ? token : this.peek(token);
    this.position += taken?.length ?? 0;
    return taken;
  }

  expect(token: RegExp | string): string {
    return this.take(token) ?? this.refuse();
  }

  /** Takes a name in quotes, or else what the pattern matches. */
  name(unquoted: RegExp): string {
    return this.take(QUOTED)?.slice(1, -1) ?? this.expect(unquoted);
  }

  /** Calls `read` for each item up to a closing bracket. Commas and semicolons between the items are passed over. */
  itemsUntil(closing: string, read: () => void): void {
    this.nested(() => {
      while (!this.take(closing)) if (!this.take(/[,;]/y)) read();
    });
  }

  inParentheses<T>(read: () => T): T {
    this.expect('(');
    const result = this.nested(read);
    this.expect(')');
    return result;
  }

  /** Gives the text between a pair of braces. */
  block(): string {
    this.expect('{');
    const start = this.position;
    this.itemsUntil('}', () => (this.peek(/\{/y) ? this.block() : this.name(/[^\s{}"]+/y)));
    return this.text.slice(start, this.position - 1);
  }

  nested<T>(read: () => T): T {
    if (++this.depth > limits.scriptNesting) this.refuse();
    const result = read();
    this.depth--;
    return result;
  }

  /** Goes on with another text, and then with the rest of this one. */
  include(text: string): void {
    if (++this.inclusions > limits.commandFiles || this.text.length > limits.commandFileBytes) this.refuse();
    this.text = `${text}\n${this.text.slice(this.position)}`;
    this.position = 0;
  }

  /** The linker may well know syntax that Libscope does not, so this is no verdict on the script. */
  refuse(): never {
    const place = this.isAtEnd ? 'its end' : quote(this.peek(/.{0,40}/y)!.trim());
    throw new CannotTell(`Libscope cannot read ${this.title} at ${place}.`);
  }

  private skipBlanks(): void {
    BLANKS_AND_COMMENTS.lastIndex = this.position;
    this.position += BLANKS_AND_COMMENTS.exec(this.text)![0].length;
  }
}
