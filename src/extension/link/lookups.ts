// Notices when the file system would answer a link check differently, as when a missing input has been built or a
// response file has changed. The files that the check holds open are followed by `libraries`.
import * as vscode from 'vscode';
import { logFailure } from '../common/messages';

const POLL_MS = 1500;
const POLLED_AT_ONCE = 300;

interface Lookup {
  answer: string | undefined;
  repeat(): Promise<string | undefined>;
}

/**
 * Most of the paths that a linker tries do not exist, and neither do many of their folders, so there is nothing to
 * watch. Local lookups are repeated in turns. Any others are slow, and are repeated only after a change in the
 * workspace.
 */
export class Lookups implements vscode.Disposable {
  private readonly lookups = new Map<string, Lookup>();
  private watcher?: vscode.Disposable;
  private timer?: ReturnType<typeof setTimeout>;
  /** The lookups that are still to be repeated in this round. */
  private pending: Lookup[] = [];
  private isDue = false;
  private isDisposed = false;

  constructor(private readonly onChange: () => void) {}

  remember(key: string, lookup: Lookup): void {
    if (!this.lookups.has(key)) this.lookups.set(key, lookup);
  }

  follow({ isLocal }: { isLocal: boolean }): void {
    if (!isLocal) {
      const watcher = vscode.workspace.createFileSystemWatcher('**/*');
      const events = [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete];
      this.watcher = vscode.Disposable.from(
        watcher,
        ...events.map((event) => event(() => (this.isDue = true))),
      );
    }
    this.isDue = true;
    this.pollSoon();
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.timer);
    this.watcher?.dispose();
  }

  private pollSoon(): void {
    if (!this.isDisposed) this.timer = setTimeout(() => void this.poll().catch(logFailure), POLL_MS);
  }

  private async poll(): Promise<void> {
    if (this.pending.length === 0 && this.isDue) {
      this.pending = [...this.lookups.values()];
      this.isDue = !this.watcher;
    }
    for (const lookup of this.pending.splice(0, POLLED_AT_ONCE)) {
      const hasChanged = (await lookup.repeat()) !== lookup.answer;
      if (this.isDisposed) return;
      if (hasChanged) return this.onChange();
    }
    this.pollSoon();
  }
}
