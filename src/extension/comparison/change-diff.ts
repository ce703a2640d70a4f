// Opens the two versions of one change in the diff editor, in another editor group than the page's.
import * as vscode from 'vscode';
import { SIDES, type Change, type ChangedVersion, type Versions } from '../../core/compare/change';
import { HEAD_BYTES } from '../../core/decode/identity';
import { decompressionFault } from '../../core/extract/extract';
import type { ChangeAddress, ChangeView } from '../../core/views/change-table';
import { registry } from '../../formats';
import type { CodeDocuments } from '../code/documents';
import { escapeLabel } from '../common/labels';
import { changeUri, listingUri, memberUri, objectUri } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import { comparedListings, comparisonTitle } from './sides';

const MAX_TITLE_LENGTH = 80;
/** The argument of `vscode.setEditorLayout` for one group above another. */
const TWO_ROWS = { orientation: 1, groups: [{ size: 0.6 }, { size: 0.4 }] };

export interface ComparisonServices {
  libraries: Libraries;
  code: CodeDocuments;
}

export interface ShownChange {
  files: Versions<vscode.Uri>;
  change: Change;
  address: ChangeAddress;
  view: ChangeView;
}

/** The documents of a diff. A side that lacks what changed has none. */
type Documents = Partial<Versions<vscode.Uri>>;

async function forEachVersion(
  { files, change }: ShownChange,
  documentOf: (file: vscode.Uri, version: ChangedVersion) => Promise<vscode.Uri | undefined> | vscode.Uri,
): Promise<Documents> {
  const documents: Documents = {};
  for (const side of SIDES) documents[side] = change[side] && (await documentOf(files[side], change[side]));
  return documents;
}

/** The URI of a member as text, decompressed if need be, or undefined if it is not text. */
async function textOfMember(
  libraries: Libraries,
  file: vscode.Uri,
  { path }: ChangedVersion,
): Promise<vscode.Uri | undefined> {
  const step = path.at(-1);
  if (!step || step.member.absent) return undefined;
  const { library, member, position } = step;
  const parent = objectUri(file, { path: path.slice(0, -1) });
  const stored = memberUri(parent, library, position);
  const { role } = registry.memberKind(library, member);
  if (role !== 'compressed') return role === 'text' || member.size === 0 ? stored : undefined;
  const holdsText = await libraries.use(
    stored,
    ({ library: inner }) =>
      !decompressionFault(inner) && registry.kindOf(inner.source.read(0, HEAD_BYTES)).role === 'text',
  );
  return holdsText ? memberUri(parent, library, position, { decompressed: true }) : undefined;
}

async function memberDocuments(libraries: Libraries, shown: ShownChange): Promise<Documents> {
  const texts = await forEachVersion(shown, (file, version) => textOfMember(libraries, file, version));
  if (SIDES.every((side) => texts[side] || !shown.change[side])) return texts;
  const { before, after } = await forEachVersion(shown, objectUri);
  if (before && after) return comparedListings({ before, after });
  return {
    before: before && listingUri(before, 'comparison'),
    after: after && listingUri(after, 'comparison'),
  };
}

function documentsOf(
  { libraries, code }: ComparisonServices,
  shown: ShownChange,
): Documents | Promise<Documents> {
  const { files, address, view } = shown;
  switch (view) {
    case 'code':
      return forEachVersion(shown, (file, version) =>
        libraries.use(objectUri(file, version), (snapshot) =>
          code.uriFor(snapshot, { symbol: version.codeSymbol, comparable: true }),
        ),
      );
    case 'lines':
      return { before: changeUri(files, 'before', address), after: changeUri(files, 'after', address) };
    case 'members':
      return memberDocuments(libraries, shown);
    case 'listings':
      return comparedListings(files);
  }
}

/** A new group goes below the page, since the diff editor gives up its two columns in half a window's width. */
async function groupForDiff(pageColumn: vscode.ViewColumn): Promise<vscode.ViewColumn> {
  const groupCount = vscode.window.tabGroups.all.length;
  if (groupCount === 1) await vscode.commands.executeCommand('vscode.setEditorLayout', TWO_ROWS);
  const column: number = pageColumn;
  return column > 1 && column === groupCount ? column - 1 : column + 1;
}

/** The tab is a preview, so that the next change takes its place. */
export async function showChange(
  services: ComparisonServices,
  shown: ShownChange,
  pageColumn: vscode.ViewColumn,
  takesFocus: boolean,
): Promise<void> {
  const { files, change, view } = shown;
  const documents = await documentsOf(services, shown);
  const title =
    view === 'listings'
      ? comparisonTitle(files, '↔')
      : `${escapeLabel(change.name, MAX_TITLE_LENGTH)} (${view === 'code' ? 'code' : escapeLabel(change.kind)})`;
  await vscode.commands.executeCommand(
    'vscode.diff',
    ...SIDES.map((side) => documents[side] ?? changeUri(files, side)),
    title,
    { viewColumn: await groupForDiff(pageColumn), preview: true, preserveFocus: !takesFocus },
  );
}
