// Opens and restores comparison pages, and gives the text of the documents that show one change.
import * as vscode from 'vscode';
import { visible } from '../../core/base/text';
import { SIDES, type Side, type Versions } from '../../core/compare/change';
import type { ChangeAddress } from '../../core/views/change-table';
import { withLateProgress } from '../common/messages';
import { COMPARISON_VIEW_TYPE } from '../common/names';
import { sameUri } from '../common/tabs';
import { parseUri } from '../common/uris';
import { webviewPage } from '../editor/page';
import { PANEL_OPTIONS } from '../editor/panel-requests';
import type { Snapshot } from '../libraries/libraries';
import type { ComparisonServices } from './change-diff';
import { ComparisonPage } from './page';
import { UpdateReports } from './reports';
import { comparisonTitle } from './sides';

/** A page that was hidden before it had loaded has stored nothing. */
function filesInState(state: unknown): Versions<vscode.Uri> | undefined {
  const { before, after } = (state as { comparedUris?: Versions<unknown> } | undefined)?.comparedUris ?? {};
  if (typeof before !== 'string' || typeof after !== 'string') return undefined;
  return { before: parseUri(before), after: parseUri(after) };
}

export class ComparisonPages implements vscode.Disposable {
  private readonly pages = new Set<ComparisonPage>();
  private readonly reports: UpdateReports;

  constructor(
    private readonly services: ComparisonServices,
    private readonly extensionUri: vscode.Uri,
  ) {
    this.reports = new UpdateReports(services.code);
  }

  /** The files of the page that is the active editor. */
  get activeFiles(): Versions<vscode.Uri> | undefined {
    return [...this.pages].find(({ panel }) => panel.active)?.files;
  }

  async open(files: Versions<vscode.Uri>): Promise<void> {
    const open = [...this.pages].find((page) =>
      SIDES.every((side) => sameUri(page.files[side], files[side])),
    );
    if (open) return open.panel.reveal();
    const title = comparisonTitle(files, '→');
    const column = vscode.ViewColumn.Active;
    await this.fill(
      vscode.window.createWebviewPanel(COMPARISON_VIEW_TYPE, title, column, PANEL_OPTIONS),
      files,
    );
  }

  async restore(panel: vscode.WebviewPanel, state: unknown): Promise<void> {
    const files = filesInState(state);
    if (files) await this.fill(panel, files);
    else panel.dispose();
  }

  /** One version's lines. A document that outlives its page, or a rebuild, has the files compared again. */
  async linesOf(snapshots: Versions<Snapshot>, side: Side, address: ChangeAddress): Promise<string[]> {
    const table = await withLateProgress('Comparing', undefined, (task, advance) =>
      this.reports.of(snapshots, task, advance),
    );
    const change = table.find(address);
    const lines = change
      ? change[side]?.lines
      : [`// The comparison no longer has a change of ${address.name}.`];
    return (lines ?? []).map(visible);
  }

  /** The panels stay, so that VS Code restores them. */
  dispose(): void {
    for (const page of this.pages) page.dispose();
  }

  private async fill(panel: vscode.WebviewPanel, files: Versions<vscode.Uri>): Promise<void> {
    const page = new ComparisonPage(panel, files, this.services, this.reports);
    this.pages.add(page);
    panel.onDidDispose(() => {
      this.pages.delete(page);
      page.dispose();
    });
    const nonce = await this.services.libraries.platform.nonce();
    page.requests.load(await webviewPage(this.extensionUri, 'comparison.js', '', nonce));
  }
}
