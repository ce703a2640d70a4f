import { Task } from '../base/task';
import type { ByteSource } from '../bytes/source';

/** A folder to extract into. Paths are lists of segments below it. */
export interface Destination {
  /** Whether an ordinary file is there. Throws if a link or the wrong kind of thing is in the way. */
  hasFile(path: readonly string[]): Promise<boolean>;
  /** Writes all of `source` under the final name, or nothing. */
  write(path: readonly string[], source: ByteSource, replace: boolean, task: Task): Promise<void>;
}

/** The destination cannot take any more, so there is no point in trying further members. */
export class DestinationFull extends Error {}

/** A name under which a file stays until it is whole. */
export function temporaryName(): string {
  return `.libscope-${Math.random().toString(36).slice(2)}.tmp`;
}
