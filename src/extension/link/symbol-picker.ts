// The quick pick in which the user chooses one of a program's symbols, or types any name.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import { counted } from '../../core/base/text';
import type { KeptSymbol } from '../../core/views/program-size';
import { escapeLabel } from '../common/labels';
import { logFailure, taskFor } from '../common/messages';

/** A program can have more symbols than a quick pick takes without a stall, so it gets only the largest matches. */
const MAX_OFFERED = 200;

interface SymbolItem extends vscode.QuickPickItem {
  name: string;
}

async function itemsFor(typed: string, symbols: KeptSymbol[], task: Task): Promise<SymbolItem[]> {
  const wanted = typed.toLowerCase();
  const exact: KeptSymbol[] = [];
  const partial: KeptSymbol[] = [];
  await task.each(symbols.length, (index) => {
    const symbol = symbols[index]!;
    const names = [symbol.readable, symbol.name];
    if (names.includes(typed)) exact.push(symbol);
    else if (partial.length < MAX_OFFERED && names.some((name) => name.toLowerCase().includes(wanted)))
      partial.push(symbol);
  });
  const items = [...exact, ...partial].slice(0, MAX_OFFERED).map(({ name, readable, definer, size }) => ({
    label: escapeLabel(readable),
    description: escapeLabel(`${counted(size, 'byte')} in ${definer}`),
    alwaysShow: true,
    name,
  }));
  if (typed === '' || exact.length > 0) return items;
  const description = 'It may be an alias, or not be in the program';
  return [...items, { label: '$(search) Use the name as typed', description, alwaysShow: true, name: typed }];
}

/** `symbols` are in the order in which to offer them. Gives a stored name, or the text that was typed. */
export function pickSymbol(symbols: KeptSymbol[]): Promise<string | undefined> {
  const picker = vscode.window.createQuickPick<SymbolItem>();
  picker.title = 'Why Is a Symbol Kept';
  picker.placeholder = 'Choose one of the largest symbols, or type a name';
  let filtering = new vscode.CancellationTokenSource();
  function offer(): void {
    filtering.cancel();
    filtering = new vscode.CancellationTokenSource();
    const { token } = filtering;
    itemsFor(picker.value.trim(), symbols, taskFor(token)).then((items) => {
      if (!token.isCancellationRequested) picker.items = items;
    }, logFailure);
  }
  return new Promise((resolve) => {
    picker.onDidChangeValue(offer);
    picker.onDidAccept(() => {
      const [item] = picker.selectedItems;
      if (!item) return;
      resolve(item.name);
      picker.hide();
    });
    picker.onDidHide(() => {
      resolve(undefined);
      filtering.cancel();
      picker.dispose();
    });
    offer();
    picker.show();
  });
}
