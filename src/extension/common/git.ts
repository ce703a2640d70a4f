// Gives access to VS Code's built-in Git extension.
import * as vscode from 'vscode';
import { logFailure } from './messages';

/** The part of the built-in Git extension's API that Libscope uses. */
interface GitApi {
  readonly git: { readonly path: string };
  toGitUri(uri: vscode.Uri, ref: string): vscode.Uri;
  getRepository(uri: vscode.Uri): { state: { onDidChange: vscode.Event<void> } } | null;
  onDidOpenRepository: vscode.Event<unknown>;
}

/** Returns undefined where the Git extension is missing or disabled. */
export async function gitApi(): Promise<GitApi | undefined> {
  const git = await vscode.extensions
    .getExtension<{ enabled: boolean; getAPI(version: 1): GitApi }>('vscode.git')
    ?.activate();
  return git?.enabled ? git.getAPI(1) : undefined;
}

/** When a window restores its tabs, the Git extension may not have opened the repository yet. */
function subscribe(git: GitApi, folder: vscode.Uri, listener: () => void): vscode.Disposable {
  const follow = (): vscode.Disposable | undefined => git.getRepository(folder)?.state.onDidChange(listener);
  let changes = follow();
  const opening = git.onDidOpenRepository(() => {
    changes ??= follow();
    listener();
  });
  return new vscode.Disposable(() => {
    opening.dispose();
    changes?.dispose();
  });
}

/** Calls `listener` on commits, checkouts and staging in the repository that contains `folder`, a `git:` URI. */
export function watchRepository(folder: vscode.Uri, listener: () => void): vscode.Disposable {
  const subscription = gitApi()
    .then((git) => git && subscribe(git, folder.with({ scheme: 'file' }), listener))
    .catch(logFailure);
  return new vscode.Disposable(() => {
    void subscription.then((disposable) => void disposable?.dispose());
  });
}
