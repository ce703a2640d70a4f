// The result of comparing two builds of a library: a verdict, and the changes on which it rests.
import type { MemberStep } from '../decode/nested-files';

/** "unknown" is for files that are damaged or cannot be read, and in which no breaking change was seen. */
export type UpdateVerdict = 'identical' | 'equivalent' | 'compatible' | 'breaking' | 'unknown';

/** "types" means that there were declarations, or debug information on both sides. */
export type ComparisonDepth = 'symbols' | 'types';

export type Side = 'before' | 'after';

/** The old and the new version of something. */
export type Versions<T> = Record<Side, T>;

export const SIDES: readonly Side[] = ['before', 'after'];

/** One version of what changed. */
export interface ChangedVersion {
  /** Its declaration, layout or value. There are no lines where the message says all. */
  lines: string[];
  /** The steps from the compared file to the member that has it. */
  path: MemberStep[];
  /** The stored name of the function whose code shows the change. */
  codeSymbol?: string;
}

/** No text of a change is escaped, so a view passes each through `visible`. */
export interface Change {
  change: 'added' | 'removed' | 'changed';
  /** A singular noun, such as "function", "variable", "string", "type" or "member". */
  kind: string;
  /** The name as source code spells it. */
  name: string;
  breaking: boolean;
  /** Sentences on what happened and, if that is not plain, on why it breaks or does not. */
  message: string;
  before?: ChangedVersion;
  after?: ChangedVersion;
  /** For a type: the exported functions and variables that reach it. */
  reachedBy?: string[];
}

/** A difference that comes from the circumstances of a build, and that no user of the library can notice. */
export interface IncidentalDifference {
  /** A noun phrase, such as "time stamps". */
  subject: string;
  /** A sentence with the first place that differs, and both its values. */
  example?: string;
  /** A sentence with the option that makes the builds agree. */
  remedy?: string;
}

/** What one part of a comparison found. */
export interface Findings {
  changes: Change[];
  /** Sentences on what could not be compared, and why. */
  notes: string[];
}

export interface UpdateReport extends Findings {
  verdict: UpdateVerdict;
  depth: ComparisonDepth;
  /** Sentences that give the reasons for the verdict, and say how deep the comparison could look. */
  reasons: string[];
  /** The breaking ones come first. */
  changes: Change[];
  incidental: IncidentalDifference[];
}

export function mapVersions<T, U>(versions: Versions<T>, change: (version: T, side: Side) => U): Versions<U> {
  return { before: change(versions.before, 'before'), after: change(versions.after, 'after') };
}

/** Like `mapVersions`, for work that is done for one side and then for the other. */
export async function awaitVersions<T, U>(
  versions: Versions<T>,
  change: (version: T, side: Side) => Promise<U>,
): Promise<Versions<U>> {
  return { before: await change(versions.before, 'before'), after: await change(versions.after, 'after') };
}

/** The word for something that has the given versions. */
export function changeWord({ before, after }: Partial<Versions<unknown>>): Change['change'] {
  if (before === undefined) return 'added';
  return after === undefined ? 'removed' : 'changed';
}
