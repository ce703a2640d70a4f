// Gives a link command its files, its environment and its driver's answers. Unlike a selection, a command leads to
// files outside the workspace, such as the system's libraries.
import * as vscode from 'vscode';
import { quote } from '../../core/base/text';
import { fileNameOf, folderOf, inFolder, isAbsolutePath } from '../../core/link/paths';
import type { LinkPlan } from '../../core/link/plan';
import { doubt, type LinkFile, type LinkFinding, type LinkHost } from '../../core/link/types';
import { limits } from '../../core/model/limits';
import type { CommandHost, DriverAnswer, DriverQuestion } from '../../linkers/host';
import { localFiles, type FoundPath } from '../common/platform';
import { baseName } from '../common/uris';
import { guessByName } from '../workspace/path-rules';
import type { DriverConsent } from './driver-consent';
import { WorkspaceLinkHost, type LinkHostContext } from './host';
import { isWindowsFolder, LinkFolder } from './link-folder';
import { Lookups } from './lookups';

const OTHER_LIBRARY_NAME = /\.(alf|rlib)$/i;

export class CommandLinkHost extends WorkspaceLinkHost implements CommandHost {
  /** The folder from which paths count. A `cd` in the command changes it. */
  folder: LinkFolder;
  readonly isWindows: boolean;
  private readonly lookups: Lookups;
  private readonly inputFolders = new Set<string>();
  /** The first path that was not found, and that the linker might find all the same. */
  private unreachable?: string;
  /** Undefined while the command is still being read. */
  private plan?: LinkPlan;

  constructor(
    context: LinkHostContext,
    folder: vscode.Uri,
    private readonly consent: DriverConsent,
  ) {
    super(context);
    this.folder = new LinkFolder(folder, context.libraries.platform);
    this.isWindows = isWindowsFolder(folder);
    this.lookups = new Lookups(context.onChange);
    this.held.push(this.lookups);
  }

  /** Tells the host that the command has been read. */
  carryOut(plan: LinkPlan): void {
    this.plan = plan;
  }

  /** Starts to look out for the files that were missing, and for changes to the command's text files. */
  followLookups(): void {
    this.lookups.follow({
      isLocal: localFiles(this.context.libraries.platform, this.folder.uri) !== undefined,
    });
  }

  /** Says so if the check could not look everywhere that the linker would. */
  doubts(): LinkFinding[] {
    if (this.unreachable === undefined) return [];
    const where = 'is on another machine, or outside this virtual workspace';
    return [doubt(`Libscope cannot look for ${quote(this.unreachable)}, which ${where}.`)];
  }

  override open: LinkHost['open'] = async (path) => {
    const found = await this.lookUp(path, (file) => file.uri.toString());
    if (!found?.isFile) return undefined;
    this.inputFolders.add(folderOf(path));
    return this.openUri(found.uri, path);
  };

  override peek: LinkHost['peek'] = async (path, visit) => {
    const found = await this.folder.find(path);
    if (found?.isFile) await this.peekUri(found.uri, path, visit);
  };

  /** While the command is read, a listing decides its inputs. Later ones only look for hints, and are not followed. */
  override list: LinkHost['list'] = async (path) => {
    const { folder } = this;
    const names = await folder.list(path);
    if (this.plan) return names;
    if (!names && folder.isOutOfReach(path)) this.unreachable ??= path;
    const repeat = async (): Promise<string | undefined> => (await folder.list(path))?.join('/');
    this.lookups.remember(`list ${folder.uri.toString()} ${path}`, { answer: names?.join('/'), repeat });
    return names;
  };

  override async openNamed(path: string, by: LinkFile): Promise<LinkFile | undefined> {
    if (isAbsolutePath(path)) return this.open(path);
    const isScript = by.library.contents.kind === 'linker script';
    for (const folder of [folderOf(by.name), ...(isScript ? ['.', ...this.inputFolders] : [])]) {
      const file = await this.open(folder === '.' ? path : inFolder(folder, path));
      if (file) return file;
    }
    return undefined;
  }

  /** Visits the libraries beside those inputs that are outside the workspace, and then the workspace's files. */
  override async eachNearby(visit: (file: LinkFile) => Promise<void>): Promise<void> {
    for (const folder of [...this.inputFolders]) {
      const found = await this.folder.find(folder);
      const isSearchedAnyway = this.plan?.search.isSystemPath(inFolder(folder, ''));
      if (!found || isSearchedAnyway || vscode.workspace.getWorkspaceFolder(found.uri)) continue;
      for (const name of ((await this.folder.list(folder)) ?? []).sort()) {
        const isLibrary =
          OTHER_LIBRARY_NAME.test(name) || guessByName(`${baseName(found.uri)}/${name}`) === 'likely library';
        if (isLibrary) await this.peek(inFolder(folder, name), visit);
      }
    }
    await super.eachNearby(visit);
  }

  variable(name: string): string | undefined {
    const { platform } = this.context.libraries;
    // The PWD of the extension host has nothing to do with the link.
    if (name === 'PWD') return this.isWindows ? this.folder.uri.fsPath : this.folder.uri.path;
    return localFiles(platform, this.folder.uri)?.variable(name);
  }

  async enter(path: string): Promise<boolean> {
    const found = await this.lookUp(path, (folder) => folder.uri.toString());
    if (found?.isFolder) this.folder = new LinkFolder(found.uri, this.context.libraries.platform);
    return found?.isFolder === true;
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    const found = await this.lookUp(path, ({ stamp }) => stamp, 'read');
    if (!found?.isFile || found.size > limits.commandFileBytes) return undefined;
    return vscode.workspace.fs.readFile(found.uri).then(undefined, () => undefined);
  }

  askDriver(question: DriverQuestion): Promise<DriverAnswer> {
    return this.context.task.race(this.consent.ask(question, this.folder.uri));
  }

  protected override nameOf(uri: vscode.Uri): string {
    return this.folder.pathTo(uri);
  }

  /** Finds a path, and remembers that the check depends on the `aspect` of what is there. */
  private async lookUp(
    path: string,
    aspect: (found: FoundPath) => string,
    purpose: 'open' | 'read' = 'open',
  ): Promise<FoundPath | undefined> {
    const { folder } = this;
    const found = await folder.find(path);
    if (!found && folder.isOutOfReach(path)) this.unreachable ??= path;
    // A file that is opened is followed as a library. Only a symbolic link to it could change unnoticed.
    const isFollowed = purpose === 'open' && found?.isFile && baseName(found.uri) === fileNameOf(path);
    if (!isFollowed) {
      const answerOf = (there: FoundPath | undefined): string | undefined => there && aspect(there);
      this.lookups.remember(`${purpose} ${folder.uri.toString()} ${path}`, {
        answer: answerOf(found),
        repeat: async () => answerOf(await folder.find(path)),
      });
    }
    return found;
  }
}
