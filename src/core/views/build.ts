// Presents how a file was built, for the editor's overview and as lines of a listing.
import type { Task } from '../base/task';
import { counted, someOf, visible } from '../base/text';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { buildProfileOf } from '../facts';
import { factText, type FactVariant, type ProfileFact } from '../facts/tally';
import { BUILD_FACT_LABELS, type BuildFactKey } from '../model/build';
import { propertyOf, type Library } from '../model/library';
import { displayText } from './display-text';
import type { BuildFactRow, BuildValue } from './types';

/** A listing names this many of the objects that have an uncommon value. */
const NAMED_OBJECTS = 3;

const cache = new WeakMap<Library, BuildFactRow[]>();

function valueOf({ fact, count, witnesses }: FactVariant): BuildValue {
  return {
    text: displayText(factText(fact)),
    count,
    witnesses: witnesses.map(({ path, evidence, reason }) => ({
      name: path === undefined ? undefined : displayText(path),
      reason: visible(reason),
      ...evidence,
    })),
  };
}

function rowOf({ key, variants }: ProfileFact, library: Library): BuildFactRow {
  const isProperty = variants.some(({ fact }) => fact.value === propertyOf(library, key));
  return {
    label: BUILD_FACT_LABELS[key],
    values: variants.map(valueOf),
    restates: isProperty ? key : variants[0]!.fact.restates,
  };
}

/** This decodes every member, so a view should not wait for it before its first paint. */
export async function buildRows(library: Library, decoder: Decoder, task: Task): Promise<BuildFactRow[]> {
  let rows = cache.get(library);
  if (!rows) {
    const { facts } = await buildProfileOf(library, new MemberWalk(library, decoder, task));
    const valueFor = (wanted: BuildFactKey): unknown =>
      facts.find(({ key }) => key === wanted)?.variants[0]!.fact.value;
    const isCompilerRequired = valueFor('compiler') === valueFor('requiredCompiler');
    rows = facts
      .filter(({ key }) => key !== 'compiler' || !isCompilerRequired)
      .map((fact) => rowOf(fact, library));
    cache.set(library, rows);
  }
  return rows;
}

/** Gives the one value of a fact or, where members differ, the commonest and then a line for each other. */
export function buildRowLines({ label, values }: BuildFactRow): string[] {
  const [commonest, ...others] = values;
  if (others.length === 0) return [`${label}: ${commonest!.text}`];
  const oddOnes = others.map(({ text, count, witnesses }) => {
    const names = witnesses.map(({ name }) => name!);
    return `  but ${text} in ${someOf(names, NAMED_OBJECTS, count)}`;
  });
  return [`${label}: ${commonest!.text} in ${counted(commonest!.count, 'object')}`, ...oddOnes];
}
