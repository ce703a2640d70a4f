// Takes apart the names that compilers record for types and functions, and evens out their habits.

const INTEGER_WORD = /^(signed|unsigned|short|long|int|char|__int128)$/;

/** GCC records "long unsigned int" and Clang "unsigned long". This gives the spelling that people write. */
export function usualBaseName(name: string): string {
  if (!name.includes(' ')) return name;
  const words = name.split(' ');
  if (!words.every((word) => INTEGER_WORD.test(word))) return name;
  const isChar = words.includes('char');
  const sign = words.filter((word) => word === 'unsigned' || (word === 'signed' && isChar));
  const width = words.filter((word) => word !== 'signed' && word !== 'unsigned' && word !== 'int');
  return [...sign, ...(width.length > 0 ? width : ['int'])].join(' ');
}

/** The namespaces and classes of a name, and last the name itself, each without its template arguments. */
export function plainScopes(name: string): string[] {
  if (!/[<:]/.test(name)) return [name];
  const scopes: string[] = [];
  let start = 0;
  let argumentsStart: number | undefined;
  let depth = 0;
  for (let index = 0; index < name.length; index++) {
    // The name of an operator may hold brackets that do not pair up, and it is always the last.
    if (index === start && /^operator\b/.test(name.slice(index, index + 9))) break;
    const character = name[index];
    if (character === '<' || character === '(') {
      if (character === '<' && depth === 0) argumentsStart ??= index;
      depth++;
    } else if (character === ')' || (character === '>' && name[index - 1] !== '-')) {
      depth--;
    } else if (depth === 0 && character === ':' && name[index + 1] === ':') {
      scopes.push(name.slice(start, argumentsStart ?? index));
      argumentsStart = undefined;
      start = ++index + 1;
    }
  }
  return [...scopes, name.slice(start, argumentsStart)];
}
