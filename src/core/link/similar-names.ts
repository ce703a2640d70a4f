// Matches defined names with the undefined ones that they resemble, and explains the difference: a missing
// `extern "C"`, another signature, an underscore or a letter's case.
import { addTo } from '../base/sequence';
import { quote } from '../base/text';
import type { Demangle } from '../demangle';
import { qualifiedNameOf } from '../demangle/name-parts';
import { sampleIdentifierOf, schemeOf } from '../demangle/schemes';
import type { LibrarySymbol } from '../model/symbol';
import type { Toolchain } from '../model/toolchain';
import type { UndefinedSymbol } from './types';

export interface NearMiss {
  cause: 'linkage' | 'spelling';
  hint: string;
}

/** A mangled name that could be read. */
interface CppName {
  /** The name without the platform's decoration. */
  mangled: string;
  declaration: string;
  qualifiedName: string;
}

/** A tag such as "[abi:cxx11]" comes from a function's return type, so it counts as part of the signature. */
const ABI_TAG = /\[abi:\w+\]/g;

/** The inline namespaces by which the standard libraries of C++, and their ABIs, keep their names apart. */
const LIBRARY_NAMESPACE = /std::__(cxx11|1|ndk1)::/g;
const FULL_STRING_TYPE = /std::basic_string<char, std::char_traits<char>, std::allocator<char> ?> ?/g;

/** Spells a declaration as its source does, whichever standard library it was compiled with. */
function asInSource(declaration: string): string {
  return declaration
    .replace(ABI_TAG, '')
    .replace(LIBRARY_NAMESPACE, 'std::')
    .replace(FULL_STRING_TYPE, 'std::string')
    .replace(/std::(i|o|io)stream\b/g, 'std::basic_$1stream<char, std::char_traits<char>>')
    .replaceAll(' ', '');
}

/** Explains two declarations that are the same in the source code, and differ only in their standard library. */
function libraryDifference(wanted: string, defined: string): string {
  const isLibcxx = (declaration: string): boolean => /std::__(1|ndk1)::/.test(declaration);
  if (isLibcxx(wanted) !== isLibcxx(defined)) {
    const [ours, theirs] = isLibcxx(defined) ? ['libc++', 'libstdc++'] : ['libstdc++', 'libc++'];
    return `for ${ours}, and the reference is for ${theirs}. Build both with the same -stdlib option.`;
  }
  const [ours, theirs] = /cxx11/.test(defined) ? ['new', 'old'] : ['old', 'new'];
  return `with the ${ours} ABI of std::string and std::list, and the reference has the ${theirs} one. Build both with the same value of _GLIBCXX_USE_CXX11_ABI.`;
}

function looseSpelling(name: string): string {
  return name.replace(/^[_@]+/, '').toLowerCase();
}

/** Explains two mangled names that declare the same qualified name. */
function cppDifference(wanted: CppName, defined: CppName): string | undefined {
  if (schemeOf(wanted.mangled) !== schemeOf(defined.mangled))
    return "in another compiler's mangling. Build both with compilers of one C++ ABI.";
  // The variants of a constructor, and a name with and without a prefix, have one declaration.
  if (wanted.declaration === defined.declaration) return undefined;
  if (asInSource(wanted.declaration) === asInSource(defined.declaration))
    return libraryDifference(wanted.declaration, defined.declaration);
  const isFunction = defined.declaration.includes('(');
  return `which has another ${isFunction ? 'signature' : 'declaration'}.`;
}

export class SimilarNames {
  private readonly wantedByLikeness = new Map<string, UndefinedSymbol[]>();
  /** Every identifier in the wanted names. A defined name with any other identifier need not be demangled. */
  private readonly wantedIdentifiers = new Set<string>();
  private readonly cppNames = new Map<string, CppName | undefined>();

  constructor(
    missing: UndefinedSymbol[],
    private readonly toolchain: Toolchain,
    private readonly demangle: Demangle,
  ) {
    for (const wanted of missing) {
      const likeness = this.likenessOf(wanted.symbol);
      addTo(this.wantedByLikeness, likeness, wanted);
      const sample = sampleIdentifierOf(this.undecorated(wanted.symbol)) ?? '';
      for (const identifier of [sample, ...likeness.split(/[^\w$]+/)])
        this.wantedIdentifiers.add(looseSpelling(identifier));
    }
  }

  /** The undefined symbols whose names equal or resemble a defined name. */
  wantedLike(name: string): UndefinedSymbol[] | undefined {
    const sample = sampleIdentifierOf(this.undecorated(name));
    if (sample !== undefined && !this.wantedIdentifiers.has(looseSpelling(sample))) return undefined;
    return this.wantedByLikeness.get(this.likenessOf(name));
  }

  /** Explains how a defined name differs from the wanted one, if the difference is a well-known mistake. */
  nearMiss(wanted: string, symbol: LibrarySymbol, definer: string): NearMiss | undefined {
    const linkage = this.linkageDifference(wanted, symbol);
    const difference = linkage ?? this.spellingDifference(wanted, symbol.name);
    if (difference === undefined) return undefined;
    const hint = `${quote(definer)} defines ${quote(this.demangle(symbol.name))}${difference}`;
    return { cause: linkage === undefined ? 'spelling' : 'linkage', hint };
  }

  private undecorated(name: string): string {
    return this.toolchain.undecorate?.(name) ?? name;
  }

  private cppNameOf(name: string): CppName | undefined {
    const mangled = this.undecorated(name);
    if (schemeOf(mangled) === undefined) return undefined;
    if (this.cppNames.has(mangled)) return this.cppNames.get(mangled);
    const declaration = this.demangle(mangled);
    const cppName =
      declaration === mangled
        ? undefined
        : { mangled, declaration, qualifiedName: asInSource(qualifiedNameOf(declaration)) };
    this.cppNames.set(mangled, cppName);
    return cppName;
  }

  /** Gives the same key for names that differ only in mangling, decoration, leading underscores or letter case. */
  private likenessOf(name: string): string {
    return looseSpelling(this.cppNameOf(name)?.qualifiedName ?? this.undecorated(name));
  }

  /** Returns the rest of a sentence that starts with "x.o defines NAME". */
  private linkageDifference(wanted: string, { name, sourceName }: LibrarySymbol): string | undefined {
    const wantedInCpp = this.cppNameOf(wanted);
    const definedInCpp = this.cppNameOf(name);
    const isCNameOf = (cName: string, { qualifiedName }: CppName): boolean =>
      [qualifiedName, this.toolchain.symbolPrefix + qualifiedName].includes(this.undecorated(cName));
    if (wantedInCpp && definedInCpp) {
      if (wantedInCpp.qualifiedName !== definedInCpp.qualifiedName) return undefined;
      const difference = cppDifference(wantedInCpp, definedInCpp);
      return difference && `, ${difference}`;
    }
    if (wantedInCpp && (isCNameOf(name, wantedInCpp) || sourceName === wantedInCpp.qualifiedName))
      return ' with C linkage, and the reference has C++ linkage. Declare it extern "C".';
    if (definedInCpp && isCNameOf(wanted, definedInCpp))
      return ' with C++ linkage, and the reference has C linkage. Define it extern "C".';
    return undefined;
  }

  /** Returns the rest of a sentence that starts with "x.o defines NAME". */
  private spellingDifference(wanted: string, name: string): string | undefined {
    if (name === `_${wanted}`) return ', with a leading underscore.';
    if (wanted === `_${name}`) return ', without the leading underscore.';
    if (name.toLowerCase() === wanted.toLowerCase()) return ', in another letter case.';
    const { importPointerPrefix } = this.toolchain.linker;
    if (importPointerPrefix !== undefined && wanted === importPointerPrefix + name)
      return ', but the reference is declared dllimport, which only a DLL can satisfy. Compile the user for a static library, often by a macro that ends in _STATIC, or link the import library.';
    if (this.undecorated(name) === this.undecorated(wanted))
      return ". Check the declaration's calling convention and dllimport.";
    return undefined;
  }
}
