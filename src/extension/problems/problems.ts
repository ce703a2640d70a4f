// Keeps the Problems panel and the Explorer's badges true to the files. A shallow check lists what decoding a library
// found, and a deep check decodes its members too.
import * as vscode from 'vscode';
import { addTo } from '../../core/base/sequence';
import { Task } from '../../core/base/task';
import { hex } from '../../core/base/text';
import { checkDeeply } from '../../core/check';
import { MemberWalk } from '../../core/decode/member-walk';
import { commonFaults, errorsFirst, isError, tallyText, type Diagnostic } from '../../core/model/diagnostic';
import { isLarge } from '../../core/views/summary';
import { decoder } from '../../formats';
import { log, logFailure } from '../common/messages';
import { MEMBER_SCHEME } from '../common/names';
import { sameUri } from '../common/tabs';
import { commandUri, withOffset } from '../common/uris';
import type { Libraries, LibraryEntry, Snapshot } from '../libraries/libraries';

/** VS Code takes no more diagnostics than this at once. */
export const LISTED_AT_ONCE = 1000;
/** The check of a library's members waits this long, so that its editor can paint first. */
const AFTER_PAINT_MS = 700;
/** These codes say that a file is no library or cannot be read, which is not a problem of the workspace. */
const UNLISTED_CODES = [commonFaults.unknownFormat.code, commonFaults.unreadable.code];

interface ListedProblems {
  diagnostics: Diagnostic[];
  /** Whether the members were checked too. */
  isDeep: boolean;
  /** The URIs, one for each offset, under which the diagnostics are filed. */
  markerUris: vscode.Uri[];
  watch?: vscode.Disposable;
}

export interface ListedLinkFinding {
  uri: vscode.Uri;
  finding: Diagnostic;
  /** Set for a finding about the command, which is listed on a line of the report and not at an offset of a file. */
  range?: vscode.Range;
}

export class Problems implements vscode.FileDecorationProvider, vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('libscope');
  private readonly linkCollection = vscode.languages.createDiagnosticCollection('libscope-link');
  private linkFindings: ListedLinkFinding[] = [];
  private readonly files = new Map<string, ListedProblems>();
  private readonly decorated = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChangeFileDecorations = this.decorated.event;
  private readonly checked = new vscode.EventEmitter<Snapshot>();
  readonly onDidCheckMembers = this.checked.event;
  /** The files that the user has asked to check. Their debug information is checked again when they are rebuilt. */
  private readonly requested = new Set<string>();
  private readonly checkedWithDebugInfo = new WeakSet<Snapshot['outline']>();

  constructor(private readonly libraries: Libraries) {}

  /** Lists what is known of a library, unless a deeper check of the file is listed. */
  show({ uri, library, outline }: Snapshot): void {
    if (!this.isDeep(uri))
      this.list(uri, outline.deepDiagnostics ?? library.diagnostics, {
        isDeep: outline.deepDiagnostics !== undefined,
      });
  }

  /**
   * Keeps the problems of an open library current. Its members are checked too, unless the library is large and
   * nobody has asked for a check. Its debug information is read only once somebody has.
   */
  follow(entry: LibraryEntry): vscode.Disposable {
    let abort: AbortController | undefined;
    const list = async (): Promise<void> => {
      abort?.abort();
      abort = new AbortController();
      const task = new Task(abort.signal);
      const snapshot = await task.race(entry.read());
      if (!this.isDeep(snapshot.uri)) {
        this.show(snapshot);
        if (isLarge(snapshot.library)) return;
        await task.race(new Promise((resume) => setTimeout(resume, AFTER_PAINT_MS)));
      }
      await this.checkMembers(snapshot, task);
    };
    const listSoon = (): void => void list().catch(logFailure);
    listSoon();
    return vscode.Disposable.from(entry.onDidChange(listSoon), { dispose: () => abort?.abort() });
  }

  /** Checks a library and all its members, and lists the result. */
  check(uri: vscode.Uri, task: Task): Promise<readonly Diagnostic[]> {
    return this.libraries.use(uri, (snapshot) => this.checkSnapshot(snapshot, task), task);
  }

  checkSnapshot(snapshot: Snapshot, task: Task): Promise<readonly Diagnostic[]> {
    this.requested.add(snapshot.uri.toString());
    return this.checkMembers(snapshot, task);
  }

  private async checkMembers(snapshot: Snapshot, task: Task): Promise<readonly Diagnostic[]> {
    const { uri, library, outline } = snapshot;
    const readsDebugInfo = this.requested.has(uri.toString());
    const known = (): readonly Diagnostic[] | undefined =>
      !readsDebugInfo || this.checkedWithDebugInfo.has(outline) ? outline.deepDiagnostics : undefined;
    const found =
      known() ??
      (await checkDeeply(library, new MemberWalk(library, decoder, task), { readsDebugInfo })).sort(
        errorsFirst,
      );
    // This throws if the check was cancelled, in which case it may have read a file that has changed since.
    await task.pause();
    // Another check may have ended meanwhile, and may have gone deeper than this one.
    const isNew = !known();
    const diagnostics = known() ?? found;
    outline.deepDiagnostics = diagnostics;
    if (readsDebugInfo) this.checkedWithDebugInfo.add(outline);
    this.list(uri, diagnostics, { isDeep: true });
    if (isNew && library.members.length > 0) this.checked.fire(snapshot);
    return diagnostics;
  }

  /** A member or a Git revision is not a file of the workspace, so its problems are removed when its editor closes. */
  editorClosed(uri: vscode.Uri): void {
    if (uri.scheme === MEMBER_SCHEME || uri.query) this.unlist(uri);
  }

  /** Lists what a link check found, in place of the last check's findings. */
  listLink(findings: ListedLinkFinding[]): void {
    // A fault of a file itself may be listed already.
    const isNew = ({ uri, finding: { code, offset } }: ListedLinkFinding): boolean =>
      !this.files
        .get(uri.toString())
        ?.diagnostics.some((known) => known.code === code && known.offset === offset);
    this.linkFindings = findings.filter(isNew);
    this.linkCollection.clear();
    this.linkCollection.set(
      this.linkFindings.map(({ uri, finding, range }) => [
        range ? uri : withOffset(uri, finding.offset),
        [toMarker(finding, range)],
      ]),
    );
  }

  /** Finds the listed problem at an offset of a file. */
  at(uri: vscode.Uri, offset: number): Diagnostic | undefined {
    const own = this.files.get(uri.toString())?.diagnostics ?? [];
    const ofLink = this.linkFindings.flatMap(({ uri: file, finding }) => (sameUri(file, uri) ? finding : []));
    return [...own, ...ofLink].find((diagnostic) => diagnostic.offset === offset);
  }

  /** Provides the Explorer's badge. VS Code's own looks for problems under the URI without a fragment, and finds none. */
  provideFileDecoration(uri: vscode.Uri): vscode.FileDecoration | undefined {
    const diagnostics = this.files.get(uri.toString())?.diagnostics;
    if (!diagnostics) return undefined;
    const color = new vscode.ThemeColor(
      diagnostics.some(isError) ? 'list.errorForeground' : 'list.warningForeground',
    );
    return {
      badge: diagnostics.length > 9 ? '9+' : String(diagnostics.length),
      tooltip: tallyText(diagnostics),
      color,
      propagate: true,
    };
  }

  dispose(): void {
    for (const { watch } of this.files.values()) watch?.dispose();
    this.collection.dispose();
    this.linkCollection.dispose();
    this.decorated.dispose();
    this.checked.dispose();
  }

  private isDeep(uri: vscode.Uri): boolean {
    return this.files.get(uri.toString())?.isDeep === true;
  }

  private unlist(uri: vscode.Uri): void {
    this.list(uri, [], { isDeep: false });
  }

  /** Replaces the listed problems of a file. A file that has problems is watched, so that they follow a rebuild. */
  private list(uri: vscode.Uri, found: readonly Diagnostic[], { isDeep }: { isDeep: boolean }): void {
    const diagnostics = found.filter(({ code }) => !UNLISTED_CODES.includes(code)).sort(errorsFirst);
    const old = this.files.get(uri.toString());
    if (!old && diagnostics.length === 0) return;
    const byOffset = new Map<number, vscode.Diagnostic[]>();
    for (const diagnostic of diagnostics.slice(0, LISTED_AT_ONCE)) {
      if (diagnostic.code === commonFaults.internal.code)
        log().error(`${uri.toString()}: ${diagnostic.message}`);
      addTo(byOffset, diagnostic.offset, toMarker(diagnostic));
    }
    const entries = Array.from(byOffset, ([offset, markers]): [vscode.Uri, vscode.Diagnostic[]] => [
      withOffset(uri, offset),
      markers,
    ]);
    for (const markerUri of old?.markerUris ?? []) this.collection.delete(markerUri);
    this.collection.set(entries);

    if (diagnostics.length > 0) {
      let watch = old?.watch;
      if (!watch && uri.scheme !== MEMBER_SCHEME)
        watch = this.libraries.changes.watch(uri, (exists) => this.refresh(uri, exists));
      const markerUris = entries.map(([markerUri]) => markerUri);
      this.files.set(uri.toString(), { diagnostics, isDeep, markerUris, watch });
    } else {
      old?.watch?.dispose();
      this.files.delete(uri.toString());
    }
    this.decorated.fire(uri);
  }

  private refresh(uri: vscode.Uri, exists: boolean): void {
    if (!exists) return this.unlist(uri);
    const recheck = (): Promise<unknown> =>
      this.isDeep(uri)
        ? this.check(uri, new Task())
        : this.libraries.use(uri, (snapshot) => this.show(snapshot));
    // The check waits until the other listeners have run, since one of them may still hold the old snapshot.
    Promise.resolve().then(recheck).catch(logFailure);
  }
}

/** Without a `range`, the diagnostic is about bytes. */
function toMarker(diagnostic: Diagnostic, range?: vscode.Range): vscode.Diagnostic {
  const severity = isError(diagnostic) ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  // The panel prints a line and column whatever the range, so the offset goes into the message.
  const marker = new vscode.Diagnostic(
    range ?? new vscode.Range(0, 0, 0, 0),
    range ? diagnostic.message : `${hex(diagnostic.offset)}: ${diagnostic.message}`,
    severity,
  );
  marker.source = 'Libscope';
  marker.code = { value: diagnostic.code, target: commandUri('libscope.explainCode', diagnostic.code) };
  return marker;
}
