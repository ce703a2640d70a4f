import * as vscode from 'vscode';
import { FileChanges } from './changes';
import { registerCommands } from './commands';
import { Editors } from './editor/provider';
import { takeOverBinaryTabs } from './editor/takeover';
import { Libraries } from './libraries';
import { registerListingFeatures } from './listing/features';
import { Listings } from './listing/listings';
import { MemberFiles } from './member-files';
import { disposeLog } from './messages';
import type { Platform } from './platform';
import { Problems } from './problems';
import { LibraryTree } from './tree/view';
import { LISTING_SCHEME, MEMBER_SCHEME } from './uris';
import { Discovery } from './workspace/discovery';
import { SymbolFeatures } from './workspace/symbol-features';
import { SymbolIndex } from './workspace/symbol-index';

/** Lets an editor that caused the activation paint before the workspace is searched. */
const SEARCH_DELAY_MS = 300;

export function activateOn(
  { extensionUri, subscriptions }: vscode.ExtensionContext,
  platform: Platform,
): void {
  const changes = new FileChanges(platform);
  const libraries = new Libraries(platform, changes);
  const problems = new Problems(libraries);
  const editors = new Editors(extensionUri, libraries, problems);
  const memberFiles = new MemberFiles(libraries);
  const listings = new Listings(libraries);
  const discovery = new Discovery(platform);
  const symbols = new SymbolIndex(libraries, discovery);
  const firstSearch = setTimeout(() => void discovery.settled(), SEARCH_DELAY_MS);

  subscriptions.push(
    { dispose: () => clearTimeout(firstSearch) },
    editors.register(),
    takeOverBinaryTabs(editors, platform),
    vscode.window.registerFileDecorationProvider(problems),
    vscode.workspace.registerFileSystemProvider(MEMBER_SCHEME, memberFiles, {
      isReadonly: true,
      isCaseSensitive: true,
    }),
    vscode.workspace.registerTextDocumentContentProvider(LISTING_SCHEME, listings),
    registerListingFeatures(listings),
    new SymbolFeatures(symbols, libraries, listings),
    new LibraryTree(libraries, discovery),
    ...registerCommands({ extensionUri, libraries, editors, problems, discovery }),
    ...[symbols, discovery, listings, memberFiles, problems, libraries, changes],
    { dispose: disposeLog },
  );
}
