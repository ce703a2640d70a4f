// Counts the values that the members of a library have for each build fact.
import { items } from '../base/sequence';
import { available, type ByteRange } from '../bytes/source';
import type { MemberWalk } from '../decode/member-walk';
import { BUILD_FACT_LABELS, type BuildFact, type BuildFactKey } from '../model/build';
import { objectOf } from '../model/contents';
import { isError } from '../model/diagnostic';
import { rangeInParent, type Library } from '../model/library';
import { memberLabel, type Member } from '../model/member';

/** No more values than this are kept for one fact, and no more objects for one value. */
const MAX_VARIANTS = 32;
const MAX_WITNESSES = 20;

const KEYS = Object.keys(BUILD_FACT_LABELS) as BuildFactKey[];

/** An object that shows a value. */
export interface Witness {
  /** The names of the members that lead to the object, joined by slashes. It is absent for the file itself. */
  path?: string;
  /** The bytes that show the value, at the offsets of the file that the profile is of. */
  evidence: ByteRange;
  reason: string;
}

/** One value of a fact, and the objects that have it. */
export interface FactVariant {
  /** The fact as the first of those objects has it. */
  fact: BuildFact;
  count: number;
  /** The first few of the objects. */
  witnesses: Witness[];
}

export interface ProfileFact {
  key: BuildFactKey;
  /** The commonest comes first. */
  variants: FactVariant[];
  /** Whether the variants have one value in JSON. They may still differ in what their text adds. */
  isAgreed: boolean;
}

export interface BuildProfile {
  facts: ProfileFact[];
  /** How many objects the file is or holds, not counting empty members. */
  objectCount: number;
  /** Whether the file or one of its members is damaged, or was not read. */
  isPartial: boolean;
}

export function factText({ text, value }: BuildFact): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return text ?? value;
}

/** Whether an object adds nothing to a program, as one that only wraps a compiler's metadata does. */
function isEmptyObject(library: Library): boolean {
  const object = objectOf(library);
  if (!object) return false;
  for (const { memorySize } of items(object.sections)) if (memorySize > 0) return false;
  return object.linkTimeCode?.() === undefined;
}

/** A damaged file may place its evidence past its end. */
function clipped({ offset, size }: ByteRange, fileSize: number): ByteRange {
  return { offset: Math.min(offset, fileSize), size: available(fileSize, offset, size) };
}

/** Leaves out the variants that say less than another one, and agree with it. */
function withoutVague(variants: FactVariant[]): FactVariant[] {
  const yieldsTo = ({ value, alsoFits }: BuildFact, other: BuildFact): boolean =>
    alsoFits !== undefined &&
    !other.alsoFits &&
    (other.value === value || alsoFits.includes(String(other.value)));
  return variants.filter(({ fact }) => !variants.some((other) => yieldsTo(fact, other.fact)));
}

/** The caller adds each member with its own profile, and then finishes the tally. */
export class BuildTally {
  /** The variants of each fact, by their text. */
  private readonly variants = new Map<BuildFactKey, Map<string, FactVariant>>();
  private isPartial: boolean;
  private objectCount: number;

  constructor(private readonly library: Library) {
    this.isPartial = library.diagnostics.some(isError);
    this.objectCount = objectOf(library) ? 1 : 0;
  }

  add(member: Member, inner: Library, { facts, objectCount, isPartial }: BuildProfile): void {
    this.isPartial ||= isPartial;
    if (facts.length === 0) return;
    // An empty object has no debug information however it was compiled, so that does not count against the others.
    const isEmpty = isEmptyObject(inner);
    if (!isEmpty) this.objectCount += objectCount;
    for (const { variants } of facts) {
      for (const { fact, count, witnesses } of variants) {
        const variant =
          isEmpty && (fact.isFromAbsence || fact.needsEveryObject) ? undefined : this.variantFor(fact);
        if (!variant) continue;
        variant.count += count;
        for (const { path, evidence, reason } of witnesses) {
          if (variant.witnesses.length === MAX_WITNESSES) break;
          variant.witnesses.push({
            path: path === undefined ? memberLabel(member) : `${memberLabel(member)}/${path}`,
            evidence: rangeInParent(member, inner, evidence),
            reason,
          });
        }
      }
    }
  }

  /** Adds the file's own facts, most of which yield to those of its members, and gives the result. */
  async finish({ task, refusal }: MemberWalk): Promise<BuildProfile> {
    const isPartial = this.isPartial || refusal !== undefined;
    const own = (await this.library.buildFacts?.(task)) ?? [];
    const facts: ProfileFact[] = [];
    for (const key of KEYS) {
      const variants = this.variantsOf(key, own);
      const first = variants[0]?.fact;
      if (!first || (isPartial && variants.every(({ fact }) => fact.isFromAbsence))) continue;
      const counted = variants.reduce((sum, { count }) => sum + count, 0);
      if (counted < this.objectCount && variants.every(({ fact }) => fact.needsEveryObject)) continue;
      facts.push({ key, variants, isAgreed: variants.every(({ fact }) => fact.value === first.value) });
    }
    return { facts, objectCount: this.objectCount, isPartial };
  }

  private variantsOf(key: BuildFactKey, own: (BuildFact | undefined)[]): FactVariant[] {
    const ofMembers = this.variants.get(key);
    const fact = own.find((candidate) => candidate?.key === key);
    if (ofMembers && !fact?.overridesMembers)
      return withoutVague([...ofMembers.values()]).sort((a, b) => b.count - a.count);
    if (!fact) return [];
    const evidence = clipped(fact.evidence, this.library.source.size);
    return [{ fact, count: 1, witnesses: [{ evidence, reason: fact.reason }] }];
  }

  private variantFor(fact: BuildFact): FactVariant | undefined {
    let byText = this.variants.get(fact.key);
    if (!byText) this.variants.set(fact.key, (byText = new Map<string, FactVariant>()));
    const text = factText(fact);
    if (!byText.has(text) && byText.size < MAX_VARIANTS)
      // A member's property is not one of the library.
      byText.set(text, { fact: { ...fact, restates: undefined }, count: 0, witnesses: [] });
    return byText.get(text);
  }
}
