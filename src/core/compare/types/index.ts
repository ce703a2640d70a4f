// Compares the signatures of two builds' exports, and the types that those reach, from their debug information.
import type { Task } from '../../base/task';
import type { NestedFile } from '../../decode/nested-files';
import { objectOf } from '../../model/contents';
import type { ObjectSymbol } from '../../model/object';
import type { Findings, Side } from '../change';

export class TypeComparison {
  /** Takes an object that differs. Gives true if its debug information has types. */
  async add(_side: Side, file: NestedFile, _exported: readonly ObjectSymbol[], task: Task): Promise<boolean> {
    const info = await objectOf(file.library)?.debugInfo?.(task);
    return info !== undefined && (await info.definitions(task)).some(({ type }) => type !== undefined);
  }

  finish(_unchangedObjects: () => AsyncIterable<NestedFile>, _task: Task): Promise<Findings> {
    return Promise.resolve({ changes: [], notes: ['Signatures and layouts were not compared.'] });
  }
}
