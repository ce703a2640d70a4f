// The VS Code extension starts here, in three stages so that a window without libraries loads almost nothing. This
// file registers stubs; `watch.ts` looks for libraries in the workspace and in tabs; `features.ts` creates the rest.
//
// Each feature has a folder. `libraries` holds the decoded files that they share, `common` their helpers, and `hosts`
// the entry points for Node and the browser. `text-files.ts` is the stub for Libscope's text documents.
import * as vscode from 'vscode';
import {
  CODE_SCHEME,
  COMPARISON_VIEW_TYPE,
  LINK_SCHEME,
  LISTING_SCHEME,
  MEMBER_SCHEME,
  VIEW_TYPES,
} from './common/names';
import type { Platform } from './common/platform';
import { allTabs } from './common/tabs';
import type { EarlyTabs } from './editor/takeover';
import type { Features } from './features';
import { terminalLinkProvider } from './terminal/link-provider';
import { READ_ONLY_METHODS, TextFiles } from './text-files';
import type { Discovery } from './workspace/discovery';

/** The delay lets the window, or an editor that caused the activation, paint before the workspace is searched. */
const SEARCH_DELAY_MS = 300;

/** Says which of the features serves the text documents of each URI scheme. */
const TEXT_PROVIDERS: Record<string, 'listings' | 'code' | 'links'> = {
  [LISTING_SCHEME]: 'listings',
  [CODE_SCHEME]: 'code',
  [LINK_SCHEME]: 'links',
};

/** These commands are run only from links and views, so package.json does not list them. */
const INTERNAL_COMMANDS = ['libscope.reveal', 'libscope.showSite'];

/** Returns a function that calls `load` the first time, and gives the same promise ever after. */
function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => (loading ??= load());
}

/**
 * Registers only stubs that forward to the features. The workspace search loads a moment later, and the decoders and
 * views when there is a library to show, so a workspace without libraries never pays for them.
 */
export function activateOn(context: vscode.ExtensionContext, loadPlatform: () => Promise<Platform>): void {
  const { subscriptions } = context;
  const memberChanged = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  const textFiles = new TextFiles(async (uri) =>
    (await features())[TEXT_PROVIDERS[uri.scheme]!].readFile(uri),
  );
  const earlyTabs: EarlyTabs = { atStart: allTabs(), opened: [] };
  const earlyTabListener = vscode.window.tabGroups.onDidChangeTabs(({ opened }) =>
    earlyTabs.opened.push(...opened),
  );

  const discovery = once(async (): Promise<Discovery> => {
    const [platform, { watchWorkspace }] = await Promise.all([loadPlatform(), import('./watch')]);
    earlyTabListener.dispose();
    return watchWorkspace(context, platform, features, earlyTabs);
  });
  const features = once(async (): Promise<Features> => {
    // Loading the formats and the features in one turn of the event loop would hold up the extension host.
    await import('../formats');
    await new Promise((resume) => setTimeout(resume));
    const { createFeatures } = await import('./features');
    const created = createFeatures(context, await loadPlatform(), await discovery());
    subscriptions.push(
      created.memberFiles.onDidChangeFile((events) => memberChanged.fire(events)),
      ...[created.listings, created.code, created.links].map((texts) =>
        texts.onDidChange((uri) => textFiles.reportChange(uri)),
      ),
    );
    return created;
  });

  const editorProvider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: async (uri) => (await features()).editors.openCustomDocument(uri),
    resolveCustomEditor: async (document, panel, token) =>
      (await features()).editors.resolveCustomEditor(document, panel, token),
  };
  const memberFileProvider: vscode.FileSystemProvider = {
    ...READ_ONLY_METHODS,
    onDidChangeFile: memberChanged.event,
    stat: async (uri) => (await features()).memberFiles.stat(uri),
    readFile: async (uri) => (await features()).memberFiles.readFile(uri),
    readDirectory: async (uri) => (await features()).memberFiles.readDirectory(uri),
  };
  const fileSystemOptions = { isReadonly: true, isCaseSensitive: true };
  const { commands } = (context.extension.packageJSON as { contributes: { commands: vscode.Command[] } })
    .contributes;
  const firstSearch = setTimeout(() => void discovery().then((search) => search.settled()), SEARCH_DELAY_MS);

  subscriptions.push(
    { dispose: () => clearTimeout(firstSearch) },
    earlyTabListener,
    memberChanged,
    textFiles,
    vscode.window.registerTerminalLinkProvider(terminalLinkProvider),
    ...VIEW_TYPES.map((type) =>
      vscode.window.registerCustomEditorProvider(type, editorProvider, {
        supportsMultipleEditorsPerDocument: true,
      }),
    ),
    vscode.window.registerWebviewPanelSerializer(COMPARISON_VIEW_TYPE, {
      deserializeWebviewPanel: async (panel, state) =>
        (await (await features()).comparisons.pages()).restore(panel, state),
    }),
    vscode.workspace.registerFileSystemProvider(MEMBER_SCHEME, memberFileProvider, fileSystemOptions),
    ...Object.keys(TEXT_PROVIDERS).map((scheme) =>
      vscode.workspace.registerFileSystemProvider(scheme, textFiles.provider, fileSystemOptions),
    ),
    ...[...INTERNAL_COMMANDS, ...commands.map(({ command }) => command)].map((name) =>
      vscode.commands.registerCommand(name, async (...args: unknown[]) =>
        (await features()).runCommand(name, args),
      ),
    ),
  );
}
