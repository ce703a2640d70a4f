// Finds the declared name in the text of a demangled C++ or Rust name: `Box::area` in
// "public: int __cdecl Box::area(int) const". It works on the text alone, so it serves every mangling scheme.

/** The position of a qualified name in a text. */
export interface DeclaredName {
  start: number;
  end: number;
  /** The position of each "::" between the name's components. */
  separators: number[];
}

const OPERATOR_KEYWORD = 'operator';
/** An operator's symbol may contain brackets that do not pair up. In "operator<<int>", the second "<" opens a list. */
const OPERATOR_SYMBOL = /\(\)|\[\]|->\*?|<=>|<<=?(?=[<(`,>]|$)|>>=?|&&|\|\||\+\+|--|[-+*/%^&|~!=<>,]=?/y;
/** These words are followed by parentheses that are no parameter list. */
const WORD_WITH_OPERAND = /(?:decltype|typeof|__declspec|__attribute__|_BitInt)\(/y;
/** Matches what lies between a function's parameters and the name of something local to that function. */
const QUALIFIERS_BEFORE_SCOPE = /(?: (?:const|volatile|&&?))*(?=::)/y;
/** A function that returns a pointer to a function or array has its name in parentheses: "void (*f(int))(char)". */
const DECLARATOR = /\((?:__\w+ )?(?:[^()]*::)?[*&]/y;
const WORD = /[\w$]+/y;
/** Only these characters bear on where a list of template arguments ends. */
const BRACKET_OR_OPERATOR = /[(<>]|o(?=perator)/g;
const ANONYMOUS_NAMESPACE = '(anonymous namespace)';
const IDENTIFIER_CHARACTER = /[\w$]/;

/** The position after a match of a sticky pattern at `position`, or undefined if it does not match there. */
function endOfMatch(pattern: RegExp, text: string, position: number): number | undefined {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function isOperatorKeywordAt(text: string, position: number): boolean {
  return (
    text[position] === 'o' &&
    text.startsWith(OPERATOR_KEYWORD, position) &&
    !IDENTIFIER_CHARACTER.test(text.charAt(position - 1)) &&
    !IDENTIFIER_CHARACTER.test(text.charAt(position + OPERATOR_KEYWORD.length))
  );
}

/** The position after the bracket that closes the one at `start`, or the end of the text if none does. */
function endOfPair(text: string, start: number, opening: string, closing: string): number {
  let depth = 0;
  for (let position = start; position < text.length; position++) {
    const character = text[position];
    if (character === opening) depth++;
    else if (character === closing && --depth === 0) return position + 1;
  }
  return text.length;
}

/** Microsoft's names quote with "`" and "'", but the inner quote of "`dynamic initializer for 'x''" opens with "'". */
function endOfQuote(text: string, start: number): number {
  let depth = 0;
  for (let position = start; position < text.length; position++) {
    const character = text[position];
    if (character === '`' || (character === "'" && text[position - 1] === ' ')) depth++;
    else if (character === "'" && --depth === 0) return position + 1;
  }
  return text.length;
}

function endOfTemplateArguments(text: string, start: number): number {
  let depth = 0;
  let position = start;
  while (position < text.length) {
    const character = text[position];
    let next = position + 1;
    if (character === '(') {
      next = endOfPair(text, position, '(', ')');
    } else if (isOperatorKeywordAt(text, position)) {
      next = position + OPERATOR_KEYWORD.length;
      next = endOfMatch(OPERATOR_SYMBOL, text, next) ?? next;
    } else if (character === '<') {
      // A comparison or a shift has spaces around it.
      const isOperator = text[position - 1] === ' ' && /^<[<=]? /.test(text.slice(position, position + 3));
      if (isOperator) next++;
      else depth++;
    } else if (character === '>') {
      const isOperator = text[position - 1] === '-' || (text[position - 1] === ' ' && text[next] === '=');
      if (!isOperator && --depth === 0) return next;
    }
    BRACKET_OR_OPERATOR.lastIndex = next;
    if (!BRACKET_OR_OPERATOR.test(text)) break;
    position = BRACKET_OR_OPERATOR.lastIndex - 1;
  }
  return text.length;
}

/** How far a text has been searched in vain for the template arguments of a conversion. */
interface Lookahead {
  end: number;
}

/** A conversion that is a template has its arguments before its type, as in "operator<int> int". */
function isConversionTemplateAt(text: string, position: number, lookahead: Lookahead): boolean {
  // A search that passed over this operator went on as a new one would, so repeating it only takes quadratic time.
  if (text[position] !== '<' || position < lookahead.end) return false;
  const end = endOfTemplateArguments(text, position);
  if (text[end] === ' ') return true;
  lookahead.end = end;
  return false;
}

/** The position after "operator+=", "operator new[]" or "operator char const *". */
function endOfOperator(text: string, start: number, lookahead: Lookahead): number {
  let position = start + OPERATOR_KEYWORD.length;
  const endOfSymbol = endOfMatch(OPERATOR_SYMBOL, text, position);
  if (endOfSymbol !== undefined && !isConversionTemplateAt(text, position, lookahead)) return endOfSymbol;
  while (position < text.length) {
    const character = text[position];
    if (character === '<') {
      position = endOfTemplateArguments(text, position);
    } else if (character !== '(') {
      position++;
    } else if (text.startsWith(ANONYMOUS_NAMESPACE, position)) {
      position += ANONYMOUS_NAMESPACE.length;
    } else {
      const afterParentheses = endOfPair(text, position, '(', ')');
      const next = text[afterParentheses];
      if (next !== '(' && next !== '[') return position;
      // These parentheses belong to the type, as in "operator void (*)(int)()".
      position = afterParentheses;
    }
  }
  return position;
}

/**
 * Scans from the left. Each word outside brackets is taken for the name until another follows it. The name ends at its
 * parameter list, or where the declarator around it closes.
 */
export function findDeclaredName(text: string): DeclaredName {
  let name: DeclaredName = { start: 0, end: 0, separators: [] };
  const lookahead: Lookahead = { end: 0 };
  let isBetweenWords = true;
  let position = 0;
  while (position < text.length) {
    const character = text[position];
    const opensDeclarator =
      character === '(' && isBetweenWords && !text.startsWith(ANONYMOUS_NAMESPACE, position);
    // Other parentheses after a space hold the parameters of a function type, or mark a clone, as "(.cold)" does.
    if (character === ')' || (opensDeclarator && endOfMatch(DECLARATOR, text, position) === undefined)) break;
    if (opensDeclarator || character === ' ' || character === '*' || character === '&') {
      isBetweenWords = true;
      position++;
      continue;
    }
    if (isBetweenWords) {
      name = { start: position, end: position, separators: [] };
      isBetweenWords = false;
      const afterParenthesis = endOfMatch(WORD_WITH_OPERAND, text, position);
      if (afterParenthesis !== undefined) {
        position = endOfPair(text, afterParenthesis - 1, '(', ')');
        continue;
      }
    }
    const next = endOfNamePiece(text, position, name, lookahead);
    if (next === undefined) break;
    position = next;
    name.end = next;
  }
  return name;
}

/** Passes over one word, character or bracketed piece of `name`. Returns undefined if the name ends at `position`. */
function endOfNamePiece(
  text: string,
  position: number,
  name: DeclaredName,
  lookahead: Lookahead,
): number | undefined {
  switch (text[position]) {
    case ':':
      if (text[position + 1] !== ':') return position + 1;
      name.separators.push(position);
      return position + 2;
    case '<':
      return endOfTemplateArguments(text, position);
    case '`':
      return endOfQuote(text, position);
    case '{':
      return endOfPair(text, position, '{', '}');
    case '[': {
      const isArrayBound = position > name.start && /[\d\]]/.test(text.charAt(position + 1));
      return isArrayBound ? undefined : endOfPair(text, position, '[', ']');
    }
    case '(':
      return endOfMatch(QUALIFIERS_BEFORE_SCOPE, text, endOfPair(text, position, '(', ')'));
    default:
      if (isOperatorKeywordAt(text, position)) return endOfOperator(text, position, lookahead);
      return endOfMatch(WORD, text, position) ?? position + 1;
  }
}
