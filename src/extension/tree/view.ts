import * as vscode from 'vscode';
import { compareText } from '../../core/base/text';
import { isError } from '../../core/model/diagnostic';
import { escapeLabel } from '../common/messages';
import { MEMBER_SCHEME } from '../common/names';
import { libraryIn, openLibraries, sameUri } from '../common/tabs';
import { baseName, distinct, offsetIn, parentOf } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Discovery } from '../workspace/discovery';
import { contentNodes, paged, TreeNode } from './nodes';

const MESSAGES = {
  searching: undefined,
  done: undefined,
  bounded: 'The search stopped at libscope.search.maxFiles, so some libraries may be missing.',
  cancelled: 'The search was stopped, so some libraries may be missing.',
};

/** The Libraries view: open libraries, and those found in the workspace. */
export class LibraryTree implements vscode.TreeDataProvider<TreeNode>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<TreeNode | undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly view = vscode.window.createTreeView('libscope.libraries', {
    treeDataProvider: this,
    canSelectMany: true,
    showCollapseAll: true,
  });
  /** The libraries of expanded nodes, by node id. */
  private readonly references = new Map<string, vscode.Disposable>();
  private readonly subscriptions: vscode.Disposable[];
  private shown = '';

  constructor(
    private readonly libraries: Libraries,
    private readonly discovery: Discovery,
  ) {
    this.subscriptions = [
      this.view,
      this.changed,
      discovery.onDidChange(() => this.update()),
      vscode.window.tabGroups.onDidChangeTabs(
        ({ opened, closed }) => [...opened, ...closed].some(libraryIn) && this.update(),
      ),
      this.view.onDidCollapseElement(({ element }) => {
        // Refreshed, since VS Code would otherwise show the old children when it is expanded again.
        if (this.release((id) => id === element.id || id.startsWith(`${element.id}/`)))
          this.changed.fire(element);
      }),
    ];
    this.update();
  }

  getTreeItem(node: TreeNode): TreeNode {
    return node;
  }

  async getChildren(node?: TreeNode): Promise<TreeNode[]> {
    if (node) return (await node.children?.()) ?? [];
    const { discovery } = this;
    const folders = Array.from(discovery.buildFolders, ([key, uri]) => {
      const children = async (): Promise<TreeNode[]> => {
        await discovery.openBuildFolder(uri);
        return this.libraryNodes(
          key,
          [...discovery.libraries.values()].filter((library) => discovery.buildFolderOf(library) === key),
        );
      };
      return new TreeNode(key, vscode.workspace.asRelativePath(uri), {
        description: 'Cargo build output',
        iconPath: new vscode.ThemeIcon('symbol-folder'),
        children,
      });
    });
    return [...this.libraryNodes('top', this.topLibraries()), ...folders];
  }

  dispose(): void {
    this.release(() => true);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private topLibraries(): vscode.Uri[] {
    const open = openLibraries().filter((uri) => uri.scheme !== MEMBER_SCHEME && offsetIn(uri) === undefined);
    const found = [...this.discovery.libraries.values()].filter((uri) => !this.discovery.buildFolderOf(uri));
    return distinct([...open, ...found]);
  }

  private update(): void {
    const { state, libraries, buildFolders } = this.discovery;
    const keys = new Set([...this.topLibraries().map(String), ...libraries.keys(), ...buildFolders.keys()]);
    this.view.message = MESSAGES[state];
    void vscode.commands.executeCommand('setContext', 'libscope.searching', state === 'searching');
    const shown = [...keys].sort().join('\n');
    if (shown === this.shown) return;
    this.shown = shown;
    void vscode.commands.executeCommand('setContext', 'libscope.hasLibraries', keys.size > 0);
    // The Explorer offers Libscope's commands on these, whatever they are called.
    void vscode.commands.executeCommand(
      'setContext',
      'libscope.libraryPaths',
      Array.from(libraries.values(), (uri) => uri.fsPath),
    );
    this.release((id) => !keys.has(id.split('\n')[1]!));
    this.changed.fire(undefined);
  }

  private release(isReleased: (id: string) => boolean): boolean {
    const ids = [...this.references.keys()].filter(isReleased);
    for (const id of ids) {
      this.references.get(id)!.dispose();
      this.references.delete(id);
    }
    return ids.length > 0;
  }

  private libraryNodes(parentId: string, uris: vscode.Uri[]): TreeNode[] {
    uris.sort(
      (a, b) =>
        compareText(baseName(a).toLowerCase(), baseName(b).toLowerCase()) || compareText(a.path, b.path),
    );
    return paged(parentId, uris.length, (index) => {
      const uri = uris[index]!;
      const id = `${parentId}\n${uri.toString()}\n`;
      const folder = parentOf(uri);
      const isTop =
        vscode.workspace.workspaceFolders?.length === 1 &&
        sameUri(folder, vscode.workspace.workspaceFolders[0]!.uri);
      return new TreeNode(id, baseName(uri), {
        description: uri.query
          ? `${uri.scheme} revision`
          : isTop
            ? undefined
            : escapeLabel(vscode.workspace.asRelativePath(folder)),
        resourceUri: uri,
        iconPath: new vscode.ThemeIcon('library'),
        contextValue: 'library',
        command: {
          title: 'Open',
          command: 'libscope.reveal',
          arguments: [uri.toString(), undefined, { preserveFocus: true, preview: true }],
        },
        library: uri,
        children: () => this.contents(id, uri),
      });
    });
  }

  private async contents(id: string, uri: vscode.Uri): Promise<TreeNode[]> {
    const reference = this.libraries.acquire(uri);
    const listener = reference.entry.onDidChange(() => this.changed.fire(undefined));
    this.references.get(id)?.dispose();
    this.references.set(id, vscode.Disposable.from(listener, reference));
    const { library, version } = await reference.entry.read();
    const nodes = await contentNodes(id, {
      uri,
      version,
      library,
      openNested: (nestedId, nested) => this.contents(nestedId, nested),
    });
    const fault = library.diagnostics.find(isError);
    if (nodes.length > 0) return nodes;
    return [
      new TreeNode(`${id}/none`, fault ? `${fault.code}: ${fault.message}` : 'No members or symbols', {
        iconPath: new vscode.ThemeIcon(fault ? 'error' : 'info'),
      }),
    ];
  }
}
