// Turns mangled symbol names back into the names of the source code. Each scheme has a folder: `rust`, `itanium` for
// most C++ compilers, `microsoft`, and `cfront` for ARM's and Acorn's. They are large, so they are loaded on first use.
// `schemes.ts` tells them apart, and `name-parts.ts` splits a demangled name into its scopes.
// `readable-names.ts` remembers the results for a library, and shares the work with the thread of `name-worker.ts`.
import { DLLIMPORT, IMPORT_POINTER, schemeOf, type ManglingScheme } from './schemes';

/** Gives the readable form of a mangled name, and any other name unchanged. */
export type Demangle = (name: string) => string;

/** Whether a name looks mangled. This is a quick test, and the demangler may still leave the name as it is. */
export function isMangled(name: string): boolean {
  return schemeOf(name) !== undefined;
}

/** The hash that ends a name in Rust's legacy mangling. */
const RUST_HASH = /17h[\da-f]{16}E/g;

/** Removes from the mangled names in a text the hashes that change with the compiler and its flags. */
function withoutSymbolHashes(text: string): string {
  return text.replace(RUST_HASH, '');
}

/** Compilers number their copies of a function and their static variables, as in "draw.part.2" and "calls.0". */
const NUMBER_SUFFIX = /(?<=\w)\.(?:llvm\.)?\d+\b/g;

/** Removes from the names in a text those hashes, and the numbers that change when another name is added. */
export function withoutNumbering(text: string): string {
  return withoutNumberSuffix(withoutSymbolHashes(text));
}

/** Removes only those numbers, wherever they stand in a name, and keeps its hash. */
export function withoutNumberSuffix(name: string): string {
  return name.replace(NUMBER_SUFFIX, '');
}

/** Loads the demanglers on first use. */
export async function createDemangle(): Promise<Demangle> {
  const [{ demangleRust }, { demangleItanium }, { demangleMicrosoft }, { demangleCfront }] =
    await Promise.all([import('./rust'), import('./itanium'), import('./microsoft'), import('./cfront')]);
  const demangleAs = (scheme: ManglingScheme, name: string): string | undefined => {
    if (scheme === 'Microsoft') return demangleMicrosoft(name);
    if (scheme === 'cfront') return demangleCfront(name);
    const mangled = name.startsWith('__') ? name.slice(1) : name;
    // Rust goes first, because its legacy names are also valid Itanium names.
    return demangleRust(mangled) ?? demangleItanium(mangled);
  };
  return (name) => {
    const scheme = schemeOf(name);
    if (scheme === undefined) return name;
    if (!name.startsWith(IMPORT_POINTER)) return demangleAs(scheme, name) ?? name;
    const imported = demangleAs(scheme, name.slice(IMPORT_POINTER.length));
    return imported === undefined ? name : DLLIMPORT + imported;
  };
}

/** Like `createDemangle`, but loads nothing if none of `names` is mangled. */
export async function createDemangleFor(names: readonly string[]): Promise<Demangle> {
  return names.some(isMangled) ? createDemangle() : (name) => name;
}
