import type { LibrarySymbol } from '../model/symbol';

/** The identifier by which source code refers to a symbol: `bump` for `tally::bump`, `get` for `Box<int>::get()`. */
export function identifierOf(symbol: LibrarySymbol, readableName: string): string {
  if (readableName === symbol.name && symbol.sourceName) return symbol.sourceName;
  const path = withoutTemplateArguments(readableName).split('(', 1)[0]!.split('::').filter(Boolean);
  return (path.at(-1) ?? readableName).split(' ').at(-1)!;
}

/** How the demangler words what a C++ compiler generates for a class or function. */
const GENERATED = /^(?:\{(?:virtual override thunk\(\{[^}]*\}, |[a-z ]+\()|(?:[a-zA-Z-]+ )+(?:for|to) )+/;
const FIRST_PATH = /([\p{L}_$][\p{L}\p{N}_$]*)::/u;

/** The outermost namespace or crate of a demangled name: `core` for `<&T as core::fmt::Debug>::fmt`. Empty if it has none. */
export function namespaceOf(readableName: string, own?: string): string {
  const name = readableName.replace(GENERATED, '').replaceAll('(anonymous namespace)', 'anonymous');
  // A Rust method belongs with its type, unless that is a primitive or the trait is of the library's `own` crate.
  if (name.startsWith('<'))
    return own && name.includes(` as ${own}::`) ? own : (FIRST_PATH.exec(name)?.[1] ?? '');
  const [first, second] = withoutTemplateArguments(name.replace(/\boperator\b.*/s, 'operator'))
    .split('(', 1)[0]!
    .split(' ')
    .at(-1)!
    .split('::');
  return second === undefined ? '' : first!.replace(/^[*&]+/, '');
}

/** All the namespaces and types around a demangled name, from `namespaceOf` inwards. */
export function scopesOf(readableName: string, own?: string): string[] {
  const outermost = namespaceOf(readableName, own);
  if (outermost === '') return [];
  const name = readableName.replaceAll('(anonymous namespace)', 'anonymous');
  const start = name.indexOf(`${outermost}::`);
  const scopes = /^[\w$:]*/.exec(withoutTemplateArguments(name.slice(start)))![0].split('::');
  // In "<Type as Trait>::method" the path is the type's, and ends in no function.
  return start < 0 ? [outermost] : scopes.slice(0, name.startsWith('<') ? undefined : -1).filter(Boolean);
}

function withoutTemplateArguments(name: string): string {
  if (!name.includes('<')) return name;
  let depth = 0;
  let bare = '';
  for (const character of name) {
    if (character === '<') depth++;
    else if (character === '>' && depth > 0) depth--;
    else if (depth === 0) bare += character;
  }
  return bare;
}
