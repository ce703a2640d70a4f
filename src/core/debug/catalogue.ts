// The types of a whole library, each distinct definition once, with the members that have it. Members are read one at a
// time, and only plain descriptions are kept of them.
import type { Task } from '../base/task';
import { compareText } from '../base/text';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { innermostFiles, outermostDiagnostic } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import { isError, type Diagnostic } from '../model/diagnostic';
import type { Library } from '../model/library';
import { findConflicts, type TypeConflict } from './conflicts';
import { DebugNotes } from './notes';
import { TypeCollector, type CatalogueEntry } from './type-collector';

export type { ConflictSide, TypeConflict } from './conflicts';
export type { CatalogueEntry, TypeOwner } from './type-collector';

/** `typedef struct Sprite Sprite` adds nothing to a list that has the structure. */
function withoutEchoes(namesakes: readonly CatalogueEntry[]): readonly CatalogueEntry[] {
  const bodies = namesakes.filter(({ kind }) => kind !== 'typedef');
  if (bodies.length === 0) return namesakes;
  const isEcho = ({ name, target }: CatalogueEntry): boolean => {
    const mention = target?.mentions[0];
    return mention?.name === name && mention.end === target!.text.length;
  };
  return [...bodies, ...namesakes.filter((entry) => entry.kind === 'typedef' && !isEcho(entry))];
}

export class TypeCatalogue {
  private constructor(
    /** In order of name. Different definitions of one name follow each other. */
    readonly entries: readonly CatalogueEntry[],
    readonly conflicts: readonly TypeConflict[],
    /** Sentences on what was not read, such as the members without debug information. They are escaped. */
    readonly hasDebugInfo: boolean,
    readonly notes: readonly string[],
    /** The damage that was met in members and in debug information, at the library's offsets. */
    readonly diagnostics: readonly Diagnostic[],
    private readonly byName: ReadonlyMap<string, readonly CatalogueEntry[]>,
  ) {}

  static async of(library: Library, decoder: Decoder, task: Task): Promise<TypeCatalogue> {
    const quietTask = task.withoutProgress();
    const walk = new MemberWalk(library, decoder, quietTask);
    const collector = new TypeCollector();
    const notes = new DebugNotes();
    for await (const file of innermostFiles(library, walk)) {
      if (task.due) await task.pause((file.path[0]?.position ?? 0) / Math.max(1, library.members.length));
      const info = await objectOf(file.library)?.debugInfo?.(quietTask);
      if (info) await collector.add(file, info, quietTask);
      notes.add(file, info);
      const errors = file.path.length > 0 && !walk.refusal ? file.library.diagnostics.filter(isError) : [];
      for (const error of errors) notes.diagnostics.add(outermostDiagnostic(file, error));
    }
    notes.isCutShort = collector.allowance.wasExceeded;
    if (walk.refusal) notes.diagnostics.add(walk.refusal);

    const { byName } = collector;
    const conflicts = await findConflicts(byName, library, new MemberWalk(library, decoder, quietTask));
    const names = [...byName.keys()];
    const order = await quietTask.sortedIndexes(names.length, (a, b) => compareText(names[a]!, names[b]!));
    const entries = Array.from(order).flatMap((index) => withoutEchoes(byName.get(names[index]!)!));
    return new TypeCatalogue(
      entries,
      conflicts,
      notes.described > 0,
      notes.sentences(),
      notes.diagnostics.toArray(),
      byName,
    );
  }

  /** The definitions of a name, such as that of a `Mention`. Records and enumerations come before typedefs. */
  named(name: string): readonly CatalogueEntry[] {
    return withoutEchoes(this.byName.get(name) ?? []);
  }
}
