// One comparison page. It holds its two libraries, compares them when the page asks, and tells the page when either
// has changed.
import * as vscode from 'vscode';
import { Cancelled, Task } from '../../core/base/task';
import { visible } from '../../core/base/text';
import { SIDES, type Versions } from '../../core/compare/change';
import { viewsOf, type ChangeTable, type UpdateSummary } from '../../core/views/change-table';
import type { ComparedFile, ComparisonMethod, RequestParams } from '../../protocol';
import { showFailure } from '../common/messages';
import { PanelRequests, type PanelAnswers } from '../editor/panel-requests';
import { showChange, type ComparisonServices } from './change-diff';
import type { UpdateReports } from './reports';
import { comparisonTitle, sideLabel } from './sides';

const PROGRESS_INTERVAL_MS = 100;

interface Attempt {
  table: Promise<ChangeTable>;
  abort: AbortController;
  isOutdated: boolean;
}

function describeFile(uri: vscode.Uri): ComparedFile {
  return { uri: uri.toString(), label: visible(sideLabel(uri)) };
}

export class ComparisonPage implements vscode.Disposable {
  private readonly answers: PanelAnswers<ComparisonMethod> = {
    comparedFiles: () => ({ before: describeFile(this.files.before), after: describeFile(this.files.after) }),
    verdict: (_, task) => this.verdict(task),
    changes: async ({ filter, ...range }, task) => (await this.table(task)).page(filter, range, task),
    changeRow: async ({ filter, address }, task) => (await this.table(task)).rowOf(filter, address, task),
    changeDetails: async (address, task) => (await this.table(task)).details(address),
    showChange: (request) => {
      // One at a time, so that the last click wins and only the first adds an editor group.
      this.opening = this.opening
        .then(() => this.show(request))
        .catch((failure) => void showFailure(failure));
    },
    swapFiles: () => this.compare({ before: this.files.after, after: this.files.before }),
    compareFurther: ({ command }) =>
      void vscode.commands.executeCommand(`libscope.${command}`, this.files.before, this.files.after),
  };

  readonly requests: PanelRequests<ComparisonMethod>;
  private readonly subscription: vscode.Disposable;
  /** It goes on while the page is hidden, so that the result is there when the user comes back. */
  private attempt?: Attempt;
  private opening = Promise.resolve();
  private lastProgressTime = 0;

  constructor(
    readonly panel: vscode.WebviewPanel,
    public files: Versions<vscode.Uri>,
    private readonly services: ComparisonServices,
    private readonly reports: UpdateReports,
  ) {
    this.requests = new PanelRequests(panel, this.answers);
    const references = SIDES.map((side) => services.libraries.acquire(files[side]));
    const listeners = references.map(({ entry }) => entry.onDidChange(() => this.compare(this.files)));
    this.subscription = vscode.Disposable.from(...listeners, ...references);
  }

  dispose(): void {
    this.attempt?.abort.abort();
    this.subscription.dispose();
  }

  /** Drops the result, and has the page ask again. */
  private compare(files: Versions<vscode.Uri>): void {
    if (this.attempt) this.attempt.isOutdated = true;
    this.attempt?.abort.abort();
    this.attempt = undefined;
    this.files = files;
    this.panel.title = comparisonTitle(files, '→');
    this.requests.post({ type: 'changed' });
  }

  /** This is the request that the page's Cancel button ends, so it stops the comparison too. */
  private async verdict(task: Task): Promise<UpdateSummary> {
    try {
      return (await this.table(task)).summary;
    } catch (failure) {
      if (failure instanceof Cancelled) this.attempt?.abort.abort();
      throw failure;
    }
  }

  private async table(task: Task): Promise<ChangeTable> {
    const attempt = (this.attempt ??= this.startAttempt());
    try {
      return await task.race(attempt.table);
    } catch (failure) {
      if (attempt.isOutdated) return this.table(task);
      throw failure;
    }
  }

  private startAttempt(): Attempt {
    const { files } = this;
    const { libraries } = this.services;
    const abort = new AbortController();
    const task = new Task(abort.signal);
    const table = libraries.useBoth(
      files,
      (snapshots) => this.reports.of(snapshots, task, (fraction) => this.reportProgress(fraction)),
      task,
    );
    // A failure is not kept, so that the page can try again.
    table.catch(() => {
      if (this.attempt?.table === table) this.attempt = undefined;
    });
    return { table, abort, isOutdated: false };
  }

  private reportProgress(fraction: number): void {
    if (Date.now() - this.lastProgressTime < PROGRESS_INTERVAL_MS) return;
    this.lastProgressTime = Date.now();
    this.requests.post({ type: 'progress', fraction });
  }

  private async show({ address, view, takesFocus }: RequestParams<'showChange'>): Promise<void> {
    const change = (await this.table(new Task())).find(address);
    if (!change) return;
    const views = viewsOf(change);
    const shown = {
      files: this.files,
      change,
      address,
      view: view && views.includes(view) ? view : views[0]!,
    };
    await showChange(this.services, shown, this.panel.viewColumn ?? vscode.ViewColumn.One, takesFocus);
    // The diff's group has become the active one even without the focus, so commands would go to the diff.
    if (!takesFocus && this.panel.visible) this.panel.reveal();
  }
}
