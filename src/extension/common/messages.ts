import * as vscode from 'vscode';
import { Cancelled, Task } from '../../core/base/task';
import { messageOf, shorten, visible } from '../../core/base/text';
import { SourceError } from '../../core/bytes/source';

/** A failure that the user can understand and act on, as opposed to a bug. */
export class UserError extends Error {}

/** Text from a file, for the places where VS Code would make links of `[a](b)` and icons of `$(a)`. */
export function escapeLabel(text: string, length = 300): string {
  return visible(shorten(text, length)).replace(/([\]$])\(/g, '$1\u200a(');
}

const LATE_PROGRESS_MS = 700;

let channel: vscode.LogOutputChannel | undefined;

export function log(): vscode.LogOutputChannel {
  return (channel ??= vscode.window.createOutputChannel('Libscope', { log: true }));
}

export function disposeLog(): void {
  channel?.dispose();
  channel = undefined;
}

function isExpected(failure: unknown): boolean {
  return [Cancelled, vscode.CancellationError, UserError, SourceError, vscode.FileSystemError].some(
    (kind) => failure instanceof kind,
  );
}

/** For work that nobody is waiting on. */
export function logFailure(failure: unknown): void {
  if (!isExpected(failure)) log().error(failure instanceof Error ? failure : String(failure));
}

export async function showFailure(failure: unknown): Promise<void> {
  if (failure instanceof Cancelled || failure instanceof vscode.CancellationError) return;
  if (isExpected(failure)) return void vscode.window.showErrorMessage(escapeLabel(messageOf(failure), 600));
  logFailure(failure);
  const message = `Libscope failed unexpectedly: ${escapeLabel(messageOf(failure))}. Try again; if it recurs, report it with the details from the log.`;
  if (await vscode.window.showErrorMessage(message, 'Show Log')) log().show();
}

export function taskFor(token: vscode.CancellationToken, onProgress?: (fraction: number) => void): Task {
  const abort = new AbortController();
  if (token.isCancellationRequested) abort.abort();
  token.onCancellationRequested(() => abort.abort());
  return new Task(abort.signal, onProgress);
}

/** Runs work under a notification with a Cancel button. `advance` takes the fraction done. */
export function withProgress<T>(
  title: string,
  work: (task: Task, advance: (fraction: number) => void) => Promise<T>,
): Thenable<T> {
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: escapeLabel(title),
    cancellable: true,
  };
  return vscode.window.withProgress(options, (progress, token) => {
    let reported = 0;
    function advance(fraction: number): void {
      const increment = Math.floor(fraction * 100) - reported;
      if (increment <= 0) return;
      reported += increment;
      progress.report({ increment });
    }
    return work(taskFor(token), advance);
  });
}

/** The same for work that is mostly over at once, so the notification comes only if it is not. */
export async function withLateProgress<T>(
  title: string,
  token: vscode.CancellationToken | undefined,
  work: (task: Task) => Promise<T>,
): Promise<T> {
  const abort = new AbortController();
  let report: ((fraction: number) => void) | undefined;
  token?.onCancellationRequested(() => abort.abort());
  const done = work(new Task(abort.signal, (fraction) => report?.(fraction)));
  const show = (task: Task, advance: (fraction: number) => void): Promise<unknown> => {
    report = advance;
    return task.race(done).catch(() => abort.abort());
  };
  const timer = setTimeout(() => void withProgress(title, show), LATE_PROGRESS_MS);
  try {
    return await done;
  } catch (failure) {
    throw failure instanceof Cancelled ? new vscode.CancellationError() : failure;
  } finally {
    clearTimeout(timer);
  }
}
