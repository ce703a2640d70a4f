// Puts text from a file into Markdown, so that it cannot become a link or other markup. VS Code's `MarkdownString` is
// not enough: `appendText` lets bare addresses become links, and text can break out of `appendCodeblock`.
import { shorten, visible, visibleLines } from '../../core/base/text';

const MAX_NAME_LENGTH = 2000;
const MAX_TEXT_LENGTH = 4000;
const ASCII_PUNCTUATION = /[!-/:-@[-`{-~]/g;

export interface DescribedSymbol {
  name: string;
  /** The demangled name. */
  readableName?: string;
  signature?: string;
  documentation?: string;
}

/** Makes Markdown that shows `text` literally, with its indentation and line breaks. */
export function escapeMarkdown(text: string): string {
  return visibleLines(text)
    .replace(ASCII_PUNCTUATION, '\\$&')
    .replace(/^ +/gm, (spaces) => '&nbsp;'.repeat(spaces.length))
    .replace(/\n/g, '  \n');
}

/** Makes a code block whose fence is longer than any run of backticks in `code`. */
export function fencedCode(code: string, language: string): string {
  const runLengths = (code.match(/`+/g) ?? []).map((run) => run.length);
  const fence = '`'.repeat(Math.max(2, ...runLengths) + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}

/** The Markdown of a symbol's hover. It ends in a line of `facts`, any `sourceLink` and a "Show bytes" link. */
export function symbolHoverText(
  { name, readableName = name, signature, documentation }: DescribedSymbol,
  {
    facts,
    link,
    sourceLink,
    language,
  }: { facts: string; link: string; sourceLink?: string; language: string },
): string {
  const declaration =
    signature === undefined
      ? visible(shorten(readableName, MAX_NAME_LENGTH))
      : visibleLines(shorten(signature, MAX_TEXT_LENGTH));
  const paragraphs = [
    fencedCode(declaration, language),
    readableName !== name && escapeMarkdown(shorten(name, MAX_NAME_LENGTH)),
    documentation && escapeMarkdown(shorten(documentation, MAX_TEXT_LENGTH)),
    [escapeMarkdown(visible(facts)), sourceLink, `[Show bytes](${link})`].filter(Boolean).join(' · '),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}
