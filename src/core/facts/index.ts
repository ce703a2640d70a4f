// Tells how a file was built. Each format reads the facts of its own objects, and this file gathers them over the
// members of a library. `tally.ts` counts on which values the members agree.
import { isDecodable } from '../decode/identity';
import type { MemberWalk } from '../decode/member-walk';
import type { BuildFact } from '../model/build';
import { memberDefect, type Library } from '../model/library';
import { BuildTally, type BuildProfile } from './tally';

/** Reads the facts of a file and of its members at any depth. For a library, this decodes every member. */
export async function buildProfileOf(library: Library, walk: MemberWalk): Promise<BuildProfile> {
  const { task, decoder } = walk;
  const { members } = library;
  const tally = new BuildTally(library);
  for (let position = 0; position < members.length && !walk.refusal; position++) {
    if (task.due) await task.pause(library.depth === 0 ? position / members.length : undefined);
    const member = members.at(position)!;
    if (memberDefect(library, member) || !isDecodable(decoder.registry.memberKind(library, member))) continue;
    const inner = await walk.open(library, member);
    tally.add(member, inner, await buildProfileOf(inner, walk));
  }
  return tally.finish(walk);
}

/** The facts on which all members agree, as JSON. */
export function agreedFacts({ facts }: BuildProfile): Record<string, BuildFact['value']> {
  return Object.fromEntries(
    facts.filter(({ isAgreed }) => isAgreed).map(({ key, variants }) => [key, variants[0]!.fact.value]),
  );
}
