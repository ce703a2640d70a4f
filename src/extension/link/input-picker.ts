import * as vscode from 'vscode';
import { escapeLabel } from '../common/messages';
import { displayPath, distinct } from '../common/uris';

const EARLIER: vscode.QuickInputButton = { iconPath: new vscode.ThemeIcon('arrow-up'), tooltip: 'Move Up' };
const LATER: vscode.QuickInputButton = { iconPath: new vscode.ThemeIcon('arrow-down'), tooltip: 'Move Down' };

interface InputItem extends vscode.QuickPickItem {
  uri: vscode.Uri;
}

function itemOf(uri: vscode.Uri): InputItem {
  return { label: escapeLabel(displayPath(uri)), uri, buttons: [EARLIER, LATER] };
}

/** Lets the user tick and order the inputs of a link. `chosen` start ticked, above the `others`. */
export function pickInputs(chosen: vscode.Uri[], others: vscode.Uri[]): Promise<vscode.Uri[] | undefined> {
  const picker = vscode.window.createQuickPick<InputItem>();
  const items = distinct([...chosen, ...others]).map(itemOf);
  Object.assign(picker, {
    title: 'Check Link',
    placeholder: 'Tick the inputs, which link from the top down',
    canSelectMany: true,
    keepScrollPosition: true,
    items,
  });
  picker.selectedItems = items.slice(0, distinct(chosen).length);
  picker.onDidTriggerItemButton(({ item, button }) => {
    const { selectedItems } = picker;
    const from = items.indexOf(item);
    items.splice(Math.max(0, from + (button === EARLIER ? -1 : 1)), 0, ...items.splice(from, 1));
    Object.assign(picker, { items: [...items], selectedItems, activeItems: [item] });
  });
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      const ticked = new Set(picker.selectedItems);
      if (ticked.size === 0) return;
      resolve(items.filter((item) => ticked.has(item)).map(({ uri }) => uri));
      picker.hide();
    });
    picker.onDidHide(() => (resolve(undefined), picker.dispose()));
    picker.show();
  });
}
