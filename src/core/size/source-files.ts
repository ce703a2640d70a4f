// Looks up the source file of each symbol among an object's pieces, in the object's debug information.
import type { Task } from '../base/task';
import type { DebugNotes } from '../debug/notes';
import type { NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import type { SizePiece } from './piece';

export async function addSourceFiles(
  pieces: readonly SizePiece[],
  file: NestedFile,
  notes: DebugNotes,
  task: Task,
): Promise<void> {
  const object = objectOf(file.library);
  const info = await object?.debugInfo?.(task.part(0, 0.5));
  const quietTask = task.withoutProgress();
  for (const [index, piece] of info ? pieces.entries() : []) {
    if (piece.symbol === undefined) continue;
    if (task.due) await task.pause(0.5 + index / pieces.length / 2);
    const definition = await info!.definitionOf(object!.symbols.at(piece.symbol)!, quietTask);
    piece.sourceFile = definition?.source?.file;
  }
  notes.add(file, info);
}
