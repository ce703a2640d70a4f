// Answers the requests of the page in a webview panel, each under a task that the page can cancel.
import type * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { messageOf } from '../../core/base/text';
import type { AnyMethod, RequestParams, RequestResult, ToHost, ToWebview } from '../../protocol';
import { logFailure } from '../common/messages';

export const PANEL_OPTIONS: vscode.WebviewOptions = { enableScripts: true, localResourceRoots: [] };

export type PanelAnswers<Method extends AnyMethod> = {
  [Name in Method]: (
    params: RequestParams<Name>,
    task: Task,
  ) => RequestResult<Name> | Promise<RequestResult<Name>>;
};

export class PanelRequests<Method extends AnyMethod> {
  private readonly running = new Map<number, AbortController>();
  private isDisposed = false;

  constructor(
    private readonly panel: vscode.WebviewPanel,
    private readonly answers: PanelAnswers<Method>,
  ) {
    panel.webview.onDidReceiveMessage((message: ToHost) => this.receive(message));
    panel.onDidDispose(() => {
      this.isDisposed = true;
      for (const abort of this.running.values()) abort.abort();
    });
  }

  post(message: ToWebview): void {
    if (!this.isDisposed) void this.panel.webview.postMessage(message);
  }

  /** The panel may have been closed while its page was being made. */
  load(html: string): void {
    if (!this.isDisposed) this.panel.webview.html = html;
  }

  private receive(message: ToHost): void {
    if (message.type === 'cancel') this.running.get(message.id)?.abort();
    else if (Object.hasOwn(this.answers, message.method)) void this.answer(message);
  }

  private async answer({ id, method, params }: Extract<ToHost, { type: 'request' }>): Promise<void> {
    const abort = new AbortController();
    this.running.set(id, abort);
    const answer = this.answers[method as Method] as (params: unknown, task: Task) => unknown;
    try {
      this.post({ type: 'response', id, result: await answer(params, new Task(abort.signal)) });
    } catch (failure) {
      logFailure(failure);
      this.post({ type: 'response', id, error: messageOf(failure) });
    } finally {
      this.running.delete(id);
    }
  }
}
