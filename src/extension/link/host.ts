// Gives the core's link check the files that the user has selected. `command-host.ts` adds what a command needs.
import type * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import type { LinkFile, LinkHost } from '../../core/link/types';
import { decoder } from '../../formats';
import { exists } from '../common/sniff';
import { displayPath, outermostFile, parseUri, resolveNamedPath } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Discovery } from '../workspace/discovery';

export interface LinkHostContext {
  libraries: Libraries;
  discovery: Discovery;
  task: Task;
  /** Called when something that the check depends on has changed. */
  onChange: () => void;
}

/** Holds the files of one link check open, and follows them, until it is disposed. */
export class WorkspaceLinkHost implements LinkHost, vscode.Disposable {
  readonly decoder = decoder;
  protected readonly held: vscode.Disposable[] = [];
  /** The open files by their addresses. A link names the same libraries again and again. */
  private readonly opened = new Map<string, LinkFile>();

  constructor(protected readonly context: LinkHostContext) {}

  async openUri(uri: vscode.Uri, name = this.nameOf(uri)): Promise<LinkFile> {
    const { libraries, task, onChange } = this.context;
    const address = uri.toString();
    if (!this.opened.has(address)) {
      await libraries.changes.check(uri);
      const reference = libraries.acquire(uri);
      this.held.push(reference.entry.onDidChange(onChange), reference);
      const { library } = await task.race(reference.entry.read());
      this.opened.set(address, { name, address, library });
    }
    return { ...this.opened.get(address)!, name };
  }

  /** A selection of files has no folder, and names no input by a path. */
  open: LinkHost['open'] = () => Promise.resolve(undefined);
  peek: LinkHost['peek'] = () => Promise.resolve();
  list: LinkHost['list'] = () => Promise.resolve(undefined);

  /** Opens a file that a thin archive or a linker script names by its path. */
  async openNamed(path: string, by: LinkFile): Promise<LinkFile | undefined> {
    const uri = resolveNamedPath(outermostFile(parseUri(by.address)), path);
    return uri && (await exists(uri)) ? this.openUri(uri) : undefined;
  }

  /** Visits the libraries of the workspace, and then its loose objects. */
  async eachNearby(visit: (file: LinkFile) => Promise<void>): Promise<void> {
    const { discovery, task } = this.context;
    await task.race(discovery.settled());
    const uris = [...discovery.libraries.values(), ...discovery.objects.values()];
    for (const [index, uri] of uris.entries()) {
      await this.peekUri(uri, this.nameOf(uri), visit);
      if (task.due) await task.pause(index / uris.length);
    }
  }

  dispose(): void {
    for (const disposable of this.held.splice(0)) disposable.dispose();
  }

  protected peekUri(uri: vscode.Uri, name: string, visit: (file: LinkFile) => Promise<void>): Promise<void> {
    const { libraries, task } = this.context;
    return libraries.use(uri, ({ library }) => visit({ name, address: uri.toString(), library }), task);
  }

  /** What the report calls a file that the user has not named by a path. */
  protected nameOf(uri: vscode.Uri): string {
    return displayPath(uri);
  }
}
