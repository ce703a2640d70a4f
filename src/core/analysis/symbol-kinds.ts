import { addTo } from '../base/sequence';
import type { Task } from '../base/task';
import type { Library } from '../model/library';
import { createDemangle, isMangled, type Demangle } from './demangle';

export interface SymbolGroup {
  kind: string;
  /** Positions in the library's symbols. */
  symbols: number[];
}

export interface SymbolSurvey {
  groups: SymbolGroup[];
  demangle: Demangle;
}

const surveys = new WeakMap<Library, SymbolSurvey>();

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
