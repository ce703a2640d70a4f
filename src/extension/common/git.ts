import * as vscode from 'vscode';

/** The part of the built-in Git extension's API that Libscope uses. */
interface GitApi {
  readonly git: { readonly path: string };
  toGitUri(uri: vscode.Uri, ref: string): vscode.Uri;
  getRepository(uri: vscode.Uri): object | null;
}

export async function gitApi(): Promise<GitApi | undefined> {
  const git = await vscode.extensions
    .getExtension<{ enabled: boolean; getAPI(version: 1): GitApi }>('vscode.git')
    ?.activate();
  return git?.enabled ? git.getAPI(1) : undefined;
}
