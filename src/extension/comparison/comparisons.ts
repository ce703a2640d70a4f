// The way in to the comparison of two builds, which loads the rest of this folder on first use.
//
// `pages.ts` opens and restores the panels, and `page.ts` answers the page in `webview/comparison`. `reports.ts` runs
// the comparison, `change-diff.ts` opens one change in the diff editor, and `sides.ts` names the two files.
import type * as vscode from 'vscode';
import type { CodeDocuments } from '../code/documents';
import type { Libraries } from '../libraries/libraries';
import type { ComparisonPages } from './pages';

export class Comparisons implements vscode.Disposable {
  private loading?: Promise<ComparisonPages>;
  /** It is undefined until the first use. */
  loaded?: ComparisonPages;

  constructor(
    private readonly libraries: Libraries,
    private readonly code: CodeDocuments,
    private readonly extensionUri: vscode.Uri,
  ) {}

  pages(): Promise<ComparisonPages> {
    const { libraries, code, extensionUri } = this;
    this.loading ??= import('./pages').then(
      ({ ComparisonPages }) => (this.loaded = new ComparisonPages({ libraries, code }, extensionUri)),
    );
    return this.loading;
  }

  dispose(): void {
    this.loaded?.dispose();
  }
}
