// Colours a declaration, knowing only its language's keywords and the name that it declares.
import type { JSX } from 'preact';
import type { DeclarationSyntax } from '../../src/protocol';

/** Matches a string literal or a word. Splitting on it puts the tokens at the odd indexes. */
const TOKEN = /("[^"\n]*"|[\p{L}\p{N}_$]+)/u;

const MAX_ROW_CHARACTERS = 300;

/** Matches a capitalised name, or the name of a common primitive type. */
const TYPE_NAME = /^(\p{Lu}|([iufs]\d+|u?int|float|bool|char|string)$)/u;

interface DeclarationProps {
  text: string;
  name: string;
  /** Absent for a linker symbol, which is shown without colour. */
  syntax?: DeclarationSyntax;
  /** Whether to guess from their spelling which words are types. */
  coloursTypes?: boolean;
}

export function Declaration({ text, name, syntax, coloursTypes = true }: DeclarationProps): JSX.Element {
  if (!syntax) return <>{text}</>;
  // In a qualified name, the last token is the name that is being declared.
  const declared = name.split(TOKEN).at(-2);
  const classOf = (token: string): string | undefined => {
    if (syntax.keywords.includes(token)) return 'token-keyword';
    if (token === declared) return 'token-name';
    if (/^["\d]/.test(token)) return 'token-literal';
    return coloursTypes && TYPE_NAME.test(token) ? 'token-type' : undefined;
  };
  return (
    <>
      {text
        .split(TOKEN)
        .map((part, index) =>
          index % 2 === 1 && classOf(part) ? <span class={classOf(part)}>{part}</span> : part,
        )}
    </>
  );
}

/** Joins the lines of a declaration for a single row, with commas between the lines of its body. */
export function oneLine(text: string): string {
  return text
    .slice(0, MAX_ROW_CHARACTERS)
    .replace(/(?<![:{\s])\n\s+/g, ', ')
    .replace(/\s+/g, ' ');
}
