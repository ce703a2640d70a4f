import { limits } from '../model/limits';

/** Gives the readable form of a mangled name, and any other name unchanged. */
export type Demangle = (name: string) => string;

const MANGLED = /^__?(Z[A-Z\da-z]|R[CMXYNI])/;

/** A library with this many names that explode is not worth more tries. */
const DEMANGLER_STRIKES = 3;

let demangler: Promise<(name: string) => string | undefined> | undefined;

export function isMangled(name: string): boolean {
  return MANGLED.test(name);
}

/** Loads the demangler on first use. */
export async function createDemangle(): Promise<Demangle> {
  const demangle = await (demangler ??= import('./demangler-wasm').then((module) => module.loadDemangler()));
  let strikes = 0;
  return (name) => {
    if (strikes >= DEMANGLER_STRIKES || !isMangled(name)) return name;
    const mangled = name.replace(/^__/, '_');
    const readable = demangle(mangled);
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
