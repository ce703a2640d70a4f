// Keeps the last link check, follows its files, and serves its report as a text document.
//
// - `input-picker.ts` asks for a selection of files. `command-box.ts` asks for a command, with the help of
//   `command-text.ts`, `folder-guess.ts` and `driver-notice.ts`.
// - `run-check.ts` runs the core's check through `host.ts` or `command-host.ts`. The latter finds paths through
//   `link-folder.ts`, follows them through `lookups.ts`, and may run a driver only through `driver-consent.ts`.
// - `checked-link.ts` holds a result. `report-text.ts` and `report-features.ts` add to its report, `size-panel.ts`
//   shows the program's size, and `symbol-picker.ts` asks which symbol to explain.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { SourceError } from '../../core/bytes/source';
import type { ReportLine } from '../../core/views/link-lines';
import { isLinkCommand, type LinkAddress, type LinkCommand, type LinkSelection } from '../common/addresses';
import { setContextKey } from '../common/context-keys';
import { logFailure, withLateProgress } from '../common/messages';
import { sameUri } from '../common/tabs';
import { encodeLines } from '../common/text-bytes';
import { linkAddressOf, linkUri, parseUri } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import { LISTED_AT_ONCE, type Problems } from '../problems/problems';
import type { Discovery } from '../workspace/discovery';
import type { CheckedLink } from './checked-link';
import { DriverConsent } from './driver-consent';
import { folderLabel } from './link-folder';
import { findingLocator, uncheckedLines } from './report-text';

/** A link is checked again only this long after the last change, since a build writes its files one after another. */
const SETTLE_MS = 400;
const LAST_COMMAND_KEY = 'lastLinkCommand';

/** What the user has asked for. It stays the same while the link is checked again and again. */
interface LinkRequest {
  uri: vscode.Uri;
  address: LinkAddress;
  consent: DriverConsent;
  /** The name of the symbol that the report explains. */
  asked?: string;
}

export interface ShownLink {
  request: LinkRequest;
  checked: CheckedLink;
  lines: ReportLine[];
}

/** Only the last link check is kept. Its report and its problems follow the files as they are rebuilt. */
export class LinkChecks implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  /** Fires when the text of a report changes. */
  readonly onDidChange = this.changed.event;
  private readonly resultChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeResult = this.resultChanged.event;
  private shown?: ShownLink;
  /** The check that the opening of a report has started. VS Code may read a report again before it has ended. */
  private restoring?: { uri: vscode.Uri; check: Promise<ShownLink> };
  private recheckTimer?: ReturnType<typeof setTimeout>;
  /** Belongs to the latest check. Cancelling it marks that check as superseded, and stops it if it still runs. */
  private latestRun = new vscode.CancellationTokenSource();

  constructor(
    private readonly libraries: Libraries,
    private readonly discovery: Discovery,
    private readonly problems: Problems,
    private readonly workspaceState: vscode.Memento,
  ) {}

  get current(): ShownLink | undefined {
    return this.shown;
  }

  get lastSelection(): LinkSelection | undefined {
    const address = this.shown?.request.address;
    return address && !isLinkCommand(address) ? address : undefined;
  }

  get lastCommand(): LinkCommand | undefined {
    return this.workspaceState.get<LinkCommand>(LAST_COMMAND_KEY);
  }

  shownAt(uri: vscode.Uri): ShownLink | undefined {
    return sameUri(this.shown?.request.uri, uri) ? this.shown : undefined;
  }

  checkSelection(selection: LinkSelection, uri = linkUri(selection)): Promise<ShownLink> {
    return this.run({ uri, address: selection, consent: new DriverConsent(this.libraries.platform) });
  }

  /** This may run a compiler driver. Call it only for a command that the user has just seen and confirmed. */
  async checkConfirmedCommand(command: LinkCommand): Promise<ShownLink> {
    void this.workspaceState.update(LAST_COMMAND_KEY, command);
    const consent = new DriverConsent(this.libraries.platform);
    try {
      return await this.run({ uri: linkUri(command), address: command, consent });
    } finally {
      consent.expire();
    }
  }

  /** Has the report tell why a symbol is kept, in place of the last such answer. */
  async explain(name: string): Promise<void> {
    const { shown } = this;
    if (!shown) return;
    shown.request.asked = name;
    const lines = await withLateProgress('Looking for the symbol', undefined, (task) =>
      shown.checked.lines(name, task),
    );
    if (this.shown === shown) this.show({ ...shown, lines });
  }

  /**
   * Anything can open a URI. That of a selection has its check run again, as when VS Code restores its tab. That of a
   * command only shows the command: no program runs and no file is read.
   */
  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    const address = linkAddressOf(uri) ?? { inputs: [], required: [] };
    const lines =
      this.shownAt(uri)?.lines ??
      (isLinkCommand(address)
        ? uncheckedLines(address.command, folderLabel(parseUri(address.folder)))
        : (await this.restore(address, uri)).lines);
    return encodeLines(lines, new Task());
  }

  clear(): void {
    this.supersede();
    this.show(undefined);
  }

  dispose(): void {
    this.clear();
    this.changed.dispose();
    this.resultChanged.dispose();
  }

  private async restore(selection: LinkSelection, uri: vscode.Uri): Promise<ShownLink> {
    if (sameUri(this.restoring?.uri, uri)) return this.restoring!.check;
    const restoring = { uri, check: this.checkSelection(selection, uri) };
    this.restoring = restoring;
    try {
      return await restoring.check;
    } finally {
      if (this.restoring === restoring) this.restoring = undefined;
    }
  }

  private supersede(): vscode.CancellationToken {
    clearTimeout(this.recheckTimer);
    this.latestRun.cancel();
    this.latestRun = new vscode.CancellationTokenSource();
    return this.latestRun.token;
  }

  /** Checks a link, and replaces the last check with the result. */
  private async run(request: LinkRequest): Promise<ShownLink> {
    const { libraries, discovery } = this;
    const superseded = this.supersede();
    let checked: CheckedLink | undefined;
    let isRunning = true;
    let isOutdated = false;
    // A check that is under way is not started afresh, or a busy build could keep it from ever ending.
    const onChange = (): void => {
      isOutdated = true;
      if (!isRunning && !superseded.isCancellationRequested) this.runSoon(request);
    };
    try {
      const shown = await withLateProgress('Checking the link', superseded, async (task) => {
        const { runCheck } = await import('./run-check');
        checked = await runCheck(request.address, request.consent, { libraries, discovery, task, onChange });
        return { request, checked, lines: await checked.lines(request.asked, task) };
      });
      if (superseded.isCancellationRequested) throw new vscode.CancellationError();
      this.show(shown);
      isRunning = false;
      if (isOutdated) onChange();
      return shown;
    } catch (failure) {
      checked?.dispose();
      if (superseded.isCancellationRequested) throw failure;
      const wasRebuiltMeanwhile = failure instanceof SourceError && this.shown?.request === request;
      // Otherwise the last check has stopped following its files, so its problems would go stale.
      if (wasRebuiltMeanwhile) this.runSoon(request);
      else this.clear();
      throw failure;
    }
  }

  private runSoon(request: LinkRequest): void {
    clearTimeout(this.recheckTimer);
    this.recheckTimer = setTimeout(() => void this.run(request).catch(logFailure), SETTLE_MS);
  }

  private show(shown: ShownLink | undefined): void {
    const old = this.shown;
    this.shown = shown;
    this.listProblems();
    setContextKey('libscope.hasLinkCheck', shown !== undefined);
    setContextKey('libscope.hasLinkedImage', shown?.checked.hasImage === true);
    if (shown) this.changed.fire(shown.request.uri);
    // A command's report that is still open now says that it needs a check. A selection's would run its check again.
    if (old && isLinkCommand(old.request.address) && !this.shownAt(old.request.uri))
      this.changed.fire(old.request.uri);
    if (old?.checked === shown?.checked) return;
    old?.checked.dispose();
    this.resultChanged.fire();
  }

  private listProblems(): void {
    if (!this.shown) return this.problems.listLink([]);
    const { request, checked, lines } = this.shown;
    const lineOf = findingLocator(lines);
    this.problems.listLink(
      checked.findings.slice(0, LISTED_AT_ONCE).map((finding) => {
        if (finding.file) return { uri: parseUri(finding.file.address), finding };
        const line = lineOf(finding);
        const { text } = lines[line]!;
        const range = new vscode.Range(line, text.search(/\S/), line, text.length);
        return { uri: request.uri, finding, range };
      }),
    );
  }
}
