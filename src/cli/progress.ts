// Shows on a terminal how far a long command has come, in one line that is wiped before anything else is printed.
import type { OutputWriter } from './output';

const SILENT_MS = 1000;
const REDRAW_MS = 100;
const WIPE_LINE = '\r\x1b[K';

export class ProgressLine {
  private nextDraw: number;
  private readonly guarded: OutputWriter[] = [];
  private isShown = false;
  /** Set while the last output has not ended its line, which the progress would overwrite. */
  private isInLine = false;

  constructor(
    private readonly label: string,
    private readonly terminal: OutputWriter,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.nextDraw = now() + SILENT_MS;
  }

  readonly report = (fraction: number): void => {
    if (this.now() < this.nextDraw || this.isInLine) return;
    this.nextDraw = this.now() + REDRAW_MS;
    this.isShown = true;
    for (const writer of this.guarded) writer.flush();
    this.terminal.write(`${WIPE_LINE}${this.label}: ${Math.floor(100 * fraction)}% (Ctrl+C cancels)\r`);
    this.terminal.flush();
  };

  wipe(): void {
    if (!this.isShown) return;
    this.isShown = false;
    this.terminal.write(WIPE_LINE);
    this.terminal.flush();
  }

  /** Gives a writer that wipes the line before it writes. One that does not lead to the terminal need not. */
  guard(writer: OutputWriter): OutputWriter {
    if (!writer.isTerminal) return writer;
    this.guarded.push(writer);
    return {
      isTerminal: true,
      write: (text): void => {
        this.wipe();
        if (text !== '') this.isInLine = !text.endsWith('\n');
        writer.write(text);
      },
      flush: () => writer.flush(),
    };
  }
}
