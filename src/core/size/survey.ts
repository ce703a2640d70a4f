// Builds the tree of sizes of a library file by file. The work can be left and taken up again by any caller, and the
// tree can be looked at on the way.
import { Cancelled, Task } from '../base/task';
import { DebugNotes } from '../debug/notes';
import type { Decoder } from '../decode/decoder';
import { MemberWalk } from '../decode/member-walk';
import { readableNamesOf, type ReadableNames } from '../demangle/readable-names';
import { contentsAs } from '../model/contents';
import type { Library } from '../model/library';
import { piecesByFile, type FilePieces } from './file-walk';
import { groupBySection, groupBySource, groupBySymbol, type AddPiece } from './groupings';
import { SizePart } from './part';
import { ReadAhead } from './read-ahead';

export type SurveyGrouping = 'section' | 'symbol' | 'source';

export class SizeSurvey {
  whole = new SizePart('');
  isComplete = false;
  /** Goes up whenever the tree changes. */
  revision = 0;
  private steps = this.build();
  private runningStep?: Promise<void>;
  private lastTurn: Promise<unknown> = Promise.resolve();
  /** The tasks of the callers that wait for the work, and hear of its progress. */
  private readonly waiting = new Set<Task>();

  /** `members` limits the survey to the members at those positions. */
  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
    private readonly grouping: SurveyGrouping,
    private readonly members?: ReadonlySet<number>,
  ) {}

  /** Works until the tree is complete. If `task` is cancelled, the work stops after the file that it is at. */
  async complete(task: Task): Promise<SizePart> {
    this.waiting.add(task);
    try {
      while (!this.isComplete) await task.race((this.runningStep ??= this.step()));
    } finally {
      this.waiting.delete(task);
    }
    return this.whole;
  }

  /** Works until the tree is complete, or until `performance.now()` has reached `deadline`. */
  async workUntil(deadline: number, task: Task): Promise<void> {
    const timeLeft = deadline - performance.now();
    if (this.isComplete || timeLeft <= 0) return;
    const timeUp = new AbortController();
    const timer = setTimeout(() => timeUp.abort(), timeLeft);
    try {
      await task.race(this.complete(new Task(timeUp.signal)));
    } catch (failure) {
      if (!(failure instanceof Cancelled && timeUp.signal.aborted)) throw failure;
    } finally {
      clearTimeout(timer);
      timeUp.abort();
    }
  }

  /** Runs `use` while nothing else reads or changes the tree. */
  inTurn<T>(use: () => Promise<T>): Promise<T> {
    const result = this.lastTurn.then(use);
    this.lastTurn = result.catch(() => undefined);
    return result;
  }

  /** After a failure the next step starts afresh, so that the remains are never taken for the whole. */
  private async step(): Promise<void> {
    try {
      this.isComplete = (await this.steps.next()).done === true;
    } catch (failure) {
      this.steps = this.build();
      throw failure;
    } finally {
      this.runningStep = undefined;
    }
  }

  private adderOf(names: ReadableNames | undefined): AddPiece {
    if (!names) return groupBySection(this.whole);
    if (this.grouping === 'source') return groupBySource(this.whole, names.of);
    return groupBySymbol(this.whole, names.of, contentsAs(this.library, 'archive')?.namespace);
  }

  /** Yields after each file. Its tasks are never cancelled, since that would leave a file half counted. */
  private async *build(): AsyncGenerator<void> {
    const { library, members } = this;
    this.whole = new SizePart('');
    this.revision++;
    if (this.grouping === 'source') this.whole.debugNotes = new DebugNotes();
    const quietTask = new Task();
    const task = quietTask.reportingTo((fraction) =>
      this.waiting.forEach((caller) => caller.report(fraction)),
    );
    const names = this.grouping === 'section' ? undefined : await readableNamesOf(library);
    const add = this.adderOf(names);
    const addFile = ({ owner, pieces }: FilePieces, addingTask: Task): Promise<void> =>
      this.inTurn(async () => {
        await addingTask.each(pieces.length, (index) => add(pieces[index]!, owner));
        this.revision++;
      });
    const walk = new MemberWalk(library, this.decoder, quietTask);
    const pass = {
      finest: names ? 'symbol' : 'section',
      walk,
      members,
      debugNotes: this.whole.debugNotes,
    } as const;
    // A lone object is read first and added afterwards, whereas the members of a library take turns at both.
    const readingShare = library.members.length > 0 ? 1 : 0.5;
    const queue = new ReadAhead(names);
    for await (const file of piecesByFile({ library, path: [] }, pass, task.part(0, readingShare))) {
      queue.push(file);
      while (queue.isTooLong) await addFile(queue.shift()!, quietTask);
      yield;
    }
    for (let file = queue.shift(); file; file = queue.shift())
      await addFile(file, task.part(readingShare, 1));
  }
}
