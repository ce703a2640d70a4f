import { limits } from '../model/limits';

/** Gives the readable form of a mangled name, and any other name unchanged. */
export type Demangle = (name: string) => string;

const MANGLED = /^__?(Z[A-Z\da-z]|R[CMXYNI])/;

/** Rust's older scheme is C++'s, with a hash for its last component. */
const RUST = /^_(R|ZN.*17h[\da-f]{16}E(\.|$))/s;

/** A library with this many names that explode is not worth more tries. */
const DEMANGLER_STRIKES = 3;

let rustDemangler: Promise<(name: string) => string | undefined> | undefined;

export function isMangled(name: string): boolean {
  return MANGLED.test(name);
}

/** Loads the demanglers on first use. */
export async function createDemangle(): Promise<Demangle> {
  rustDemangler ??= import('./rust-demangler').then((module) => module.loadDemangler());
  const [demangleRust, { demangleItanium }] = await Promise.all([rustDemangler, import('./itanium')]);
  let strikes = 0;
  return (name) => {
    if (strikes >= DEMANGLER_STRIKES || !isMangled(name)) return name;
    const mangled = name.replace(/^__/, '_');
    if (!RUST.test(mangled)) return demangleItanium(mangled) ?? name;
    const readable = demangleRust(mangled);
    if (readable === undefined || readable.length > limits.textBytes) strikes++;
    // A name that it cannot read comes back without its underscore.
    else if (!mangled.endsWith(readable) || mangled.length > readable.length + 1) return readable;
    return name;
  };
}

/** The same, but spares the loading if none of the names is mangled. */
export async function createDemangleFor(names: readonly string[]): Promise<Demangle> {
  return names.some(isMangled) ? createDemangle() : (name) => name;
}
