import * as vscode from 'vscode';
import { registry } from '../formats';
import { CodeDocuments } from './code/documents';
import { registerCodeFeatures } from './code/features';
import { runCommand } from './commands';
import type { Platform } from './common/platform';
import { Editors } from './editor/provider';
import { FileChanges } from './libraries/file-changes';
import { Libraries } from './libraries/libraries';
import { registerListingFeatures } from './listing/features';
import { Listings } from './listing/listings';
import { MemberFiles } from './member-files/member-files';
import { Problems } from './problems/problems';
import { LibraryTree } from './tree/view';
import type { Discovery } from './workspace/discovery';
import { SymbolFeatures } from './workspace/symbol-features';
import { SymbolIndex } from './workspace/symbol-index';

/** All that works on libraries. */
export interface Features {
  editors: Editors;
  memberFiles: MemberFiles;
  listings: Listings;
  code: CodeDocuments;
  runCommand(name: string, args: unknown[]): Promise<void>;
}

export function createFeatures(
  { extensionUri, subscriptions }: vscode.ExtensionContext,
  platform: Platform,
  discovery: Discovery,
): Features {
  if (platform.gunzip) registry.accelerate('gzip', platform.gunzip);
  const changes = new FileChanges(platform);
  const libraries = new Libraries(platform, changes);
  const problems = new Problems(libraries);
  const editors = new Editors(extensionUri, libraries, problems);
  const memberFiles = new MemberFiles(libraries);
  const listings = new Listings(libraries);
  const code = new CodeDocuments(libraries, extensionUri);
  const symbols = new SymbolIndex(libraries, discovery);
  subscriptions.push(
    vscode.window.registerFileDecorationProvider(problems),
    registerListingFeatures(listings),
    registerCodeFeatures(code, libraries),
    new SymbolFeatures(symbols, libraries, listings),
    new LibraryTree(libraries, discovery),
    ...[symbols, code, listings, memberFiles, problems, libraries, changes],
  );
  const services = { extensionUri, libraries, editors, problems, discovery, listings, code };
  return {
    editors,
    memberFiles,
    listings,
    code,
    runCommand: (name, args) => runCommand(services, name, args),
  };
}
