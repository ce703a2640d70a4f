import * as vscode from 'vscode';
import { vsCodeGlobs } from '../common/glob';
import { VIEW_TYPE, VIEW_TYPES } from '../common/names';
import { allTabs, textUri } from '../common/tabs';
import { baseName } from '../common/uris';

const KNOWN_TABS = 'textTabs';

interface Manifest {
  contributes: { customEditors: { viewType: string; selector: { filenamePattern: string }[] }[] };
}

function keysOf(tabs: vscode.Tab[]): string[] {
  return tabs.flatMap((tab) => textUri(tab)?.toString() ?? []);
}

/**
 * The text tabs that were opened before VS Code knew of Libscope. Only the record of the last run tells them from
 * restored ones, which are text because the user chose that.
 */
export class StartupTabs {
  private readonly pending: Set<string>;

  constructor(
    private readonly context: vscode.ExtensionContext,
    atStart: vscode.Tab[],
  ) {
    const known = new Set(context.workspaceState.get<string[]>(KNOWN_TABS));
    this.pending = new Set(keysOf(atStart).filter((key) => !known.has(key)));
  }

  /** True once for such a tab, when it is in front. */
  take(tab: vscode.Tab): boolean {
    return tab.isActive && this.pending.delete(textUri(tab)?.toString() ?? '') && !tab.isDirty;
  }

  record(): void {
    const { workspaceState } = this.context;
    const keys = keysOf(allTabs()).filter((key) => !this.pending.has(key));
    if (String(keys) !== String(workspaceState.get(KNOWN_TABS, [])))
      void workspaceState.update(KNOWN_TABS, keys);
  }

  /** Whether a click on the file would open Libscope now. */
  opensByName(uri: vscode.Uri): boolean {
    const matches = (glob: string): boolean =>
      vsCodeGlobs([glob.toLowerCase()])((glob.includes('/') ? uri.path : baseName(uri)).toLowerCase());
    const associations = vscode.workspace
      .getConfiguration('workbench')
      .get<Record<string, string>>('editorAssociations', {});
    const [, chosen] = Object.entries(associations).find(([glob]) => matches(glob)) ?? [];
    if (chosen !== undefined) return VIEW_TYPES.includes(chosen);
    const { customEditors } = (this.context.extension.packageJSON as Manifest).contributes;
    return customEditors.some(
      ({ viewType, selector }) =>
        viewType === VIEW_TYPE && selector.some(({ filenamePattern }) => matches(filenamePattern)),
    );
  }
}
