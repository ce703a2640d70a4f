// Reads all the debug information of a library's objects, to find damage in it, and types that members disagree about.
import type { Task } from '../base/task';
import { findConflicts } from '../debug/conflicts';
import { conflictWarning } from '../debug/faults';
import { TypeCollector } from '../debug/type-collector';
import { MemberWalk } from '../decode/member-walk';
import type { NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import { DiagnosticList, type Diagnostic } from '../model/diagnostic';
import type { Library } from '../model/library';

/** The warnings of damage in an object's own debug information. A reader finds damage only in what it is asked for. */
export async function debugInfoDamage(library: Library, task: Task): Promise<Diagnostic[]> {
  const info = await objectOf(library)?.debugInfo?.(task);
  if (!info) return [];
  await info.definitions(task);
  await info.types(task);
  await info.lines(undefined, task);
  return info.diagnostics.toArray();
}

export class TypeConflictCheck {
  private readonly collector = new TypeCollector({ onlyComparable: true });

  constructor(
    private readonly library: Library,
    private readonly walk: MemberWalk,
  ) {}

  async add(file: NestedFile): Promise<void> {
    const info = await objectOf(file.library)?.debugInfo?.(this.walk.task);
    if (info) await this.collector.add(file, info, this.walk.task);
  }

  async diagnostics(): Promise<Diagnostic[]> {
    const secondWalk = new MemberWalk(this.library, this.walk.decoder, this.walk.task);
    const found = new DiagnosticList();
    for (const conflict of await findConflicts(this.collector.byName, this.library, secondWalk))
      found.add(conflictWarning(conflict));
    return found.toArray();
  }
}
