// The command "Find Who Defines a Symbol…", which a link in the terminal runs too. It asks for a name, searches the
// workspace, and lists the definitions in a quick pick.
import * as vscode from 'vscode';
import { shorten } from '../../core/base/text';
import type { CommandServices } from '../commands/services';
import { escapeLabel } from '../common/labels';
import { withLateProgress } from '../common/messages';
import { gapsIn, nobodyDefines, summaryOf, type Gap } from './answer';
import { DIFFERENCES } from './differences';
import { lineOfInterest, queryFrom, type SymbolQuery } from './linker-messages';
import { searchWorkspace, type FoundDefinition, type WorkspaceResult } from './workspace-search';

const SHOWN_NAME_LENGTH = 120;
const MESSAGE_LENGTH = 1000;

/** The user chooses a definition to open, or the remedy for a gap in the search. */
interface Choice {
  definition?: FoundDefinition;
  remedy?: Gap['remedy'];
}

type ChoiceItem = vscode.QuickPickItem & Choice;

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

async function choose(query: SymbolQuery, result: WorkspaceResult): Promise<Choice | undefined> {
  const { definitions, exactCount, nearCount } = result;
  const name = shorten(query.name, SHOWN_NAME_LENGTH);
  const gaps = gapsIn(result);
  if (definitions.length === 0) {
    const message = escapeLabel(nobodyDefines(`"${name}"`, result), MESSAGE_LENGTH);
    const remedies = gaps.flatMap(({ remedy }) => remedy ?? []);
    // A message without buttons is not waited for, so that a caller of the command is not held up by it.
    const answer = vscode.window.showInformationMessage(message, ...remedies);
    return remedies.length > 0 ? { remedy: await answer } : undefined;
  }
  const exact = definitions.filter(({ differences }) => differences.length === 0);
  // A near match cannot be the cause of a multiple definition.
  const near = query.fault === 'duplicate' && exactCount > 0 ? [] : definitions.slice(exact.length);
  const items = [
    ...section(exactCount === 1 ? 'definition' : 'definitions', exact.map(definitionItem), exactCount),
    ...section(nearCount === 1 ? 'near match' : 'near matches', near.map(definitionItem), nearCount),
    ...section('not searched', gaps.map(gapItem)),
  ];
  return vscode.window.showQuickPick(items, {
    title: escapeLabel(`Who Defines ${name}`),
    placeHolder: summaryOf(result),
    matchOnDescription: true,
  });
}

/** `argument` is a symbol's name or a linker's message. Without one, the user is asked. */
export async function findDefinition(
  { libraries, discovery, editors }: CommandServices,
  argument: unknown,
): Promise<void> {
  const query = queryFrom(typeof argument === 'string' ? argument : ((await askForText()) ?? ''));
  if (!query) return;
  const title = `Searching for ${shorten(query.name, SHOWN_NAME_LENGTH)}`;
  for (;;) {
    const result = await withLateProgress(title, undefined, (task) =>
      searchWorkspace(query, libraries, discovery, task),
    );
    const { definition, remedy } = (await choose(query, result)) ?? {};
    if (definition) return editors.open(definition.uri, definition.target);
    switch (remedy) {
      case 'Search Build Folders':
        // The next search waits for these, under its progress notification.
        for (const folder of discovery.closedBuildFolders) void discovery.openBuildFolder(folder);
        break;
      case 'Search Again':
        discovery.restart();
        break;
      case 'Raise the Limit':
        return vscode.commands.executeCommand('workbench.action.openSettings', 'libscope.search.maxFiles');
      case undefined:
        return;
    }
  }
}
