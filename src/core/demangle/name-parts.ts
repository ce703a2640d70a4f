// Finds the identifier and the enclosing namespaces in the text of a demangled C++ or Rust name, so that symbols can be
// grouped and looked up. declared-name.ts finds where the name lies in that text.

import type { LibrarySymbol } from '../model/symbol';
import { findDeclaredName } from './declared-name';
import { DLLIMPORT } from './schemes';

/** The words before a name that a C++ compiler generates, such as "vtable for " or "non-virtual thunk to ". */
const SPECIAL_NAME_PREFIX = /^(?:(?:[a-zA-Z-]+ )+(?:for|to) )+/;
/** In Microsoft's scheme, the name of a string literal demangles to the literal itself. */
const STRING_LITERAL = /^[LuU]?"/;
const ANONYMOUS_NAMESPACE = /^[(`]anonymous namespace[)']$/;
/** In Microsoft's spelling, a local name follows its quoted function and the quoted number of its block. */
const QUOTED_BLOCK_NUMBER = /^`\d+'$/;
const UNNAMED_CLASS = /^<(?:lambda_|unnamed-)[^>]*>/;
const OPERATOR = /^operator\b/;
const BRACKET = /[<([]/;
/** Captures the first identifier that is followed by "::". */
const FIRST_SCOPE = /([\p{L}_$][\p{L}\p{N}_$]*)::/u;
/** Most names have nothing before them, and this finds that out without a scan. */
const STARTS_WITH_NAME = /^(?!decltype|__declspec)[\w:~]+(?:\(|$)/;
const LEADING_PATH = /^[\w$:]*/;

function withoutSpecialPrefix(readableName: string): string {
  const name = readableName.startsWith(DLLIMPORT) ? readableName.slice(DLLIMPORT.length) : readableName;
  return name.replace(SPECIAL_NAME_PREFIX, '');
}

/**
 * The name without access, return type, calling convention and parameters: `Box<int>::area` for
 * `public: int __cdecl Box<int>::area(int) const`. Words such as "non-virtual thunk to " stay, because they make it the
 * name of something else.
 */
export function qualifiedNameOf(readableName: string): string {
  if (STRING_LITERAL.test(readableName)) return readableName;
  const declaration = withoutSpecialPrefix(readableName);
  const prefix = readableName.slice(0, readableName.length - declaration.length);
  const { start, end } = findDeclaredName(declaration);
  return prefix + declaration.slice(start, end);
}

/** The text from the declared name onwards, by which functions sort by name first and by parameters second. */
export function withoutLeadingType(readableName: string): string {
  if (STARTS_WITH_NAME.test(readableName) || STRING_LITERAL.test(readableName)) return readableName;
  if (SPECIAL_NAME_PREFIX.test(readableName)) return readableName;
  return readableName.slice(findDeclaredName(readableName).start);
}

/** Leaves out template arguments, parameters and tags. Gives "" for Rust's "::<T>", which has no identifier. */
function bareComponent(component: string): string {
  const first = component.charAt(0);
  if (first === '(' || first === '`') {
    if (ANONYMOUS_NAMESPACE.test(component)) return 'anonymous';
    return first === '`' ? component : '';
  }
  if (first === '<') return UNNAMED_CLASS.exec(component)?.[0] ?? '';
  if (first === 'o' && OPERATOR.test(component)) return 'operator';
  const bracket = component.search(BRACKET);
  return bracket < 0 ? component : component.slice(0, bracket);
}

function isQuotedBlockNumber(component: string): boolean {
  return component.startsWith('`') && QUOTED_BLOCK_NUMBER.test(component);
}

/** Splits the declared name at "::", leaving out the return type, template arguments, parameters and tags. */
function declaredPath(declaration: string): string[] {
  if (STRING_LITERAL.test(declaration)) return [declaration];
  const { start, end, separators } = findDeclaredName(declaration);
  const path: string[] = [];
  let from = start;
  for (let index = 0; index <= separators.length; index++) {
    const to = index < separators.length ? separators[index]! : end;
    const component = declaration.slice(from, to);
    from = to + '::'.length;
    if (!isQuotedBlockNumber(component)) {
      const bare = bareComponent(component);
      if (bare !== '') path.push(bare);
    } else if (index === 1) {
      // What came before is the function that encloses the block.
      const enclosing = declaration.slice(start, separators[0]);
      if (!isQuotedBlockNumber(enclosing)) path.splice(0, 1, ...declaredPath(enclosing.slice(1, -1)));
    }
  }
  return path;
}

/** Rust names a method "<Type>::method" or "<Type as Trait>::method". C++ may start with the return type "<auto>". */
function isRustMethod(name: string): boolean {
  return name.startsWith('<') && findDeclaredName(name).start === 0;
}

/** The identifier by which source code refers to a symbol: `bump` for `tally::bump`, `get` for `Box<int>::get()`. */
export function identifierOf(symbol: LibrarySymbol, readableName: string): string {
  const wasDemangled = readableName !== symbol.name;
  if (!wasDemangled && symbol.sourceName !== undefined) return symbol.sourceName;
  // Source code has no identifier for a vtable, a thunk or an import pointer.
  if (wasDemangled && withoutSpecialPrefix(readableName) !== readableName) return readableName;
  return declaredPath(readableName).at(-1) ?? readableName;
}

/**
 * The outermost namespace or crate of a demangled name, or "" if it has none: `core` for
 * `<&T as core::fmt::Debug>::fmt`. `ownCrate` is the crate of the library that has the symbol.
 */
export function namespaceOf(readableName: string, ownCrate?: string): string {
  const name = withoutSpecialPrefix(readableName);
  // A Rust method belongs with its type, unless the type is a primitive or the trait is from the library's own crate.
  if (isRustMethod(name)) {
    if (ownCrate && name.includes(` as ${ownCrate}::`)) return ownCrate;
    return FIRST_SCOPE.exec(name)?.[1] ?? '';
  }
  const path = declaredPath(name);
  return path.length > 1 ? path[0]! : '';
}

/** All the namespaces and types around a demangled name, from the one that `namespaceOf` gives inwards. */
export function scopesOf(readableName: string, ownCrate?: string): string[] {
  const name = withoutSpecialPrefix(readableName);
  if (!isRustMethod(name)) return declaredPath(name).slice(0, -1);
  const outermost = namespaceOf(readableName, ownCrate);
  if (outermost === '') return [];
  // In "<Type as Trait>::method" the path is that of the type or trait, so there is no function to drop from its end.
  const fromOutermost = readableName.slice(readableName.indexOf(`${outermost}::`));
  return LEADING_PATH.exec(fromOutermost)![0].split('::').filter(Boolean);
}
