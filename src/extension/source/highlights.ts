// Highlights the lines of source and of code that belong together, as the cursor moves in either.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { positionsOf } from '../../core/code/origins';
import type { SourceFile } from '../../core/model/source-position';
import type { CodeDocuments } from '../code/documents';
import { logFailure } from '../common/messages';
import { CODE_SCHEME } from '../common/names';
import { sameUri } from '../common/tabs';
import type { QuotingDocument } from './quotes';

/** More decorations than this would hold up the extension host. */
const MAX_RANGES = 2000;

/** A line of a source file. It counts from 1, as in debug information. */
export interface SourceLine {
  uri: vscode.Uri;
  line: number;
}

const isCode = ({ document }: vscode.TextEditor): boolean => document.uri.scheme === CODE_SCHEME;

/** The runs of a document's lines that came from a source line, or from a call on it that was inlined. */
export async function rangesFrom(
  { lines, sources }: QuotingDocument,
  { uri, line }: SourceLine,
  task: Task,
): Promise<vscode.Range[]> {
  const files = new Set<SourceFile>();
  for (const [file, found] of sources ?? []) if (sameUri(found.uri, uri)) files.add(file);
  const runs: { first: number; last: number }[] = [];
  await task.each(files.size > 0 ? lines.length : 0, (index) => {
    const { origin } = lines[index]!;
    if (!origin || !positionsOf(origin).some((each) => each.line === line && files.has(each.file))) return;
    const run = runs.at(-1);
    if (run?.last === index - 1) run.last = index;
    else runs.push({ first: index, last: index });
  });
  return runs.slice(0, MAX_RANGES).map(({ first, last }) => new vscode.Range(first, 0, last, 0));
}

export class MatchingLines implements vscode.Disposable {
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('libscope.matchingLineBackground'),
    borderColor: new vscode.ThemeColor('focusBorder'),
    borderStyle: 'solid',
    borderWidth: '0 0 0 2px',
    overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.rangeHighlightForeground'),
    overviewRulerLane: vscode.OverviewRulerLane.Full,
  });
  private readonly subscriptions: vscode.Disposable[];
  private decorated = new Set<vscode.TextEditor>();
  private abort = new AbortController();

  constructor(private readonly documents: CodeDocuments) {
    const { window, workspace } = vscode;
    this.subscriptions = [
      this.decoration,
      window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === window.activeTextEditor) this.update({ scrolls: true });
      }),
      window.onDidChangeActiveTextEditor(() => this.update({ scrolls: false })),
      window.onDidChangeVisibleTextEditors(() => this.update({ scrolls: false })),
      workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === CODE_SCHEME) this.update({ scrolls: false });
      }),
    ];
  }

  dispose(): void {
    this.abort.abort();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private update({ scrolls }: { scrolls: boolean }): void {
    this.abort.abort();
    const abort = new AbortController();
    this.abort = abort;
    const active = vscode.window.activeTextEditor;
    this.matches(active, new Task(abort.signal)).then((matches) => {
      if (abort.signal.aborted) return;
      for (const editor of new Set([...this.decorated, ...matches.keys()]))
        editor.setDecorations(this.decoration, matches.get(editor) ?? []);
      this.decorated = new Set(matches.keys());
      for (const [editor, ranges] of matches)
        if (scrolls && editor.document !== active?.document) bringIntoView(editor, ranges);
    }, logFailure);
  }

  /** The lines to highlight in each visible editor. There are none unless both source and code are in view. */
  private async matches(
    active: vscode.TextEditor | undefined,
    task: Task,
  ): Promise<Map<vscode.TextEditor, vscode.Range[]>> {
    const matches = new Map<vscode.TextEditor, vscode.Range[]>();
    const editors = vscode.window.visibleTextEditors;
    if (!active || !editors.some(isCode)) return matches;
    // Unsaved edits may have moved the lines.
    const sourceEditors = editors.filter((editor) => !isCode(editor) && !editor.document.isDirty);
    const editorsOf = ({ uri }: SourceLine): vscode.TextEditor[] =>
      sourceEditors.filter(({ document }) => sameUri(document.uri, uri));
    const shown = (await this.sourceLinesAt(active, task)).filter((line) => editorsOf(line).length > 0);
    if (!shown[0]) return matches;
    for (const editor of editors.filter(isCode)) {
      const document = await task.race(this.documents.content(editor.document.uri));
      const ranges = await rangesFrom(document, shown[0], task);
      if (ranges.length > 0) matches.set(editor, ranges);
    }
    if (matches.size === 0) return matches;
    for (const source of shown) {
      const range = new vscode.Range(source.line - 1, 0, source.line - 1, 0);
      for (const editor of editorsOf(source))
        if (source.line <= editor.document.lineCount)
          matches.set(editor, [...(matches.get(editor) ?? []), range]);
    }
    return matches;
  }

  /** The line under the cursor or, in code, the line that it came from and then those of the inlined calls. */
  private async sourceLinesAt(editor: vscode.TextEditor, task: Task): Promise<SourceLine[]> {
    const { uri } = editor.document;
    const { line } = editor.selection.active;
    if (!isCode(editor)) return [{ uri, line: line + 1 }];
    const { lines, sources } = await task.race(this.documents.content(uri));
    const origin = lines[line]?.origin;
    return (origin ? positionsOf(origin) : []).flatMap((position) => {
      const found = sources?.get(position.file);
      return found ? [{ uri: found.uri, line: position.line }] : [];
    });
  }
}

/** Code scrolls only if none of its matching lines is in view. Source follows the innermost line, which is first. */
function bringIntoView(editor: vscode.TextEditor, ranges: vscode.Range[]): void {
  const wanted = isCode(editor) ? ranges : ranges.slice(0, 1);
  if (wanted.some((range) => editor.visibleRanges.some((visible) => visible.intersection(range)))) return;
  editor.revealRange(ranges[0]!, vscode.TextEditorRevealType.InCenter);
}
