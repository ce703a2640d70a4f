// The type of a command's handler, and the features that a handler may use.
import type * as vscode from 'vscode';
import type { CodeDocuments } from '../code/documents';
import type { Comparisons } from '../comparison/comparisons';
import type { Editors } from '../editor/provider';
import type { Libraries } from '../libraries/libraries';
import type { LinkChecks } from '../link/link-checks';
import type { ProgramSizePanel } from '../link/size-panel';
import type { Listings } from '../listing/listings';
import type { Problems } from '../problems/problems';
import type { SiteLocations } from '../references/locations';
import type { ReferenceSearch } from '../references/search';
import type { SourceFiles } from '../source/source-files';
import type { Discovery } from '../workspace/discovery';

export interface CommandServices {
  extensionUri: vscode.Uri;
  libraries: Libraries;
  editors: Editors;
  problems: Problems;
  discovery: Discovery;
  listings: Listings;
  code: CodeDocuments;
  sources: SourceFiles;
  references: ReferenceSearch;
  locations: SiteLocations;
  links: LinkChecks;
  programSize: ProgramSizePanel;
  comparisons: Comparisons;
}

/** A command's arguments depend on where it was run from: a menu, a link, the palette or a key. */
export type CommandHandler = (services: CommandServices, ...args: unknown[]) => unknown;
