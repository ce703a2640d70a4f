// Tells the user of failures and progress, and keeps the log.
import * as vscode from 'vscode';
import { Cancelled, Task } from '../../core/base/task';
import { messageOf } from '../../core/base/text';
import { SourceError } from '../../core/bytes/source';
import { escapeLabel } from './labels';

/** A failure that the user can understand and act on, as opposed to a bug. */
export class UserError extends Error {}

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

/** Handles the failure of background work: a bug is logged, and an expected failure is dropped. */
export function logFailure(failure: unknown): void {
  if (!isExpected(failure)) log().error(failure instanceof Error ? failure : String(failure));
}

/** Handles the failure of work that the user asked for. A cancellation is not shown. */
export async function showFailure(failure: unknown): Promise<void> {
  if (failure instanceof Cancelled || failure instanceof vscode.CancellationError) return;
  if (isExpected(failure)) {
    void vscode.window.showErrorMessage(escapeLabel(messageOf(failure), 600));
    return;
  }
  logFailure(failure);
  const message = `Libscope failed unexpectedly: ${escapeLabel(messageOf(failure))}. Try again; if it recurs, report it with the details from the log.`;
  if (await vscode.window.showErrorMessage(message, 'Show Log')) log().show();
}

/** Makes a task that is cancelled when `token` is. */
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
    let reportedPercent = 0;
    function advance(fraction: number): void {
      const increment = Math.floor(fraction * 100) - reportedPercent;
      if (increment <= 0) return;
      reportedPercent += increment;
      progress.report({ increment });
    }
    return work(taskFor(token), advance);
  });
}

/** Like `withProgress`, for work that is usually quick: the notification appears only if the work takes a while. */
export async function withLateProgress<T>(
  title: string,
  token: vscode.CancellationToken | undefined,
  work: (task: Task, advance: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  const abort = new AbortController();
  let report: ((fraction: number) => void) | undefined;
  token?.onCancellationRequested(() => abort.abort());
  const onProgress = (fraction: number): void => report?.(fraction);
  const result = work(new Task(abort.signal, onProgress), onProgress);
  // The notification's own task only waits for the result, and passes a click on Cancel on to the work.
  const followWork = (task: Task, advance: (fraction: number) => void): Promise<unknown> => {
    report = advance;
    return task.race(result).catch(() => abort.abort());
  };
  const timer = setTimeout(() => void withProgress(title, followWork), LATE_PROGRESS_MS);
  try {
    return await result;
  } catch (failure) {
    throw failure instanceof Cancelled ? new vscode.CancellationError() : failure;
  } finally {
    clearTimeout(timer);
  }
}
