// Creates every feature that works on libraries, and connects them. This is the last stage of activation.
import * as vscode from 'vscode';
import { nameWorker } from '../core/demangle/name-worker';
import { registry } from '../formats';
import { CodeDocuments } from './code/documents';
import { registerCodeFeatures } from './code/features';
import { runCommand } from './commands';
import type { Platform } from './common/platform';
import { Comparisons } from './comparison/comparisons';
import { Editors } from './editor/provider';
import { FileChanges } from './libraries/file-changes';
import { Libraries } from './libraries/libraries';
import { LinkChecks } from './link/link-checks';
import { registerReportFeatures } from './link/report-features';
import { ProgramSizePanel } from './link/size-panel';
import { registerListingFeatures } from './listing/features';
import { Listings } from './listing/listings';
import { MemberFiles } from './member-files/member-files';
import { Problems } from './problems/problems';
import { ReferenceFeatures } from './references/features';
import { SiteLocations } from './references/locations';
import { ReferenceSearch } from './references/search';
import { SourceFiles } from './source/source-files';
import { LibraryTree } from './tree/view';
import type { Discovery } from './workspace/discovery';
import { SymbolFeatures } from './workspace/symbol-features';
import { WorkspaceSymbolIndex } from './workspace/symbol-index';

/** The features to which the stubs in `activate.ts` forward VS Code's calls. */
export interface Features {
  editors: Editors;
  memberFiles: MemberFiles;
  listings: Listings;
  code: CodeDocuments;
  links: LinkChecks;
  comparisons: Comparisons;
  runCommand(name: string, args: unknown[]): Promise<void>;
}

export function createFeatures(
  { extensionUri, subscriptions, workspaceState }: vscode.ExtensionContext,
  platform: Platform,
  discovery: Discovery,
): Features {
  registry.accelerate(platform.nativeDecoders ?? {});
  nameWorker.enable((listener) =>
    platform.startNameThread(vscode.Uri.joinPath(extensionUri, 'dist'), listener),
  );
  const changes = new FileChanges(platform);
  const libraries = new Libraries(platform, changes);
  const problems = new Problems(libraries);
  const memberFiles = new MemberFiles(libraries);
  const sources = new SourceFiles(platform);
  const code = new CodeDocuments(libraries, sources, extensionUri);
  const comparisons = new Comparisons(libraries, code, extensionUri);
  const listings = new Listings(libraries, comparisons);
  const references = new ReferenceSearch(libraries, discovery, code);
  const locations = new SiteLocations(code, listings);
  const links = new LinkChecks(libraries, discovery, problems, workspaceState);
  const programSize = new ProgramSizePanel(links, extensionUri, platform);
  const editors = new Editors(extensionUri, libraries, problems, references);
  const symbols = new WorkspaceSymbolIndex(libraries, discovery);
  subscriptions.push(
    nameWorker,
    vscode.window.registerFileDecorationProvider(problems),
    registerListingFeatures(listings),
    registerCodeFeatures(code, libraries, sources),
    sources,
    new SymbolFeatures(symbols, libraries, listings),
    new LibraryTree(libraries, discovery),
    new ReferenceFeatures(references, locations, code, listings),
    registerReportFeatures(links),
    comparisons,
    ...[programSize, links, references, symbols, code, listings, memberFiles, problems, libraries, changes],
  );
  const services = {
    extensionUri,
    libraries,
    editors,
    problems,
    discovery,
    listings,
    code,
    sources,
    references,
    locations,
    links,
    programSize,
    comparisons,
  };
  return {
    editors,
    memberFiles,
    listings,
    code,
    links,
    comparisons,
    runCommand: (name, args) => runCommand(services, name, args),
  };
}
