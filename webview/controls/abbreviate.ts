// Shortens names for a single row, in which the arguments of templates would push out everything else.

/** About this many characters fit in the name's column. */
export const ROOM_IN_ROW = 60;

/** Operators and Rust's arrow come first, so that their brackets are not taken for those of a template. */
const BRACKET = /\boperator\s*(?:<=>|<<=?|>>=?|[<>]=?|->)|->|[<>]/g;

/** Makes "Map<int, List<char>>::find" into "Map<…>::find". Rust's "<T as Trait>" follows no name, and stays. */
export function withoutTemplateArguments(text: string): string {
  let result = '';
  let keptFrom = 0;
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(BRACKET)) {
    if (bracket === '<' && depth > 0) {
      depth++;
    } else if (bracket === '<' && /[\w:]/.test(text[index - 1] ?? '')) {
      result += `${text.slice(keptFrom, index)}<…>`;
      depth = 1;
    } else if (bracket === '>' && depth > 0) {
      depth--;
      keptFrom = index + 1;
    }
  }
  return depth > 0 ? result : result + text.slice(keptFrom);
}
