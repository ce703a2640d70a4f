// Rewrites a demangled name so that the spellings of different demanglers compare equal. The results are keys for
// comparison, and are not meant to be shown.
import { demangleLegacy } from './rust/legacy';

/** The hash that ends a name in Rust's legacy scheme, as a C++ demangler prints it. */
const PRINTED_RUST_HASH = /::h([\da-f]{16})$/;
const STORED_RUST_HASH = /17h([\da-f]{16})E(?:\.|$)/;
/** Some demanglers print the disambiguator of a crate in Rust's v0 scheme, as in "core[5b3c1a7e]". */
const CRATE_DISAMBIGUATOR = /\[[\da-f]{8,16}\](?=::)/g;
const LTO_SUFFIX = / ?(?:\(|\[clone )?\.llvm\.\d+[)\]]?$/;
const TOKEN = /[\p{L}\p{N}_$]+|::|\S/gu;
const WORD = /^[\p{L}\p{N}_$]/u;
const NEEDLESS_SPACE = / (?![\p{L}\p{N}_$])/gu;
const QUALIFIERS = new Set(['const', 'volatile']);
const TYPE_STARTS_AFTER = new Set(['(', '<', ',']);
const TYPE_ENDS_AT = new Set(['*', '&', ',', ')', '>', '(', '[']);
const ABI_TAG = /\[abi:\w+\]/g;
/** The inline namespaces of libstdc++'s new ABI, and of libc++ and its build for Android. */
const INLINE_NAMESPACE = /\b__(?:cxx11|1|ndk1)::/g;

/** Pairs of spellings for one thing, as they are once the spaces are gone. */
const SYNONYMS: { spelling: RegExp; key: string }[] = [
  { spelling: /\(void\)/g, key: '()' },
  { spelling: /decltype\(nullptr\)/g, key: 'std::nullptr_t ' },
  { spelling: /std::basic_string<char,std::char_traits<char>,std::allocator<char>>/g, key: 'std::string ' },
  { spelling: /std::basic_(istream|ostream|iostream)<char,std::char_traits<char>>/g, key: 'std::$1 ' },
  // A constructor or destructor of an abbreviated class is printed with either name.
  { spelling: /std::(string|istream|ostream|iostream) ?::(~?)basic_\1\b/g, key: 'std::$1::$2$1' },
  // LLVM prints 'lambda0'(int) for GNU's {lambda(int)#2}. The number is dropped.
  { spelling: /\{lambda(\([^{}]*\))#\d+\}/g, key: 'lambda$1' },
  { spelling: /'(lambda|unnamed)\d*'|\{(unnamed) type#\d+\}/g, key: '$1$2' },
];

/** The hash of a name in Rust's legacy scheme, whether the name is mangled or not. */
export function rustHashOf(name: string): string | undefined {
  return (STORED_RUST_HASH.exec(name) ?? PRINTED_RUST_HASH.exec(name.replace(LTO_SUFFIX, '')))?.[1];
}

/** Finishes a Rust name that a C++ demangler printed, which leaves the hash and escapes such as "$LT$" in place. */
export function withoutRustResidue(readableName: string): string {
  const name = readableName.replace(LTO_SUFFIX, '').replace(CRATE_DISAMBIGUATOR, '');
  const path = name.replace(PRINTED_RUST_HASH, '');
  if (path === name || !/\$|\.\./.test(path)) return path;
  const components = path.split('::').map((component) => `${component.length}${component}`);
  return demangleLegacy(components.join('')) ?? path;
}

/** Moves each qualifier that starts a type to the end of the type's name: "const char *" becomes "char const *". */
function withTrailingQualifiers(tokens: string[]): string[] {
  const moved: string[] = [];
  // Each open bracket has a list of the qualifiers that wait for the end of their type.
  const waiting: string[][] = [[]];
  for (const token of tokens) {
    const pending = waiting.at(-1)!;
    if (QUALIFIERS.has(token) && TYPE_STARTS_AFTER.has(moved.at(-1) ?? '')) {
      pending.push(token);
      continue;
    }
    if (TYPE_ENDS_AT.has(token)) moved.push(...pending.splice(0));
    if (token === '(' || token === '<') waiting.push([]);
    else if ((token === ')' || token === '>') && waiting.length > 1) waiting.pop();
    moved.push(token);
  }
  return moved;
}

function withSynonymsReplaced(text: string): string {
  // A key that ends in a word may have replaced a bracket, and so needs a space before a word that follows.
  return SYNONYMS.reduce((result, { spelling, key }) => result.replace(spelling, key), text).replace(
    NEEDLESS_SPACE,
    '',
  );
}

/** Gives the same key for two spellings of one declaration, and different keys for different declarations. */
export function comparableName(readableName: string): string {
  const tokens = withTrailingQualifiers(
    (readableName.match(TOKEN) ?? []).filter((token) => token !== '__ptr64'),
  );
  const spaced = tokens.map((token, index) =>
    WORD.test(token) && WORD.test(tokens[index - 1] ?? '') ? ` ${token}` : token,
  );
  return withSynonymsReplaced(spaced.join(''));
}

/** Removes from a comparable name what tells one C++ library, or one ABI of it, from another. */
export function withoutAbiMarks(comparable: string): string {
  return withSynonymsReplaced(comparable.replace(ABI_TAG, '').replace(INLINE_NAMESPACE, ''));
}

/** Removes the template arguments from a comparable qualified name. An operator's name is kept whole. */
export function withoutTemplateArguments(qualifiedName: string): string {
  const operator = /\boperator\b/.exec(qualifiedName)?.index ?? qualifiedName.length;
  let depth = 0;
  let bare = '';
  for (const character of qualifiedName.slice(0, operator)) {
    if (character === '<') depth++;
    else if (character === '>' && depth > 0) depth--;
    else if (depth === 0) bare += character;
  }
  return bare + qualifiedName.slice(operator);
}
