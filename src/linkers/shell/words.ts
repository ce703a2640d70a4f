// Splits a command into words as a POSIX shell does, without running anything. Commands that are copied from a build
// log on Windows work too, because a backslash before a letter, a digit or a dot is left alone.
import { quote } from '../../core/base/text';
import { CannotTell, Rejected } from '../host';
import { hasWildcards } from '../wildcards';

export interface Word {
  text: string;
  /** Whether the word has a wildcard outside quotes. */
  isPattern: boolean;
}

export interface ShellSettings {
  isWindows: boolean;
  variable(name: string): string | undefined;
}

const BLANKS = /(?:[ \t\r]|\\\r?\n)+/y;
const END_OF_COMMAND = /&&|\|\||[;|&\n]|#.*/y;
/** A redirection takes the next word for its file, unless it joins two streams. */
const JOINED_STREAMS = /\d*[<>]&[\d-]/y;
const REDIRECTION = /(?:\d*|&)(?:>>?|<)\s*/y;
const SINGLE_QUOTED = /'([^']*)'/y;
const VARIABLE = /\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/y;
const WINDOWS_VARIABLE = /%([A-Za-z_]\w*)%/y;
const SUBSTITUTION = /\$\([^)]*\)?|\$\{[^}]*\}?|`[^`]*`?|\$[@<^]/y;
const HOME = /~(?=\/|\s|$)/y;

/** Reads one simple command after another, so that each sees the variables that those before it have set. */
export class ShellReader {
  private position = 0;
  private words: Word[] = [];
  private word?: Word;

  constructor(
    private readonly text: string,
    private readonly settings: ShellSettings,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.text.length;
  }

  nextCommand(): Word[] {
    this.words = [];
    while (!this.isAtEnd) {
      if (this.take(BLANKS) || this.take(JOINED_STREAMS)) continue;
      if (this.take(REDIRECTION)) {
        const wordsBefore = this.words.length;
        this.readWord();
        this.words.length = wordsBefore;
      } else if (this.take(END_OF_COMMAND)) {
        break;
      } else {
        this.readWord();
      }
    }
    return this.words;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  private append(text: string, { isQuoted } = { isQuoted: true }): void {
    if (!this.word) this.words.push((this.word = { text: '', isPattern: false }));
    this.word.text += text;
    this.word.isPattern ||= !isQuoted && hasWildcards(text);
  }

  private readWord(): void {
    this.word = undefined;
    if (this.take(HOME)) this.append(this.settings.variable('HOME') ?? '~');
    while (!this.isAtEnd && !/[\s;|&<>]/.test(this.text[this.position]!)) {
      const character = this.text[this.position]!;
      const value = this.takeVariable();
      if (value !== undefined) this.appendSplit(value);
      else if (character === '"') this.readDoubleQuoted();
      else if (character === "'") this.append(this.take(SINGLE_QUOTED)?.[1] ?? this.refuseOpenQuote());
      else if (character === '\\') this.readEscape(/[^\w.]/);
      else this.append(this.text[this.position++]!, { isQuoted: false });
    }
    // Any other white space, such as the no-break spaces of a web page, also ends a word.
    this.take(/[^\S\n]/y);
  }

  /** The value of a variable outside quotes may make several words. */
  private appendSplit(value: string): void {
    for (const [index, part] of value.split(/\s+/).entries()) {
      if (index > 0) this.word = undefined;
      if (part !== '') this.append(part, { isQuoted: false });
    }
  }

  private readDoubleQuoted(): void {
    this.position++;
    this.append('');
    while (this.text[this.position] !== '"') {
      if (this.isAtEnd) this.refuseOpenQuote();
      const value = this.takeVariable();
      if (value !== undefined) this.append(value);
      else if (this.text[this.position] === '\\') this.readEscape(/["$`\\\n]/);
      else this.append(this.text[this.position++]!);
    }
    this.position++;
  }

  private readEscape(escapable: RegExp): void {
    if (this.take(/\\\r?\n/y)) return;
    const next = this.text[this.position + 1] ?? '';
    const isEscape = this.settings.isWindows ? next === '"' : escapable.test(next);
    this.append(isEscape ? next : '\\');
    this.position += isEscape ? 2 : 1;
  }

  private takeVariable(): string | undefined {
    const { settings } = this;
    const match = this.take(VARIABLE) ?? (settings.isWindows ? this.take(WINDOWS_VARIABLE) : null);
    if (!match) {
      const substitution = this.take(SUBSTITUTION)?.[0];
      if (substitution === undefined) return undefined;
      throw new CannotTell(
        `Libscope does not run or work out ${quote(substitution)}. Give the command as the build prints it, with the result in its place.`,
      );
    }
    const name = (match[1] ?? match[2])!;
    // $ORIGIN is meant for the loader, and logs often show it without the quotes that protected it.
    const value = settings.variable(name) ?? (name === 'ORIGIN' ? match[0] : undefined);
    if (value !== undefined) return value;
    throw new CannotTell(`The variable ${quote(match[0])} is not set here. Put its value in the command.`);
  }

  private refuseOpenQuote(): never {
    throw new Rejected('The command has a quotation mark that is never closed.');
  }
}
