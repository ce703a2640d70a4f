// What the parts of the ASD reader share while they read one object: its bytes, its warnings and its allowance.
import { grouped, hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { diagnose, DiagnosticList, type Fault } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import { asdFaults } from './faults';

export class AsdContext {
  readonly diagnostics = new DiagnosticList();
  /** A question that was cancelled reads the same bytes again when it is repeated, and must not warn twice. */
  private readonly reported = new Set<string>();

  constructor(readonly file: InputFile) {}

  report(fault: Fault, { offset, size }: ByteRange, message: string): void {
    const key = `${fault.code} ${offset}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    const start = Math.max(0, Math.min(offset, this.file.size - 1));
    this.diagnostics.add(diagnose(fault, start, this.file.available(start, Math.max(1, size)), message));
  }

  /** Runs `read` on a range. If the bytes are malformed, it warns and gives undefined. */
  read<T>({ offset, size }: ByteRange, read: (cursor: Cursor) => T): T | undefined {
    try {
      return read(this.file.cursor(offset, size));
    } catch (failure) {
      if (!(failure instanceof Malformed)) throw failure;
      const range = { offset: failure.offset, size: failure.length };
      this.report(failure.fault ?? asdFaults.cut, range, failure.message);
      return undefined;
    }
  }

  /** Whether a list that has `count` entries may take the one at `offset` too. If not, it warns. */
  hasRoom(count: number, what: string, offset: number): boolean {
    if (count < limits.entries) return true;
    const message = `Libscope reads up to ${grouped(limits.entries)} ${what}; found more at ${hex(offset)}.`;
    this.report(asdFaults.limit, { offset, size: 1 }, message);
    return false;
  }
}
