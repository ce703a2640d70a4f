// Finds the symbol in a linker's message about an undefined or duplicate symbol. A message may follow any prefix, such
// as those of rustc, MSBuild or CMake Tools, so no pattern is anchored to the start of the line.

/** Only this much of a line is read. Every pattern also takes time in proportion to the text. */
export const MAX_LINE_LENGTH = 32_768;

/** A symbol as a linker or the user wrote it. */
export interface SymbolQuery {
  /** The name, which may be demangled, and may end in a version such as "@GLIBC_2.34". */
  name: string;
  /** The name as objects store it, where the message gives that too. */
  storedName?: string;
  /** The symbol's version, where the message gives it apart from the name. */
  version?: string;
  /** What the linker complained of. It is absent for a name that the user typed. */
  fault?: 'undefined' | 'duplicate';
  /** Whether the linker prints the underscore that some platforms put before C names. It is absent if unknown. */
  symbolPrefix?: 'shown' | 'omitted';
}

export interface SymbolMention extends SymbolQuery {
  /** The position of `name` in the line. */
  start: number;
}

/** The name lies between the first match of `before` and the next match of `after`. */
interface MessageForm extends Pick<SymbolQuery, 'fault' | 'symbolPrefix'> {
  before: RegExp;
  /** The groups "storedName" and "version" capture those parts of the query. */
  after: RegExp;
}

/** GNU ld opens with a backtick, gold with an apostrophe, and some builds use typographic quotes. */
const GNU_CLOSING_QUOTE = /['’”](?:, version '(?<version>[\w.]+)'|(?=$|[\s;,:.\\]))/;
/** A pasted message may have lost its line breaks, so that lld's next line follows the name. */
const END_OF_UNQUOTED =
  /, version (?<version>[\w.]+)| >>> | \(referenced by | \[--no-allow-| in \S+ and in |$/;
const MICROSOFT_CLOSING_QUOTE = /"(?: \((?<storedName>[^\s()]+)\)|(?=$|[\s,，]))/;
const END_OF_WORD = /[\s,，]|$/;

const UNDEFINED_FORMS: MessageForm[] = [
  // GNU ld and gold
  {
    before: /undefined (?:references? to (?:symbol )?|hidden symbol )[`'‘“]/,
    after: GNU_CLOSING_QUOTE,
    symbolPrefix: 'omitted',
  },
  { before: /undefined references? to (?:symbol )?"/, after: /"(?!"| _)/, symbolPrefix: 'omitted' },
  { before: /hidden symbol [`'‘]/, after: /['’] (?:isn't defined|is not defined locally)/ },
  // link.exe, in English and in Chinese
  {
    before: /LNK20(?:01|19): (?:unresolved external symbol|无法解析的外部符号) "/,
    after: MICROSOFT_CLOSING_QUOTE,
    symbolPrefix: 'shown',
  },
  {
    before: /LNK20(?:01|19): (?:unresolved external symbol|无法解析的外部符号) (?!")/,
    after: END_OF_WORD,
    symbolPrefix: 'shown',
  },
  // lld and mold. Whether ld64.lld prints the underscore depends on its -demangle option.
  { before: /lld-link(?:\.exe)?: \w+: undefined symbol: /, after: END_OF_UNQUOTED, symbolPrefix: 'shown' },
  { before: /[Uu]ndefined (?:hidden |protected |internal )?symbol: /, after: END_OF_UNQUOTED },
  { before: /: undefined reference(?: due to --no-allow-shlib-undefined)?: /, after: END_OF_UNQUOTED },
  { before: /: undefined reference to (?![`'‘"“])/, after: / \[--no-allow-shlib-undefined\]/ },
  // Apple's ld64 quotes the name
  { before: /(?:^|\s)"/, after: /", referenced from:/, symbolPrefix: 'shown' },
  // armlink from ADS on, armlink of the SDT, Acorn's link 5 and drlink
  { before: /L6218E: Undefined symbol /, after: / \(referred from |\.?$/ },
  { before: /\) Undefined symbol '/, after: /'(?:, referred to from |\.)/ },
  { before: /\) Undefined STRONG symbol /, after: /\.?$/ },
  { before: /ARM Linker: +/, after: /, referred to from/ },
  { before: /(?:^|\s)'/, after: /' referenced in '/ },
];

const DUPLICATE_FORMS: MessageForm[] = [
  // GNU ld and gold
  { before: /multiple definition of [`'‘“]/, after: GNU_CLOSING_QUOTE, symbolPrefix: 'omitted' },
  { before: /multiple definition of "/, after: /"(?!"| _)/, symbolPrefix: 'omitted' },
  // link.exe
  { before: /LNK2005: "/, after: MICROSOFT_CLOSING_QUOTE, symbolPrefix: 'shown' },
  { before: /LNK2005: (?!")/, after: END_OF_WORD, symbolPrefix: 'shown' },
  // mold names the two files first. lld does not.
  { before: /mold: \w+: duplicate symbol: [^:]+: [^:]+: /, after: /$/ },
  { before: /lld-link(?:\.exe)?: \w+: duplicate symbol: /, after: END_OF_UNQUOTED, symbolPrefix: 'shown' },
  { before: /duplicate symbol: /, after: END_OF_UNQUOTED },
  // Apple's linkers, from the newest to the oldest
  { before: /duplicate symbol '/, after: /' in:/, symbolPrefix: 'shown' },
  { before: /duplicate symbol /, after: / in:/, symbolPrefix: 'shown' },
  { before: /ld: duplicate symbol /, after: / in /, symbolPrefix: 'shown' },
  // armlink and drlink
  { before: /L6200E: Symbol |\) Global /, after: / multiply defined/ },
  { before: /Error: '/, after: /' in '[^']*' duplicates a symbol/ },
];

const FORMS: MessageForm[] = [
  ...UNDEFINED_FORMS.map((form): MessageForm => ({ ...form, fault: 'undefined' })),
  ...DUPLICATE_FORMS.map((form): MessageForm => ({ ...form, fault: 'duplicate' })),
];

function mentionInForm(line: string, form: MessageForm): SymbolMention | undefined {
  const before = form.before.exec(line);
  if (!before) return undefined;
  const start = before.index + before[0].length;
  const rest = line.slice(start);
  const after = form.after.exec(rest);
  if (!after || after.index === 0) return undefined;
  const { fault, symbolPrefix } = form;
  const { storedName, version } = after.groups ?? {};
  return { name: rest.slice(0, after.index), start, storedName, version, fault, symbolPrefix };
}

/** Apple's linker from Xcode 15 on puts only an indentation before the name. No name has two spaces in a row. */
function indentedMention(line: string): SymbolMention | undefined {
  const end = line.indexOf(', referenced from:');
  if (end < 0) return undefined;
  const name = line.slice(0, end).split('  ').at(-1)!.trimStart();
  if (name === '') return undefined;
  return { name, start: end - name.length, fault: 'undefined', symbolPrefix: 'shown' };
}

/** The symbol that a line complains of, if the line is a linker's message. */
export function symbolInMessage(text: string): SymbolMention | undefined {
  const line = text.slice(0, MAX_LINE_LENGTH).trimEnd();
  for (const form of FORMS) {
    const mention = mentionInForm(line, form);
    if (mention) return mention;
  }
  return indentedMention(line);
}

/** The first line of a text that is a linker's message, or else its first line that is not blank. */
export function lineOfInterest(text: string): string {
  const lines = text
    .slice(0, MAX_LINE_LENGTH)
    .trim()
    .split(/[\r\n]/);
  return (lines.find((line) => symbolInMessage(line)) ?? lines[0]!).trim();
}

/** Reads what the user typed or pasted: a linker's message, or a name with or without quotes. */
export function queryFrom(text: string): SymbolQuery | undefined {
  const line = lineOfInterest(text);
  const name = /^[`'‘"“](.*)['’"”]$/.exec(line)?.[1] ?? line;
  return symbolInMessage(line) ?? (name === '' ? undefined : { name });
}
