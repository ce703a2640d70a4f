import type { LibrarySymbol } from '../model/symbol';

/** The identifier by which source code refers to a symbol: `bump` for `tally::bump`, `get` for `Box<int>::get()`. */
export function identifierOf(symbol: LibrarySymbol, readableName: string): string {
  if (readableName === symbol.name && symbol.sourceName) return symbol.sourceName;
  let depth = 0;
  let bare = '';
  for (const character of readableName.includes('<') ? readableName : [readableName]) {
    if (character === '<') depth++;
    else if (character === '>' && depth > 0) depth--;
    else if (depth === 0) bare += character;
  }
  const path = bare.split('(', 1)[0]!.split('::').filter(Boolean);
  return (path.at(-1) ?? readableName).split(' ').at(-1)!;
}
