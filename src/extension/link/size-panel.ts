// The panel that shows what the program of the last link check would weigh. It answers the requests of the page in
// `webview/program`, and tells that page when the link has been checked again.
import * as vscode from 'vscode';
import type { ProgramSize } from '../../core/views/program-size';
import type { ProgramMethod } from '../../protocol';
import { PROGRAM_VIEW_TYPE } from '../common/names';
import type { Platform } from '../common/platform';
import { webviewPage } from '../editor/page';
import { PANEL_OPTIONS, PanelRequests, type PanelAnswers } from '../editor/panel-requests';
import type { LinkChecks } from './link-checks';

/** There is at most one panel. VS Code does not restore it, since a window starts without a link check. */
export class ProgramSizePanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;

  constructor(
    private readonly links: LinkChecks,
    private readonly extensionUri: vscode.Uri,
    private readonly platform: Platform,
  ) {}

  async show(): Promise<void> {
    if (this.panel) return this.panel.reveal();
    const panel = vscode.window.createWebviewPanel(
      PROGRAM_VIEW_TYPE,
      'Program Size',
      vscode.ViewColumn.Active,
      PANEL_OPTIONS,
    );
    const requests = new PanelRequests(panel, this.answers);
    const listener = this.links.onDidChangeResult(() => requests.post({ type: 'changed' }));
    this.panel = panel;
    panel.onDidDispose(() => {
      this.panel = undefined;
      listener.dispose();
    });
    requests.load(await webviewPage(this.extensionUri, 'program.js', '', await this.platform.nonce()));
  }

  close(): void {
    this.panel?.dispose();
  }

  dispose(): void {
    this.close();
  }

  /** The page may ask for parts just after the check has gone. It then gets none, and a `changed` event follows. */
  private readonly answers: PanelAnswers<ProgramMethod> = {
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
}
