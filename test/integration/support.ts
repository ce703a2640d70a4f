import assert from 'node:assert/strict';
import * as vscode from 'vscode';

export const tests: [name: string, body: () => Promise<void>][] = [];

export const test = (name: string, body: () => Promise<void>) => void tests.push([name, body]);
export const run = <T = unknown>(command: string, ...args: unknown[]) =>
  vscode.commands.executeCommand<T>(command, ...args);
export const activeInput = () => vscode.window.tabGroups.activeTabGroup.activeTab?.input;

export async function write(name: string, content: Uint8Array | string) {
  const uri = vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0].uri, name);
  await vscode.workspace.fs.writeFile(uri, Buffer.from(content));
  return uri;
}

/** Retries until `check` passes. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + 30_000; ;) {
    try {
      return await check();
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
      await new Promise((resume) => setTimeout(resume, 100));
    }
  }
}

export function problemsOf(uri: vscode.Uri) {
  const here = vscode.languages
    .getDiagnostics()
    .filter(([place]) => place.path === uri.path && place.scheme === uri.scheme);
  return here.flatMap(([, diagnostics]) => diagnostics);
}

export const codesOf = (uri: vscode.Uri) =>
  problemsOf(uri).map(({ code }) => (code as { value: string }).value);

export async function hoverText(uri: vscode.Uri, line: number, character: number) {
  const hovers = await run<vscode.Hover[]>(
    'vscode.executeHoverProvider',
    uri,
    new vscode.Position(line, character),
  );
  return hovers
    .flatMap(({ contents }) => contents.map((part) => (part as vscode.MarkdownString).value))
    .join('\n');
}

export async function openMember(library: vscode.Uri, member: number) {
  const before = (activeInput() as vscode.TabInputText | undefined)?.uri?.toString();
  await run('libscope.openMember', { library: library.toString(), member });
  return eventually(() => {
    const input = activeInput() as vscode.TabInputText | vscode.TabInputCustom;
    if (input.uri.scheme !== 'libscope' || input.uri.toString() === before)
      throw new Error('No member is open');
    return input;
  });
}

/** A read-only file system under a scheme of its own. */
export function serveFiles(
  scheme: string,
  read: (path: string) => Uint8Array,
  sizeOf = (path: string) => read(path).length,
) {
  const provider = {
    onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
    watch: () => new vscode.Disposable(() => undefined),
    stat: ({ path }: vscode.Uri) => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: sizeOf(path) }),
    readFile: ({ path }: vscode.Uri) => read(path),
    ...Object.fromEntries(
      ['readDirectory', 'createDirectory', 'writeFile', 'delete', 'rename'].map((name) => [
        name,
        assert.fail,
      ]),
    ),
  };
  return vscode.workspace.registerFileSystemProvider(
    scheme,
    provider as unknown as vscode.FileSystemProvider,
    { isReadonly: true },
  );
}
