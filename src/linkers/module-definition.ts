// Reads a module-definition (.def) file, as far as a link check needs it: for the symbols that it exports.

/** A comment, a quoted name, an equals sign or a bare word. */
const TOKEN = /;.*|"[^"\n]*"?|==?|[^\s;=,"]+/g;
/** The words that start a statement, and so end a list of exports. */
const STATEMENT =
  /^(EXPORTS|IMPORTS|LIBRARY|NAME|DESCRIPTION|HEAPSIZE|STACKSIZE|VERSION|SECTIONS|SEGMENTS|STUB|CODE|EXCLUDE_SYMBOLS)$/;
/** What may follow an export's name. An ordinal can stand apart from its "@", and "@name@8" is a name. */
const ATTRIBUTE = /^(@\d*|\d+|NONAME|PRIVATE|DATA|CONSTANT|RESIDENTNAME)$/;
/** The words whose next word is no symbol of the link, but the name that importers see. */
const RENAMING = /^(==|EXPORTAS)$/;

function unquoted(token: string): string {
  return token.replaceAll('"', '');
}

/**
 * The symbols that the link must define, as the file spells them: without the underscore of 32-bit x86. An export that
 * is forwarded to another DLL, as in "Sleep=kernel32.Sleep", needs none.
 */
export function exportsIn(text: string): string[] {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith(';'));
  const needed = new Set<string>();
  let statement: string | undefined;
  for (let position = 0; position < tokens.length; position++) {
    const token = tokens[position]!;
    if (STATEMENT.test(token)) statement = token;
    else if (RENAMING.test(token)) position++;
    else if (statement !== 'EXPORTS' || ATTRIBUTE.test(token) || token === '=') continue;
    else if (tokens[position + 1] !== '=') needed.add(unquoted(token));
    else {
      position += 2;
      const internal = unquoted(tokens[position] ?? '');
      if (!internal.includes('.')) needed.add(internal);
    }
  }
  needed.delete('');
  return [...needed];
}
