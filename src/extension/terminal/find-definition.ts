// The command "Find Who Defines a Symbol…", which a link in the terminal runs too. It asks for a name, searches the
// workspace, and lists the definitions in a quick pick.
import * as vscode from 'vscode';
import { grouped, shorten } from '../../core/base/text';
import type { CommandServices } from '../commands/services';
import { escapeLabel } from '../common/labels';
import { showFailure, UserError, withLateProgress } from '../common/messages';
import { gapsIn, nobodyDefines, summaryOf, type Gap } from './answer';
import { DIFFERENCES } from './differences';
import { lineOfInterest, queryFrom, type SymbolQuery } from './linker-messages';
import { searchWorkspace, type FoundDefinition, type WorkspaceResult } from './workspace-search';

/** A name is taken apart without a pause, and some malformed ones take time in the square of their length. */
const MAX_NAME_LENGTH = 8000;
const SHOWN_NAME_LENGTH = 120;
const MESSAGE_LENGTH = 1000;

/** The user chooses a definition to open, or the remedy for a gap in the search. */
interface ChoiceItem extends vscode.QuickPickItem {
  definition?: FoundDefinition;
  remedy?: Gap['remedy'];
}

function shownName({ name }: SymbolQuery): string {
  return shorten(name, SHOWN_NAME_LENGTH);
}

function askForText(): Thenable<string | undefined> {
  const editor = vscode.window.activeTextEditor;
  return vscode.window.showInputBox({
    title: 'Find Who Defines a Symbol',
    prompt: "Type a symbol's name, mangled or not, or paste a linker's message.",
    value: lineOfInterest(editor?.document.getText(editor.selection) ?? ''),
    ignoreFocusOut: true,
  });
}

function definitionItem(definition: FoundDefinition): ChoiceItem {
  const { objectName, readableName, differences, facts } = definition;
  const reasons = differences.map((difference) => DIFFERENCES[difference]);
  return {
    label: escapeLabel(objectName),
    description: escapeLabel(readableName),
    detail: reasons.length > 0 ? reasons.join(' ') : escapeLabel(facts.join(' · ')),
    definition,
  };
}

function gapItem({ sentence, remedy }: Gap): ChoiceItem {
  const label = remedy ? `$(search) ${remedy}` : '$(warning) Some files were not searched';
  return { label, detail: escapeLabel(sentence), remedy, alwaysShow: true };
}

/** Puts a heading above items. `total` counts those that were left out too. */
function section(heading: string, items: ChoiceItem[], total = items.length): ChoiceItem[] {
  if (items.length === 0) return [];
  const label = total > items.length ? `${heading} (${items.length} of ${total})` : heading;
  return [{ label, kind: vscode.QuickPickItemKind.Separator }, ...items];
}

function pickFrom(query: SymbolQuery, result: WorkspaceResult): Thenable<ChoiceItem | undefined> {
  const { definitions, exactCount, nearCount } = result;
  const exact = definitions.filter(({ differences }) => differences.length === 0);
  // A near match cannot be the cause of a multiple definition.
  const near = query.fault === 'duplicate' && exactCount > 0 ? [] : definitions.slice(exact.length);
  const items = [
    ...section(exactCount === 1 ? 'definition' : 'definitions', exact.map(definitionItem), exactCount),
    ...section(nearCount === 1 ? 'near match' : 'near matches', near.map(definitionItem), nearCount),
    ...section('not searched', gapsIn(result).map(gapItem)),
  ];
  return vscode.window.showQuickPick(items, {
    title: escapeLabel(`Who Defines ${shownName(query)}`),
    placeHolder: summaryOf(result),
    matchOnDescription: true,
  });
}

/** The message always has a button, since VS Code shows only the first line of one that has none. */
async function reportNobody(query: SymbolQuery, result: WorkspaceResult): Promise<Gap['remedy']> {
  const message = escapeLabel(nobodyDefines(`"${shownName(query)}"`, result), MESSAGE_LENGTH);
  const remedies = new Set(gapsIn(result).flatMap(({ remedy }) => remedy ?? [])).add('Open Settings');
  return vscode.window.showInformationMessage(message, ...remedies);
}

async function applyRemedy(
  services: CommandServices,
  query: SymbolQuery,
  remedy: Gap['remedy'],
): Promise<void> {
  const { discovery } = services;
  switch (remedy) {
    case 'Search Build Folders':
      // The next search waits for these, under its progress notification.
      for (const folder of discovery.closedBuildFolders) void discovery.openBuildFolder(folder);
      return searchAndShow(services, query);
    case 'Search Again':
      discovery.restart();
      return searchAndShow(services, query);
    case 'Open Settings':
      return vscode.commands.executeCommand('workbench.action.openSettings', 'libscope.search');
    case undefined:
      return;
  }
}

async function searchAndShow(services: CommandServices, query: SymbolQuery): Promise<void> {
  const result = await withLateProgress(`Searching for ${shownName(query)}`, undefined, (task) =>
    searchWorkspace(query, services.libraries, services.discovery, task),
  );
  if (result.definitions.length === 0) {
    // A notification may never be answered, so the command does not wait for it.
    reportNobody(query, result)
      .then((remedy) => applyRemedy(services, query, remedy))
      .catch(showFailure);
    return;
  }
  const { definition, remedy } = (await pickFrom(query, result)) ?? {};
  await (definition
    ? services.editors.open(definition.uri, definition.target)
    : applyRemedy(services, query, remedy));
}

/** `argument` is a symbol's name or a linker's message. Without one, the user is asked. */
export async function findDefinition(services: CommandServices, argument: unknown): Promise<void> {
  const query = queryFrom(typeof argument === 'string' ? argument : ((await askForText()) ?? ''));
  if (!query) return;
  if (query.name.length > MAX_NAME_LENGTH)
    throw new UserError(`Libscope searches for names of up to ${grouped(MAX_NAME_LENGTH)} characters.`);
  await searchAndShow(services, query);
}
