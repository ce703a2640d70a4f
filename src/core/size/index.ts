// Measures what takes the space in a file, grouped by member, section, symbol or source file.
//
// `pieces.ts` cuts one file into pieces so that each byte is counted once. `survey.ts` goes through nested members, and
// adds their pieces up into a tree of `SizePart`s. The grouping by member opens no member, and is made here.
import type { Task } from '../base/task';
import type { Decoder } from '../decode/decoder';
import { outermostRange, type NestedFile } from '../decode/nested-files';
import type { Library } from '../model/library';
import { memberLabel } from '../model/member';
import { isDivisible } from './file-walk';
import { locationOf } from './groupings';
import { SizePart, type SizeLocation } from './part';
import { divideBySection } from './pieces';
import { SizeSurvey, type SurveyGrouping } from './survey';

export { finestParts, SizePart, type SizeLocation } from './part';

export type SizeGrouping = 'member' | SurveyGrouping;

/** Measures one library, in any of the groupings. */
export class SizeMeasure {
  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
  ) {}

  /** Builds the tree of sizes. `members` limits any grouping but that by member to the members at those positions. */
  by(grouping: SizeGrouping, task: Task, members?: ReadonlySet<number>): Promise<SizePart> {
    if (grouping === 'member') return this.byMember({ library: this.library, path: [] }, task);
    return this.survey(grouping, members).complete(task);
  }

  /** Gives a tree that is still empty, for a caller that wants to see it grow. */
  survey(grouping: SurveyGrouping, members?: ReadonlySet<number>): SizeSurvey {
    return new SizeSurvey(this.library, this.decoder, grouping, members);
  }

  private async byMember(owner: NestedFile, task: Task): Promise<SizePart> {
    const { library, path } = owner;
    const whole = new SizePart('');
    const { memberSizes, pieces } = await divideBySection(library, task.part(0, 0.5));
    await task.withoutProgress().each(pieces.length, (index) => {
      const piece = pieces[index]!;
      whole.add(piece);
      whole.part(piece.name).add(piece, locationOf(owner, piece));
    });
    await task.part(0.5, 1).each(memberSizes.length, (position) => {
      const member = library.members.at(position)!;
      const share = { size: memberSizes[position]!, memorySize: 0 };
      const name = memberLabel(member);
      const location: SizeLocation =
        path.length === 0
          ? { kind: 'member', member: position }
          : { kind: 'bytes', ...outermostRange(owner, { offset: member.offset, size: share.size }) };
      // The slash sets members apart from other pieces. Only a repeated name has the position in its key.
      const key = whole.has(`/${name}`) ? `${position}/${name}` : `/${name}`;
      whole.add(share);
      const part = whole.part(name, key).add(share, location);
      part.contents = {
        isDivisible: () => isDivisible(this.decoder.registry.memberKind(library, member), member, share.size),
        divide: async (laterTask) => {
          const inner = await this.decoder.openMember(library, member, laterTask);
          return this.byMember({ library: inner, path: [...path, { library, member, position }] }, laterTask);
        },
      };
    });
    return whole;
  }
}
