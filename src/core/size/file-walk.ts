// Goes through a library and its members at any depth, and gives the pieces of one file after another.
import type { Task } from '../base/task';
import type { DebugNotes } from '../debug/notes';
import type { ContentKind } from '../decode/identity';
import type { MemberWalk } from '../decode/member-walk';
import type { NestedFile } from '../decode/nested-files';
import type { Member } from '../model/member';
import { totalNameOf, type SizePiece } from './piece';
import { divideBySection, divideBySymbol } from './pieces';
import { addSourceFiles } from './source-files';

export interface FilePieces {
  owner: NestedFile;
  pieces: SizePiece[];
}

/** What stays the same during one pass over the pieces of a library and of all its members. */
export interface PiecePass {
  finest: 'section' | 'symbol';
  walk: MemberWalk;
  /** The positions of the outermost members to include. All are included if this is absent. */
  members?: ReadonlySet<number>;
  /** Present if each symbol's source file is to be looked up. */
  debugNotes?: DebugNotes;
}

/** A member can be divided further if it is in a known format, and no byte of it is missing or counted elsewhere. */
export function isDivisible({ role }: ContentKind, member: Member, size: number): boolean {
  return size === member.size && (role === 'library' || role === 'object' || role === 'checked object');
}

/** Yields the pieces of a file and then those of its members. A member that cannot be divided is one piece. */
export async function* piecesByFile(
  owner: NestedFile,
  pass: PiecePass,
  task: Task,
): AsyncGenerator<FilePieces> {
  const { library, path } = owner;
  const { finest, walk, debugNotes } = pass;
  // The progress through a file that has members is that through their bytes.
  const ownTask = library.members.length > 0 ? walk.task : task;
  const divide = finest === 'symbol' ? divideBySymbol : divideBySection;
  const { memberSizes, pieces } = await divide(library, debugNotes ? ownTask.part(0, 0.2) : ownTask);
  if (debugNotes) await addSourceFiles(pieces, owner, debugNotes, ownTask.part(0.2, 1));
  yield { owner, pieces };
  const bytesInMembers = memberSizes.reduce((sum, size) => sum + size, 0);
  let bytesDone = 0;
  for (const [position, size] of memberSizes.entries()) {
    const memberTask = task.part(bytesDone / bytesInMembers, (bytesDone + size) / bytesInMembers);
    bytesDone += size;
    if (walk.task.due) await walk.task.pause();
    const isLeftOut = path.length === 0 && pass.members?.has(position) === false;
    if (size === 0 || isLeftOut) continue;
    memberTask.report(0);
    const member = library.members.at(position)!;
    const kind = walk.decoder.registry.memberKind(library, member);
    const inner = isDivisible(kind, member, size) ? await walk.open(library, member) : undefined;
    if (inner?.source.size === size) {
      yield* piecesByFile(
        { library: inner, path: [...path, { library, member, position }] },
        pass,
        memberTask,
      );
    } else {
      const name = finest === 'symbol' ? totalNameOf('other') : `[${kind.title}]`;
      const range = { offset: member.offset, size };
      yield { owner, pieces: [{ name, kind: 'other', size, memorySize: 0, range }] };
    }
  }
}
