// Picks from a comparison the functions whose code can be shown side by side.
import type { ChangedVersion, UpdateReport, Versions } from './change';

export type FunctionVersion = ChangedVersion & { codeSymbol: string };

export interface ChangedFunction extends Versions<FunctionVersion> {
  name: string;
}

function hasCode(version: ChangedVersion | undefined): version is FunctionVersion {
  return version?.codeSymbol !== undefined;
}

/** The functions that both libraries have, but with different code. */
export function changedFunctions({ changes }: UpdateReport): ChangedFunction[] {
  return changes.flatMap(({ name, before, after }) =>
    hasCode(before) && hasCode(after) ? { name, before, after } : [],
  );
}
