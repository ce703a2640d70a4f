// The commands that lead from compiled code to its source, and from source to its compiled code.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { partAt } from '../../core/code/document';
import { createDemangle, type Demangle } from '../../core/demangle';
import type { SourceFile, SourcePosition } from '../../core/model/source-position';
import { escapeLabel } from '../common/labels';
import { UserError, withLateProgress } from '../common/messages';
import { CODE_SCHEME } from '../common/names';
import { exists } from '../common/sniff';
import { allTabs, sameUri, textUriIn } from '../common/tabs';
import {
  addressOf,
  displayPath,
  libraryAt,
  outermostFile,
  parentOf,
  parseUri,
  resolveInFolder,
} from '../common/uris';
import type { CompiledPlace } from '../source/compiled-code';
import { declarationIn } from '../source/declarations';
import { functionAround } from '../source/function-extent';
import { rangesFrom } from '../source/highlights';
import { absolutePath, recordedPath } from '../source/paths';
import { DOUBTS, PATH_MAP } from '../source/source-files';
import { columnForCode } from './code';
import type { CommandHandler, CommandServices } from './services';

interface SourceTarget {
  library: vscode.Uri;
  position: SourcePosition;
}

const RELATIONS: Record<CompiledPlace['relation'], string> = {
  defined: '',
  inlined: 'inlined here',
  named: 'matched by name only',
};

/** The editor's page and the links in hovers pass `{ library, position }`. */
function targetIn(argument: unknown): SourceTarget | undefined {
  const { library, position } = (argument ?? {}) as { library?: unknown; position?: Partial<SourcePosition> };
  const isValid = typeof position?.file?.name === 'string' && Number.isInteger(position.line);
  return typeof library === 'string' && isValid
    ? { library: parseUri(library), position: position as SourcePosition }
    : undefined;
}

/** A label has no origin of its own, so it stands for the function's definition or for the code below it. */
async function targetAtCursor({ code, libraries }: CommandServices): Promise<SourceTarget> {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== CODE_SCHEME)
    throw new UserError('Put the cursor on a line of code that Libscope shows.');
  const document = await code.content(editor.document.uri);
  const library = libraryAt(addressOf(editor.document.uri)!);
  const { line } = editor.selection.active;
  const part = partAt(document, line);
  const declaration =
    part?.first === line
      ? await declarationIn(libraries, library, part.part.names[0]!, new Task())
      : undefined;
  const below = document.lines.slice(line).find((each) => each.line !== undefined);
  const position = declaration?.source ?? below?.origin?.position;
  if (position) return { library, position };
  throw new UserError(
    document.sourceNote
      ? 'The debug information gives no source line for this code.'
      : 'This code has no source lines. They are shown for machine code that was compiled with -g.',
  );
}

/** Nothing outside the workspace is touched until the user has seen its path and asked for it. */
async function askForFile(file: SourceFile, library: vscode.Uri): Promise<vscode.Uri | undefined> {
  const folder = parentOf(outermostFile(library));
  const path = absolutePath(file);
  const answer = await vscode.window.showWarningMessage(
    `The source file is not in the workspace. It was compiled as ${escapeLabel(path ?? recordedPath(file), 1000)}.`,
    ...(path === undefined ? [] : ['Open That Path']),
    'Locate…',
    'Map Folders',
  );
  if (answer === 'Map Folders')
    await vscode.commands.executeCommand('workbench.action.openSettings', PATH_MAP);
  if (answer === 'Locate…')
    return (await vscode.window.showOpenDialog({ title: 'Locate the Source File', defaultUri: folder }))?.[0];
  if (answer !== 'Open That Path') return undefined;
  const uri = resolveInFolder(folder, path!);
  if (uri && (await exists(uri))) return uri;
  throw new UserError(`This machine has no file ${path}.`);
}

async function pickFile(file: SourceFile, candidates: vscode.Uri[]): Promise<vscode.Uri | undefined> {
  const items = candidates.map((uri) => ({ label: escapeLabel(displayPath(uri)), uri }));
  const placeHolder = `Which of these is ${escapeLabel(recordedPath(file))}?`;
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.uri;
}

/** Prefers a group that has the file open. Source does not cover the code that it was asked from. */
function columnForSource(uri: vscode.Uri): vscode.ViewColumn {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  const isFromCode = vscode.window.activeTextEditor?.document.uri.scheme === CODE_SCHEME;
  const tab = allTabs().find((each) => sameUri(textUriIn(each), uri) && !(isFromCode && each.group.isActive));
  const group = tab?.group ?? (isFromCode ? all.find((each) => each !== activeTabGroup) : undefined);
  return group?.viewColumn ?? vscode.ViewColumn.Beside;
}

export const goToSource: CommandHandler = async (services, argument) => {
  const { sources } = services;
  const { library, position } = targetIn(argument) ?? (await targetAtCursor(services));
  const { file, line, column } = position;
  const candidates = await withLateProgress('Looking for the source file', undefined, (task) =>
    sources.candidates(file, library, task),
  );
  if (candidates.length !== 1) {
    const chosen = await (candidates.length > 0 ? pickFile(file, candidates) : askForFile(file, library));
    if (!chosen) return;
    sources.choose(file, chosen);
  }
  const found = await sources.find(file, library, new Task());
  if (!found) throw new UserError('The source file cannot be read.');
  const { uri, doubt } = found;
  const place = new vscode.Position(Math.max(0, line - 1), doubt ? 0 : Math.max(0, (column ?? 1) - 1));
  const selection = new vscode.Range(place, place);
  await vscode.window.showTextDocument(uri, { viewColumn: columnForSource(uri), selection });
  if (doubt)
    void vscode.window.showWarningMessage(
      `${escapeLabel(displayPath(uri))} ${DOUBTS[doubt]}, so line ${line} may not be the right one.`,
    );
};

/** A match by name alone is never opened unasked, since the list is what says that it may be a namesake. */
async function pickPlace(places: CompiledPlace[], demangle: Demangle): Promise<CompiledPlace | undefined> {
  if (places.length === 1 && places[0]!.relation !== 'named') return places[0];
  const items = places.map((place) => ({
    label: escapeLabel(demangle(place.symbol)),
    description: escapeLabel(
      [displayPath(place.object), RELATIONS[place.relation]].filter(Boolean).join(' · '),
    ),
    place,
  }));
  const options = { placeHolder: 'Choose the compiled code to show', matchOnDescription: true };
  return (await vscode.window.showQuickPick(items, options))?.place;
}

function whyNoCode({ discovery }: CommandServices, what: string): string {
  const [closed] = discovery.closedBuildFolders;
  const advice = closed
    ? `The folder ${displayPath(closed)} is searched only once it is expanded in the Libraries view.`
    : 'It may be unused or optimised away, or have been compiled without -g.';
  return `No object or library in the workspace has code for ${what}. ${advice}`;
}

export const showCompiledCode: CommandHandler = async (services) => {
  const editor = vscode.window.activeTextEditor;
  if (!editor || editor.document.uri.scheme === CODE_SCHEME)
    throw new UserError('Put the cursor in a function of a source file.');
  const { document } = editor;
  if (document.isDirty)
    throw new UserError('This file has unsaved changes, so its lines may not be those that were compiled.');
  const { uri } = document;
  const line = editor.selection.active.line + 1;
  const extent = functionAround(
    (at) => (at <= document.lineCount ? document.lineAt(at - 1).text : undefined),
    line,
  );
  const [{ CompiledCodeSearch }, demangle] = await Promise.all([
    import('../source/compiled-code'),
    createDemangle(),
  ]);
  const places = await withLateProgress('Looking for the compiled code', undefined, (task) =>
    new CompiledCodeSearch(services, { uri, line, extent }, demangle, task).run(),
  );
  if (places.length === 0) throw new UserError(whyNoCode(services, extent?.name ?? `line ${line}`));
  const place = await pickPlace(places, demangle);
  if (!place) return;
  const { code, libraries } = services;
  const target = await libraries.use(place.object, (snapshot) =>
    code.uriFor(snapshot, { symbol: place.symbol }),
  );
  const shown = await code.open(target);
  const firstRangeFrom = async (at: number): Promise<vscode.Range | undefined> =>
    (await rangesFrom(shown, { uri, line: at }, new Task()))[0];
  // The cursor's line may have no code of its own, and yet that of a call that was inlined.
  const range = (await firstRangeFrom(line)) ?? (await firstRangeFrom(place.line ?? line));
  const selection = range && new vscode.Range(range.start, range.start);
  await vscode.window.showTextDocument(target, { viewColumn: columnForCode(), selection, preview: true });
};
