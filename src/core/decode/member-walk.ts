import type { Task } from '../base/task';
import { hex } from '../base/text';
import { commonFaults, diagnose, type Diagnostic } from '../model/diagnostic';
import { memberSource, type Library } from '../model/library';
import { limits } from '../model/limits';
import type { Member } from '../model/member';
import type { Decoder } from './decoder';

const SMALLEST_CHARGE = 16;

/**
 * One pass through a library's members, at any depth. Members may share bytes, so without a budget a
 * small file could ask for work without end.
 */
export class MemberWalk {
  /** Set once the budget is spent. */
  refusal?: Diagnostic;
  private spent = 0;
  private decompressed: number;

  constructor(
    private readonly root: Library,
    readonly decoder: Decoder,
    readonly task: Task,
  ) {
    this.decompressed = root.decompressedBytes;
  }

  /** Whether the budget covers reading this member. */
  withinBudget(library: Library, member: Member): boolean {
    this.spent += Math.max(SMALLEST_CHARGE, memberSource(library, member).size);
    if (this.spent <= limits.freeBytes + limits.walkFactor * (this.root.source.size + this.decompressed))
      return true;
    const message = `The members overlap so much that they add up to more than ${limits.walkFactor} times the file. Those from the one at ${hex(member.offset)} on were not read.`;
    this.refusal ??= diagnose(commonFaults.limit, 0, 1, message);
    return false;
  }

  async open(library: Library, member: Member): Promise<Library> {
    if (this.task.due) await this.task.pause();
    if (!this.withinBudget(library, member)) return this.decoder.unavailable({ ...this.refusal!, length: 0 });
    const inner = await this.decoder.openMember(library, member, this.task, this.decompressed);
    this.decompressed = inner.decompressedBytes;
    return inner;
  }
}
