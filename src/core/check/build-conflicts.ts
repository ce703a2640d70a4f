// Finds the members of a library that a linker would refuse to link together, because of how they were built.
import { counted, quote, shorten, visible } from '../base/text';
import { architectureText } from '../model/architecture';
import type { LinkConstraint, LinkTimeCode } from '../model/build';
import { objectOf } from '../model/contents';
import { commonFaults, diagnose, type Diagnostic } from '../model/diagnostic';
import { rangeInParent, type Library } from '../model/library';
import { memberLabel, type Member } from '../model/member';

/** An object may state any number of settings, so only this many subjects, and values of each, are followed. */
const MAX_SUBJECTS = 256;
const MAX_VALUES = 8;
const MAX_TEXT = 200;

/** The members that share the value of a constraint. The constraint's evidence is at the library's offsets. */
interface Party {
  constraint: LinkConstraint;
  example: Member;
  count: number;
}

/** What intermediate code demands of the other objects of a link. */
function linkTimeConstraints(code: LinkTimeCode | undefined): LinkConstraint[] {
  if (!code) return [];
  const { kind, title = kind, version, evidence } = code;
  const constraints: LinkConstraint[] = [];
  // A linker that cannot read the intermediate code takes the machine code, if there is any.
  if (!code.hasMachineCode) {
    const remedy = 'Compile all of them with one compiler, or without -flto.';
    constraints.push({ subject: 'kind of LTO code', value: title, evidence, remedy });
  }
  if (code.isTiedToMajorVersion && version) {
    constraints.push({
      subject: `version of ${title}'s LTO code`,
      value: `${title} ${version.split('.', 1)[0]}`,
      evidence,
      remedy: `Compile all of them with one version of ${title}, or without -flto.`,
    });
  }
  return constraints;
}

function partyText({ constraint, example, count }: Party): string {
  const name = quote(memberLabel(example));
  const objects = count === 1 ? name : `${counted(count, 'object')}, such as ${name}`;
  return `${visible(shorten(constraint.value, MAX_TEXT))} in ${objects}`;
}

function conflictWarning(minority: Party, majority: Party): Diagnostic {
  const { subject, evidence, remedy } = minority.constraint;
  const difference = `The members differ in the ${visible(shorten(subject, MAX_TEXT))}: ${partyText(minority)}; ${partyText(majority)}.`;
  const message = `${difference} A link that needs both fails. ${visible(shorten(remedy, MAX_TEXT))}`;
  return diagnose(commonFaults.mixedBuilds, evidence.offset, evidence.size, message);
}

export class BuildConflicts {
  /** The parties by their value, for each target and subject. Different targets have a warning of their own. */
  private readonly subjects = new Map<string, Map<string, Party>>();

  async add(member: Member, inner: Library): Promise<void> {
    const object = objectOf(inner);
    if (!object) return;
    const stated = object.linkConstraints ? await object.linkConstraints() : [];
    for (const constraint of [...stated, ...linkTimeConstraints(object.linkTimeCode?.())]) {
      const parties = this.partiesFor(`${architectureText(object.architecture)}\n${constraint.subject}`);
      const party = parties?.get(constraint.value);
      if (party) {
        party.count++;
      } else if (parties && parties.size < MAX_VALUES) {
        const evidence = rangeInParent(member, inner, constraint.evidence);
        parties.set(constraint.value, { constraint: { ...constraint, evidence }, example: member, count: 1 });
      }
    }
  }

  diagnostics(): Diagnostic[] {
    return [...this.subjects.values()].flatMap((parties) => {
      const [majority, ...minorities] = [...parties.values()].sort((a, b) => b.count - a.count);
      return minorities.map((minority) => conflictWarning(minority, majority!));
    });
  }

  private partiesFor(key: string): Map<string, Party> | undefined {
    if (!this.subjects.has(key) && this.subjects.size < MAX_SUBJECTS) this.subjects.set(key, new Map());
    return this.subjects.get(key);
  }
}
