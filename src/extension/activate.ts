import * as vscode from 'vscode';
import { CODE_SCHEME, LINK_SCHEME, LISTING_SCHEME, MEMBER_SCHEME, VIEW_TYPES } from './common/names';
import type { Platform } from './common/platform';
import type { EarlyTabs } from './editor/takeover';
import type { Features } from './features';
import type { Discovery } from './workspace/discovery';
import { allTabs } from './common/tabs';

/** Lets the window, or an editor that caused the activation, paint before the workspace is searched. */
const SEARCH_DELAY_MS = 300;

const TEXT_PROVIDERS: Record<string, 'listings' | 'code' | 'links'> = {
  [LISTING_SCHEME]: 'listings',
  [CODE_SCHEME]: 'code',
  [LINK_SCHEME]: 'links',
};

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

/**
 * Registers only the ways in. The workspace search loads a moment later, and the decoders and views when
 * there is a library to show, so a workspace without any never pays for them.
 */
export function activateOn(context: vscode.ExtensionContext, loadPlatform: () => Promise<Platform>): void {
  const { subscriptions } = context;
  const memberChanged = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  const textChanged = new vscode.EventEmitter<vscode.Uri>();
  const early: EarlyTabs = { atStart: allTabs(), opened: [] };
  const earlyTabs = vscode.window.tabGroups.onDidChangeTabs(({ opened }) => early.opened.push(...opened));

  const discovery = once(async (): Promise<Discovery> => {
    const [platform, { watchWorkspace }] = await Promise.all([loadPlatform(), import('./watch')]);
    earlyTabs.dispose();
    return watchWorkspace(context, platform, features, early);
  });
  const features = once(async (): Promise<Features> => {
    // Loading both at once would hold up the extension host.
    await import('../formats');
    await new Promise((resume) => setTimeout(resume));
    const { createFeatures } = await import('./features');
    const created = createFeatures(context, await loadPlatform(), await discovery());
    subscriptions.push(
      created.memberFiles.onDidChangeFile((events) => memberChanged.fire(events)),
      ...[created.listings, created.code, created.links].map((texts) =>
        texts.onDidChange((uri) => textChanged.fire(uri)),
      ),
    );
    return created;
  });

  const editor: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: async (uri) => (await features()).editors.openCustomDocument(uri),
    resolveCustomEditor: async (document, panel, token) =>
      (await features()).editors.resolveCustomEditor(document, panel, token),
  };
  const memberFiles: vscode.FileSystemProvider = {
    onDidChangeFile: memberChanged.event,
    stat: async (uri) => (await features()).memberFiles.stat(uri),
    readFile: async (uri) => (await features()).memberFiles.readFile(uri),
    watch: () => new vscode.Disposable(() => undefined),
    readDirectory: async (uri) => (await features()).memberFiles.readDirectory(uri),
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  const texts: vscode.TextDocumentContentProvider = {
    onDidChange: textChanged.event,
    provideTextDocumentContent: async (uri, token) =>
      (await features())[TEXT_PROVIDERS[uri.scheme]!].provideTextDocumentContent(uri, token),
  };
  const { commands } = (context.extension.packageJSON as { contributes: { commands: vscode.Command[] } })
    .contributes;
  const firstSearch = setTimeout(() => void discovery().then((search) => search.settled()), SEARCH_DELAY_MS);

  subscriptions.push(
    { dispose: () => clearTimeout(firstSearch) },
    earlyTabs,
    memberChanged,
    textChanged,
    ...VIEW_TYPES.map((type) =>
      vscode.window.registerCustomEditorProvider(type, editor, { supportsMultipleEditorsPerDocument: true }),
    ),
    vscode.workspace.registerFileSystemProvider(MEMBER_SCHEME, memberFiles, {
      isReadonly: true,
      isCaseSensitive: true,
    }),
    ...Object.keys(TEXT_PROVIDERS).map((scheme) =>
      vscode.workspace.registerTextDocumentContentProvider(scheme, texts),
    ),
    ...['libscope.reveal', 'libscope.showSite', ...commands.map(({ command }) => command)].map((name) =>
      vscode.commands.registerCommand(name, async (...args: unknown[]) =>
        (await features()).runCommand(name, args),
      ),
    ),
  );
}
