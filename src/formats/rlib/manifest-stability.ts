// Judges a change of stability in LCCC's manifest, by whether each use that was allowed is still allowed.
import { breaks, harmless, NOT_JUDGED, type Aspect, type Consequence } from '../../core/model/interface';
import { EDITIONS, STABILITY_TAGS } from './manifest-names';
import type { Stability } from './manifest-records';

/** Each feature is tried against each value, and no sound crate has nearly this many. */
const MAX_JUDGED_VALUES = 64;

/** Code can refer to an item, call it in a constant, and call it without `unsafe`. */
type Use = 'plain' | 'const' | 'safe';

/** Which use each tag governs, and when it allows that use. */
const GRANTS: Record<string, [Use, 'always' | 'with feature' | 'from edition' | 'before edition']> = {
  Stable: ['plain', 'always'],
  Unstable: ['plain', 'with feature'],
  StableInEdition: ['plain', 'from edition'],
  RemovedInEdition: ['plain', 'before edition'],
  ConstStable: ['const', 'always'],
  ConstUnstable: ['const', 'with feature'],
  ConstStableInEdition: ['const', 'from edition'],
  ConstRemovedInEdition: ['const', 'before edition'],
  SafeStable: ['safe', 'always'],
  SafeUnstable: ['safe', 'with feature'],
  SafeInEdition: ['safe', 'from edition'],
  UnsafeInEdition: ['safe', 'before edition'],
};

/** Whether code of an edition, which enables at most one feature, may make a use. */
function allows(stabilities: Stability[], use: Use, edition: string, feature?: string): boolean {
  const verdicts = stabilities.flatMap(({ tag, condition = '' }) => {
    const [governed, when] = GRANTS[STABILITY_TAGS[tag]!]!;
    if (governed !== use) return [];
    // The names of the editions sort in the order of their age.
    if (when === 'from edition') return edition >= condition;
    if (when === 'before edition') return edition < condition;
    return when === 'always' || feature === condition;
  });
  return verdicts.length > 0 ? verdicts.every(Boolean) : use === 'plain';
}

function judge(before: Stability[], after: Stability[]): Consequence {
  if (before.length > MAX_JUDGED_VALUES) return NOT_JUDGED;
  if ([...before, ...after].some(({ tag }) => !GRANTS[STABILITY_TAGS[tag] ?? ''])) return NOT_JUDGED;
  const features = [undefined, ...new Set(before.map(({ condition }) => condition))];
  const isLost = (use: Use): boolean =>
    Object.values(EDITIONS).some((edition) =>
      features.some(
        (feature) => allows(before, use, edition, feature) && !allows(after, use, edition, feature),
      ),
    );
  if (isLost('plain')) return breaks('Code that could use it now needs another feature or edition.');
  if (isLost('const')) return breaks('Code that calls it in a constant may no longer do so.');
  if (isLost('safe')) return breaks('Code that calls it outside an unsafe block may no longer do so.');
  return harmless('Whatever could use it still can.');
}

export function stabilityAspect(stabilities: Stability[]): Aspect {
  const sorted = [...stabilities].sort((a, b) => a.tag - b.tag);
  return {
    subject: 'stability',
    value: sorted.map(({ text }) => text).join('; ') || 'none',
    canonical: JSON.stringify(sorted),
    whenChanged: (before) => judge(JSON.parse(before) as Stability[], sorted),
  };
}
