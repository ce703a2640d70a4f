import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { Library, LibrarySymbol } from '../model/library';
import { limits } from '../model/limits';

/** Gives the readable form of a mangled name, and any other name unchanged. */
export type Demangle = (name: string) => string;

export interface SymbolGroup {
  kind: string;
  /** Positions in the library's symbols. */
  symbols: number[];
}

export interface SymbolSurvey {
  groups: SymbolGroup[];
  demangle: Demangle;
}

const MANGLED = /^__?(Z[A-Z\da-z]|R[CMXYNI])/;
/** A library with this many names that explode is not worth more tries. */
const DEMANGLER_STRIKES = 3;

let demangler: Promise<(name: string) => string | undefined> | undefined;
const surveys = new WeakMap<Library, SymbolSurvey>();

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

/** Groups a library's symbols by kind, and has the demangler at hand if any needs it. */
export async function surveySymbols(library: Library, task: Task): Promise<SymbolSurvey> {
  const known = surveys.get(library);
  if (known) return known;
  const byKind = new Map<string, number[]>();
  let anyMangled = false;
  await task.each(library.symbols.length, (index) => {
    const { kind, name } = library.symbols.at(index)!;
    addTo(byKind, kind, index);
    anyMangled ||= isMangled(name);
  });
  const survey = {
    groups: Array.from(byKind, ([kind, symbols]) => ({ kind, symbols })),
    demangle: anyMangled && !library.keywords ? await createDemangle() : (name: string): string => name,
  };
  surveys.set(library, survey);
  return survey;
}

/** The heading of a group, such as "Generic functions". */
export function groupTitle(kind: string): string {
  const plural = /(data|undefined|local|common)$/.test(kind)
    ? kind
    : kind.replace(/y$/, 'ie').replace(/s$/, 'se') + 's';
  return plural[0]!.toUpperCase() + plural.slice(1);
}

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
