import * as vscode from 'vscode';
import { Cancelled, type Task } from '../../core/base/task';
import { byteSize, messageOf } from '../../core/base/text';
import type { ByteSource } from '../../core/bytes/source';
import { portablePath } from '../../core/extract/names';
import { escapeLabel, UserError, withProgress } from '../common/messages';
import { sameUri } from '../common/tabs';
import { baseName, outermost, parentOf } from '../common/uris';
import type { Services } from './services';
import { destinationFor } from './workspace-folder';

/** The folder that a library is in, or the workspace if that cannot be written to. */
export function folderNear(library: vscode.Uri): vscode.Uri | undefined {
  const file = outermost(library);
  const isWritable = !file.query && vscode.workspace.fs.isWritableFileSystem(file.scheme) !== false;
  return isWritable ? parentOf(file) : vscode.workspace.workspaceFolders?.[0]?.uri;
}

/** Asks where to save some bytes of a library, and saves them. The dialog asks before overwriting. */
export async function saveAs(
  { libraries }: Services,
  library: vscode.Uri,
  name: string,
  content: (task: Task) => Promise<ByteSource> | ByteSource,
): Promise<void> {
  const folder = folderNear(library);
  const defaultUri = folder && vscode.Uri.joinPath(folder, portablePath(name).at(-1)!);
  const uri = await vscode.window.showSaveDialog({ defaultUri, title: 'Extract To' });
  if (!uri) return;
  if (sameUri(uri, outermost(library)))
    throw new UserError('That is the library itself. Choose another name.');
  const size = await withProgress(`Saving ${baseName(uri)}`, async (task, advance) => {
    try {
      const source = await content(task);
      await destinationFor(parentOf(uri), libraries.platform).write(
        [baseName(uri)],
        source,
        true,
        task.reportingTo(advance),
      );
      return source.size;
    } catch (failure) {
      throw failure instanceof Cancelled
        ? failure
        : new UserError(`${baseName(uri)} was not saved: ${messageOf(failure)}`);
    }
  });
  void vscode.window.showInformationMessage(escapeLabel(`Saved ${baseName(uri)} (${byteSize(size)}).`));
}
