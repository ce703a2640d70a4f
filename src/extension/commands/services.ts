import type * as vscode from 'vscode';
import { CodeDocuments } from '../code/documents';
import type { Editors } from '../editor/provider';
import type { Libraries } from '../libraries/libraries';
import { LinkChecks } from '../link/link-checks';
import { Listings } from '../listing/listings';
import type { Problems } from '../problems/problems';
import { SiteLocations } from '../references/locations';
import { ReferenceSearch } from '../references/search';
import type { Discovery } from '../workspace/discovery';

export interface Services {
  extensionUri: vscode.Uri;
  libraries: Libraries;
  editors: Editors;
  problems: Problems;
  discovery: Discovery;
  listings: Listings;
  code: CodeDocuments;
  references: ReferenceSearch;
  locations: SiteLocations;
  links: LinkChecks;
}

/** A command's arguments depend on where it was run from: a menu, a link, the palette or a key. */
export type Command = (services: Services, ...args: unknown[]) => unknown;
