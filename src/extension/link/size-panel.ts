// The panel that shows what the program of the last link check would weigh. It answers the requests of the page in
// `webview/program`, and tells that page when the link has been checked again.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { messageOf } from '../../core/base/text';
import type { ProgramSize } from '../../core/views/program-size';
import type { ProgramMethod, RequestParams, RequestResult, ToHost, ToWebview } from '../../protocol';
import { logFailure } from '../common/messages';
import { PROGRAM_VIEW_TYPE } from '../common/names';
import type { Platform } from '../common/platform';
import { webviewPage } from '../editor/page';
import type { LinkChecks } from './link-checks';

type ProgramAnswers = {
  [Name in ProgramMethod]: (
    params: RequestParams<Name>,
    task: Task,
  ) => RequestResult<Name> | Promise<RequestResult<Name>>;
};

/** There is at most one panel. VS Code does not restore it, since a window starts without a link check. */
export class ProgramSizePanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private readonly runningRequests = new Map<number, AbortController>();
  private readonly listener: vscode.Disposable;

  constructor(
    private readonly links: LinkChecks,
    private readonly extensionUri: vscode.Uri,
    private readonly platform: Platform,
  ) {
    this.listener = links.onDidChangeResult(() => this.post({ type: 'changed' }));
  }

  async show(): Promise<void> {
    if (this.panel) return this.panel.reveal();
    const panel = vscode.window.createWebviewPanel(
      PROGRAM_VIEW_TYPE,
      'Program Size',
      vscode.ViewColumn.Active,
      {
        enableScripts: true,
        localResourceRoots: [],
      },
    );
    this.panel = panel;
    panel.webview.onDidReceiveMessage((message: ToHost) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
      for (const abort of this.runningRequests.values()) abort.abort();
    });
    const page = await webviewPage(this.extensionUri, 'program.js', '', await this.platform.nonce());
    if (this.panel === panel) panel.webview.html = page;
  }

  close(): void {
    this.panel?.dispose();
  }

  dispose(): void {
    this.listener.dispose();
    this.close();
  }

  /** The page may ask for parts just after the check has gone. It then gets none, and a `changed` event follows. */
  private readonly answers: ProgramAnswers = {
    program: () => this.links.current?.checked.summary,
    sizes: async ({ query, sort, ...span }, task) =>
      (await this.programSize())?.table.page(query, sort, span, task) ?? { total: 0, rows: [] },
    sizeRow: async ({ query, sort, key }, task) =>
      (await this.programSize())?.table.rowOf(query, sort, key, task) ?? -1,
    sizeMap: async (query, task) =>
      (await this.programSize())?.table.map(query, task) ?? { trail: [], size: 0, tiles: [] },
    partReasons: async ({ query, key }, task) => (await this.programSize())?.explain(query, key, task),
    showPlace: ({ file, range }) =>
      void vscode.commands.executeCommand('libscope.reveal', file, { kind: 'bytes', ...range }),
    showReport: () => {
      const uri = this.links.current?.request.uri;
      if (uri) void vscode.window.showTextDocument(uri, { preview: false });
      else void vscode.commands.executeCommand('libscope.checkLinkCommand');
    },
  };

  private programSize(): Promise<ProgramSize | undefined> | undefined {
    return this.links.current?.checked.programSize();
  }

  private receive(message: ToHost): void {
    if (message.type === 'cancel') this.runningRequests.get(message.id)?.abort();
    else if (Object.hasOwn(this.answers, message.method)) void this.answer(message);
  }

  private async answer({ id, method, params }: Extract<ToHost, { type: 'request' }>): Promise<void> {
    const abort = new AbortController();
    this.runningRequests.set(id, abort);
    const answer = this.answers[method as ProgramMethod] as (params: unknown, task: Task) => unknown;
    try {
      this.post({ type: 'response', id, result: await answer(params, new Task(abort.signal)) });
    } catch (failure) {
      logFailure(failure);
      this.post({ type: 'response', id, error: messageOf(failure) });
    } finally {
      this.runningRequests.delete(id);
    }
  }

  private post(message: ToWebview): void {
    void this.panel?.webview.postMessage(message);
  }
}
