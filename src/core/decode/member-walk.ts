// Opens the members of a library under a budget. Members may overlap, so without one a small file could demand
// endless work.
import type { Task } from '../base/task';
import { hex } from '../base/text';
import { commonFaults, diagnose, type Diagnostic } from '../model/diagnostic';
import { memberSource, type Library } from '../model/library';
import { limits } from '../model/limits';
import type { Member } from '../model/member';
import type { Decoder } from './decoder';

/** Even an empty member costs this many bytes, so that the budget also bounds the number of members. */
const SMALLEST_CHARGE = 16;

/** One pass through a library's members, at any depth. All of them share the limits on reading and decompressing. */
export class MemberWalk {
  /** The error to report once the budget is spent. Loops over members stop when it is set. */
  refusal?: Diagnostic;
  /** Once a member is open, its place in the library stands for the progress, whatever the steps within it report. */
  readonly task: Task;
  private progress?: number;
  private spent = 0;
  private decompressed: number;

  constructor(
    private readonly root: Library,
    readonly decoder: Decoder,
    task: Task,
  ) {
    this.task = task.reportingTo((fraction) => task.report(this.progress ?? fraction));
    this.decompressed = root.decompressedBytes;
  }

  /** Charges a member's size to the budget, and says whether the budget still covers it. */
  withinBudget(library: Library, member: Member): boolean {
    this.spent += Math.max(SMALLEST_CHARGE, memberSource(library, member).size);
    const budget = limits.freeBytes + limits.walkFactor * (this.root.source.size + this.decompressed);
    if (this.spent <= budget) return true;
    const message = `The members overlap so much that they add up to more than ${limits.walkFactor} times the file. Those from the one at ${hex(member.offset)} on were not read.`;
    this.refusal ??= diagnose(commonFaults.limit, 0, 1, message);
    return false;
  }

  /** Decodes a member. Past the budget, the result is an empty model that carries the refusal. */
  async open(library: Library, member: Member): Promise<Library> {
    if (library === this.root) this.progress = Math.min(1, member.offset / library.source.size);
    if (this.task.due) await this.task.pause(this.progress);
    if (!this.withinBudget(library, member)) return this.decoder.unavailable({ ...this.refusal!, length: 0 });
    const inner = await this.decoder.openMember(library, member, this.task, this.decompressed);
    this.decompressed = inner.decompressedBytes;
    return inner;
  }
}
