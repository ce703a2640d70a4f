import { quote } from '../base/text';
import type { ByteRange } from '../bytes/source';
import type { Diagnostic } from '../model/diagnostic';
import { rangeInParent, type Library } from '../model/library';
import type { Member } from '../model/member';
import { MemberWalk } from './member-walk';

/** An object in a library, at any depth. */
export interface PlacedObject {
  library: Library;
  /** The members that lead to it, each with the library that it is in. */
  path: { library: Library; member: Member; position: number }[];
}

/** The files in a library that hold no others, or the file itself. `enters` is asked before a member is decoded. */
export async function* leavesOf(
  library: Library,
  walk: MemberWalk,
  enters: (path: PlacedObject['path']) => boolean | Promise<boolean> = () => true,
  path: PlacedObject['path'] = [],
): AsyncGenerator<PlacedObject> {
  if (library.members.length === 0) yield { library, path };
  for (let position = 0; position < library.members.length && !walk.refusal; position++) {
    const member = library.members.at(position)!;
    const further = [...path, { library, member, position }];
    if (await enters(further)) yield* leavesOf(await walk.open(library, member), walk, enters, further);
  }
}

/** Such as "arm64/start.o". */
export function pathName({ path }: Pick<PlacedObject, 'path'>): string {
  return path.map(({ member }) => member.name).join('/');
}

/** Where a range of an object lies in the outermost library. */
export function outermostRange({ library, path }: PlacedObject, range: ByteRange): ByteRange {
  return path.reduceRight(
    (inner, { member }, depth) => rangeInParent(member, path[depth + 1]?.library ?? library, inner),
    range,
  );
}

/** An object's diagnostic as one of the outermost library. */
export function outermostDiagnostic(object: PlacedObject, diagnostic: Diagnostic): Diagnostic {
  if (object.path.length === 0) return diagnostic;
  const { offset, size } = outermostRange(object, { offset: diagnostic.offset, size: diagnostic.length });
  return {
    ...diagnostic,
    offset,
    length: size,
    message: `In ${quote(pathName(object))}: ${diagnostic.message}`,
  };
}
