// Takes a symbol's name apart into what a platform, a version script and a compiler each added to it. It reads both
// the names that objects store and the names that linkers print.
import type { Demangle } from '../../core/demangle';
import {
  comparableName,
  rustHashOf,
  withoutAbiMarks,
  withoutRustResidue,
} from '../../core/demangle/comparable-names';
import { qualifiedNameOf, withoutLeadingType } from '../../core/demangle/name-parts';
import { DLLIMPORT, schemeOf } from '../../core/demangle/schemes';

/** GNU ld for 32-bit Windows drops the first underscore of "__imp__f", as it does that of every name. */
const IMPORT_MARK = /^(?:__imp_|_imp_(?=[_@]))/;
const VERSION_SUFFIX = /@(@?)([A-Za-z_][\w.]*)$/;
/** __stdcall, __fastcall and __vectorcall append the size of the arguments. */
const ARGUMENT_SIZE = /@@?\d+$/;
const DECLARATION_MARK = /[\s(<[]|::/;
const MICROSOFT_WORDS =
  /\b__(?:cdecl|thiscall|stdcall|fastcall|vectorcall)\b|^(?:public|protected|private): |`/;
const RUST_V0 = /^__?R/;

export interface ParsedName {
  /** The name without the mark of an import and without a version. */
  symbol: string;
  /** Whether the name is that of the pointer through which a DLL's symbol is reached. */
  isImport: boolean;
  version?: { name: string; isDefault: boolean };
  /** Whether `symbol` is a mangled name that could be read. */
  isMangled: boolean;
  /** Present for a name of C++ or Rust, whether it came mangled or demangled. */
  declaration?: Declaration;
}

export interface Declaration {
  text: string;
  /** The text as `comparableName` gives it. */
  key: string;
  /** The comparable qualified name, without the marks of a C++ library's ABI. */
  path: string;
  isMicrosoft: boolean;
  isRust: boolean;
  rustHash?: string;
}

/** Only Microsoft's scheme records calling conventions, access, and the type of a variable. */
function isSpeltByMicrosoft(text: string): boolean {
  return MICROSOFT_WORDS.test(text) || (!text.includes('(') && withoutLeadingType(text) !== text);
}

function declarationOf(symbol: string, readableName: string): Declaration {
  const text = withoutRustResidue(readableName);
  const rustHash = rustHashOf(symbol);
  const isMangled = symbol !== readableName;
  return {
    text,
    key: comparableName(text),
    path: withoutAbiMarks(comparableName(qualifiedNameOf(text))),
    isMicrosoft: isMangled ? schemeOf(symbol) === 'Microsoft' : isSpeltByMicrosoft(text),
    isRust: rustHash !== undefined || (isMangled && RUST_V0.test(symbol)),
    rustHash,
  };
}

export function parseName(name: string, demangle: Demangle): ParsedName {
  const unmarked = name.startsWith(DLLIMPORT) ? name.slice(DLLIMPORT.length) : name.replace(IMPORT_MARK, '');
  // Microsoft's mangling is full of "@", and its platform has no symbol versions.
  const suffix = unmarked.startsWith('?') ? null : VERSION_SUFFIX.exec(unmarked);
  const isVersioned = suffix !== null && suffix.index > 0;
  const symbol = isVersioned ? unmarked.slice(0, suffix.index) : unmarked;
  const mangled = symbol.startsWith('?') ? symbol : symbol.replace(ARGUMENT_SIZE, '');
  const readableName = demangle(mangled);
  const isMangled = readableName !== mangled;
  const isDeclaration = isMangled || DECLARATION_MARK.test(symbol);
  return {
    symbol,
    isImport: unmarked !== name,
    version: isVersioned ? { name: suffix[2]!, isDefault: suffix[1] === '@' } : undefined,
    isMangled,
    declaration: isDeclaration ? declarationOf(mangled, readableName) : undefined,
  };
}

/** A C name without the marks of its calling convention. __fastcall has "@" in place of the platform's prefix. */
export function withoutCallingConvention(symbol: string, prefix: string): string {
  return ARGUMENT_SIZE.test(symbol) ? symbol.replace(ARGUMENT_SIZE, '').replace(/^@/, prefix) : symbol;
}
