// Decides whether a defined name is the one that a linker printed, and if it is only nearly so, how the two differ.
// A linker often prints only the demangled name, so C++ and Rust names are compared in that form.
import { escapeRegExp } from '../../core/base/text';
import type { Demangle } from '../../core/demangle';
import {
  comparableName,
  withoutAbiMarks,
  withoutTemplateArguments,
} from '../../core/demangle/comparable-names';
import { withoutLeadingType } from '../../core/demangle/name-parts';
import type { ObjectSymbol } from '../../core/model/object';
import type { Difference } from './differences';
import type { SymbolQuery } from './linker-messages';
import { parseName, withoutCallingConvention, type Declaration, type ParsedName } from './parsed-name';

/** Mangling has codes for these words, so a mangled name need not contain them. */
const ENCODED_WORD =
  /^(?:std|(?:basic_)?(?:string|[io]*stream)|allocator|anonymous|namespace|lambda|unnamed|const|volatile)$/;
/** What follows these in a qualified name is not spelt out in the mangled name, or not always. */
const FROM_ENCODED_PART = /\boperator\b.*|[`{('].*/s;
/** These symbols may describe a built-in type, or two types. */
const TYPE_INFORMATION = /^(?:typeinfo|construction vtable) /;
const NEW_STRING_ABI = /\b__cxx11::|\[abi:cxx11\]/;
const LIBCXX_NAMESPACE = /\bstd::__(?:ndk)?1::/;
const ANONYMOUS_NAMESPACE = /[(`]anonymous namespace[)']::/g;
const CLASS_KEY = /\b(?:class|struct|union|enum) /g;
/** In Rust, modules are in lower case and types are not. */
const RUST_FREE_FUNCTION = /^[a-z\d_:]+::(\w+)$/;

/** A word that every name which resembles `wanted` contains when mangled. It is empty if there is none to rely on. */
function telltaleOf({ symbol, declaration }: ParsedName): string {
  if (!declaration) return withoutCallingConvention(symbol, '').replace(/^_+/, '');
  if (TYPE_INFORMATION.test(declaration.path)) return '';
  const words = withoutTemplateArguments(declaration.path).replace(FROM_ENCODED_PART, '').match(/\w+/g);
  const word = words?.filter((candidate) => !ENCODED_WORD.test(candidate)).at(-1) ?? '';
  // In "vtable for std::string", only the words that describe the symbol are left.
  return word === 'for' || word === 'to' ? '' : word;
}

/** Names the difference between two declarations that are the same but for the marks of an ABI. */
function abiDifference(wanted: string, defined: string): Difference {
  if (LIBCXX_NAMESPACE.exec(wanted)?.[0] !== LIBCXX_NAMESPACE.exec(defined)?.[0]) return 'cppLibrary';
  if (NEW_STRING_ABI.test(wanted) === NEW_STRING_ABI.test(defined)) return 'abiTag';
  return NEW_STRING_ABI.test(wanted) ? 'oldString' : 'newString';
}

/** The name and parameters alone, which is all that a person would type. */
function typedForm({ text }: Declaration): string {
  return withoutAbiMarks(comparableName(withoutLeadingType(text).replace(CLASS_KEY, '')));
}

function isInScopeOf(inner: string, outer: string): boolean {
  return inner.endsWith(`::${outer}`);
}

export class NameMatcher {
  private readonly wanted: ParsedName;
  private readonly wantedVersion?: string;
  /** Passes over most names without demangling them. */
  private readonly telltale: RegExp;

  constructor(
    private readonly query: SymbolQuery,
    readonly demangle: Demangle,
  ) {
    this.wanted = parseName(query.storedName ?? query.name, demangle);
    this.wantedVersion = query.version ?? this.wanted.version?.name;
    this.telltale = new RegExp(escapeRegExp(telltaleOf(this.wanted).slice(0, 100)), 'i');
  }

  /**
   * Gives no differences for the wanted name, some for a near one, and undefined for any other. `prefix` is what the
   * definition's platform puts before a C name.
   */
  compare(
    { name, version }: Pick<ObjectSymbol, 'name' | 'version'>,
    prefix: string,
  ): Difference[] | undefined {
    if (!this.telltale.test(name) && name !== this.wanted.symbol) return undefined;
    const defined = parseName(name, this.demangle);
    const differences = this.compareSymbols(defined, prefix);
    if (!differences) return undefined;
    if (this.wanted.isImport !== defined.isImport)
      differences.push(defined.isImport ? 'onlyImport' : 'notImport');
    const definedVersion = version ?? defined.version;
    if (this.wantedVersion === undefined) {
      if (definedVersion?.isDefault === false) differences.push('oldVersion');
    } else if (definedVersion?.name !== this.wantedVersion) {
      differences.push(definedVersion ? 'otherVersion' : 'noVersion');
    }
    return differences;
  }

  private get isTyped(): boolean {
    return this.query.fault === undefined;
  }

  /** The names under which a platform may store the wanted C name or mangled name. */
  private storedForms(prefix: string): string[] {
    const { symbol, isImport, isMangled } = this.wanted;
    // The prefix follows the mark of an import, where no linker drops it. A name with "@" or "?" in front has none.
    const isAsStored = this.query.symbolPrefix === 'shown' || isImport || /^[@?]/.test(symbol);
    if (isAsStored) return [symbol];
    return this.query.symbolPrefix === 'omitted' && !isMangled
      ? [prefix + symbol]
      : [symbol, prefix + symbol];
  }

  private compareSymbols(defined: ParsedName, prefix: string): Difference[] | undefined {
    const { declaration } = this.wanted;
    const isStoredName = !declaration || this.wanted.isMangled;
    if (isStoredName && this.storedForms(prefix).includes(defined.symbol)) return [];
    // An Objective-C method's stored name looks like a declaration.
    if (!isStoredName && defined.symbol === this.wanted.symbol) return [];
    if (declaration && defined.declaration) return this.compareDeclarations(declaration, defined.declaration);
    if (defined.declaration) return this.compareWithDeclaration(defined.declaration);
    if (!declaration) return this.compareCNames(defined.symbol, prefix);
    const cName = withoutCallingConvention(defined.symbol, prefix);
    return [declaration.path, prefix + declaration.path].includes(cName) ? ['cLinkage'] : undefined;
  }

  private compareCNames(defined: string, prefix: string): Difference[] | undefined {
    const plain = withoutCallingConvention(defined, prefix);
    const forms = this.storedForms(prefix).map((form) => withoutCallingConvention(form, prefix));
    if (forms.includes(plain)) {
      // A person types the name of the source code, which has no marks.
      return this.isTyped && !this.wanted.symbol.includes('@') ? [] : ['callingConvention'];
    }
    if (forms.some((form) => plain === `_${form}`)) return ['extraUnderscore'];
    if (forms.includes(`_${plain}`)) return ['missingUnderscore'];
    return forms.some((form) => form.toLowerCase() === plain.toLowerCase()) ? ['letterCase'] : undefined;
  }

  /** Compares a wanted C name with a definition in C++ or Rust. */
  private compareWithDeclaration({ key, path, isRust }: Declaration): Difference[] | undefined {
    const cName = withoutCallingConvention(this.wanted.symbol, '');
    const names = this.query.symbolPrefix === 'omitted' ? [cName] : [cName, cName.replace(/^_/, '')];
    // C++ mangles the name of a variable outside any namespace only if it is static.
    if (key === cName) return [];
    if (this.isTyped && path === cName) return [];
    if (names.includes(path.replace(ANONYMOUS_NAMESPACE, ''))) return ['cppLinkage'];
    if (this.isTyped) return isInScopeOf(withoutTemplateArguments(path), cName) ? ['scope'] : undefined;
    const rustName = isRust ? RUST_FREE_FUNCTION.exec(path)?.[1] : undefined;
    return rustName !== undefined && names.includes(rustName) ? ['rustLinkage'] : undefined;
  }

  private compareDeclarations(wanted: Declaration, defined: Declaration): Difference[] | undefined {
    const isLoose = this.isTyped && !this.wanted.isMangled;
    if (wanted.key === defined.key) {
      if (wanted.rustHash !== undefined && wanted.rustHash !== defined.rustHash) return ['rustHash'];
      if (!this.wanted.isMangled) return [];
      return [wanted.isRust ? 'rustHash' : 'variant'];
    }
    const hasOnlyName = isLoose && wanted.key === wanted.path;
    if (wanted.path === defined.path) {
      if (hasOnlyName) return [];
      if (withoutAbiMarks(wanted.key) === withoutAbiMarks(defined.key)) {
        const isUnmarked = withoutAbiMarks(wanted.key) === wanted.key;
        return isLoose && isUnmarked ? [] : [abiDifference(wanted.key, defined.key)];
      }
      if (isLoose && !wanted.isMicrosoft && typedForm(wanted) === typedForm(defined)) return [];
      if (!isLoose && wanted.isMicrosoft !== defined.isMicrosoft) return ['mangling'];
      return [defined.key.includes('(') ? 'signature' : 'declaration'];
    }
    if (wanted.path.toLowerCase() === defined.path.toLowerCase()) return ['letterCase'];
    if (isInScopeOf(wanted.path, defined.path) || isInScopeOf(defined.path, wanted.path)) {
      const parametersOf = (declaration: Declaration): string =>
        typedForm(declaration).slice(declaration.path.length);
      return hasOnlyName || parametersOf(wanted) === parametersOf(defined) ? ['scope'] : undefined;
    }
    // A Rust method's type is in angle brackets too, and the methods of other types are not near.
    if (defined.isRust && defined.path.startsWith('<')) return undefined;
    if (withoutTemplateArguments(wanted.path) !== withoutTemplateArguments(defined.path)) return undefined;
    return hasOnlyName && !wanted.path.includes('<') ? [] : ['templateArguments'];
  }
}
