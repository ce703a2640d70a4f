// Gives the core's link check access to the files of the workspace.
import type * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import type { LinkFile, LinkHost } from '../../core/link/types';
import { decoder } from '../../formats';
import { exists } from '../common/sniff';
import { displayPath, outermostFile, parseUri, resolveNamedPath } from '../common/uris';
import type { Libraries, Snapshot } from '../libraries/libraries';
import type { Discovery } from '../workspace/discovery';

/** Holds the files of one link check open until it is disposed, and calls `onChange` when any of them changes. */
export class WorkspaceLinkHost implements LinkHost, vscode.Disposable {
  readonly decoder = decoder;
  private readonly held: vscode.Disposable[] = [];
  private task = new Task();

  constructor(
    private readonly libraries: Libraries,
    private readonly discovery: Discovery,
    private readonly onChange: () => void,
  ) {}

  async openInputs(uris: vscode.Uri[], task: Task): Promise<LinkFile[]> {
    this.task = task;
    const files: LinkFile[] = [];
    for (const uri of uris) files.push(await this.hold(uri));
    return files;
  }

  /** A selection of files has no folder, and names no input by a path. */
  open(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  async peek(): Promise<void> {}

  list(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  /** Opens a file that a thin archive or a linker script names by its path. */
  async openNamed(path: string, by: LinkFile): Promise<LinkFile | undefined> {
    const uri = resolveNamedPath(outermostFile(parseUri(by.address)), path);
    return uri && (await exists(uri)) ? this.hold(uri) : undefined;
  }

  /** Visits the libraries of the workspace, and then its loose objects. */
  async eachNearby(visit: (file: LinkFile) => Promise<void>): Promise<void> {
    const { discovery, task } = this;
    await task.race(discovery.settled());
    const uris = [...discovery.libraries.values(), ...discovery.objects.values()];
    for (const [index, uri] of uris.entries()) {
      await this.libraries.use(uri, (snapshot) => visit(linkFileOf(snapshot)), task);
      if (task.due) await task.pause(index / uris.length);
    }
  }

  dispose(): void {
    for (const disposable of this.held.splice(0)) disposable.dispose();
  }

  private async hold(uri: vscode.Uri): Promise<LinkFile> {
    await this.libraries.changes.check(uri);
    const reference = this.libraries.acquire(uri);
    this.held.push(reference.entry.onDidChange(this.onChange), reference);
    return linkFileOf(await this.task.race(reference.entry.read()));
  }
}

function linkFileOf({ uri, library }: Snapshot): LinkFile {
  return { name: displayPath(uri), address: uri.toString(), library };
}
