// The quick pick in which the user chooses the inputs of a link check.
import * as vscode from 'vscode';
import { escapeLabel } from '../common/labels';
import { displayPath, distinctUris } from '../common/uris';

const MOVE_UP: vscode.QuickInputButton = { iconPath: new vscode.ThemeIcon('arrow-up'), tooltip: 'Move Up' };
const MOVE_DOWN: vscode.QuickInputButton = {
  iconPath: new vscode.ThemeIcon('arrow-down'),
  tooltip: 'Move Down',
};

const USE_COMMAND: vscode.QuickInputButton = {
  iconPath: new vscode.ThemeIcon('terminal'),
  tooltip: 'Check a Link Command Instead…',
};

interface InputItem extends vscode.QuickPickItem {
  uri: vscode.Uri;
}

function itemOf(uri: vscode.Uri): InputItem {
  return { label: escapeLabel(displayPath(uri)), uri, buttons: [MOVE_UP, MOVE_DOWN] };
}

/**
 * Lets the user tick and order the inputs of a link. The `chosen` files start ticked, above the `others`. Gives
 * "command" if the user would rather give a command.
 */
export function pickInputs(
  chosen: vscode.Uri[],
  others: vscode.Uri[],
): Promise<vscode.Uri[] | 'command' | undefined> {
  const picker = vscode.window.createQuickPick<InputItem>();
  const items = distinctUris([...chosen, ...others]).map(itemOf);
  Object.assign(picker, {
    title: 'Check Link',
    placeholder: 'Tick the inputs, which link from the top down',
    canSelectMany: true,
    keepScrollPosition: true,
    buttons: [USE_COMMAND],
    items,
  });
  picker.selectedItems = items.slice(0, distinctUris(chosen).length);
  picker.onDidTriggerItemButton(({ item, button }) => {
    const { selectedItems } = picker;
    const from = items.indexOf(item);
    const to = Math.max(0, from + (button === MOVE_UP ? -1 : 1));
    const moved = items.splice(from, 1);
    items.splice(to, 0, ...moved);
    // Setting the items clears the ticks, so those are set again.
    Object.assign(picker, { items: [...items], selectedItems, activeItems: [item] });
  });
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      const ticked = new Set(picker.selectedItems);
      if (ticked.size === 0) return;
      resolve(items.filter((item) => ticked.has(item)).map(({ uri }) => uri));
      picker.hide();
    });
    picker.onDidTriggerButton(() => {
      resolve('command');
      picker.hide();
    });
    picker.onDidHide(() => {
      resolve(undefined);
      picker.dispose();
    });
    picker.show();
  });
}
