// A string made by concatenation keeps all its pieces, at several times its size, until a search joins them. A demangled
// name has dozens of pieces, which the garbage collector would copy for as long as the name is kept.

const ANY_TEXT = /^/;

/** The same text, stored in one piece. */
export function flattened(text: string): string {
  ANY_TEXT.test(text);
  return text;
}
