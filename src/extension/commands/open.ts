// The commands that open a library, a member, a listing or metadata in a tab.
import * as vscode from 'vscode';
import { counted, quote } from '../../core/base/text';
import { HEAD_BYTES, isDecodable, type ContentKind } from '../../core/decode/identity';
import { decompressionFault } from '../../core/extract/extract';
import { contentsAs } from '../../core/model/contents';
import { memberDefect } from '../../core/model/library';
import { memberLabel } from '../../core/model/member';
import type { NavigationTarget } from '../../core/views/types';
import { registry } from '../../formats';
import { UserError } from '../common/messages';
import { baseName, listingUri, memberUri, metadataUri, parseUri } from '../common/uris';
import type { ChosenMember } from './chosen-member';
import type { CommandHandler, CommandServices } from './services';
import { libraryFor, withMembers } from './subjects';

export const MAX_OPENED_AT_ONCE = 20;

async function confirmOpening(count: number): Promise<boolean> {
  if (count <= MAX_OPENED_AT_ONCE) return true;
  const question = `Open ${counted(count, 'file')}, each in a tab of its own?`;
  const answer = await vscode.window.showWarningMessage(question, { modal: true }, 'Open All');
  return answer !== undefined;
}

export const open: CommandHandler = async (services, argument, selection) => {
  const selected = Array.isArray(selection) ? selection.filter((item) => item instanceof vscode.Uri) : [];
  const uris = selected.length > 1 ? selected : [await libraryFor(services, argument)];
  if (!(await confirmOpening(uris.length))) return;
  for (const uri of uris) if (uri) await services.editors.open(uri, undefined, { preview: false });
};

/** Links and tree nodes run this with a library's URI as text, and optionally a target and options for the tab. */
export const reveal: CommandHandler = ({ editors }, uri, target, options) =>
  editors.open(
    parseUri(String(uri)),
    (target ?? undefined) as NavigationTarget | undefined,
    options as vscode.TextDocumentShowOptions | undefined,
  );

/** Opens a member in Libscope, or in VS Code's own editor for its kind of content. */
async function showMember(
  { editors }: CommandServices,
  item: ChosenMember,
  kind: ContentKind,
  { decompressed = false } = {},
): Promise<void> {
  const { libraryUri, library, position } = item;
  if (isDecodable(kind) || kind.role === 'data')
    return editors.open(memberUri(libraryUri, library, position), undefined, { preview: false });
  const uri = memberUri(libraryUri, library, position, { decompressed });
  // The `stat` makes the member file system hold the decompressed bytes, so that they are not made again.
  if (decompressed) await vscode.workspace.fs.stat(uri);
  // An image is known by its content, whatever it is called.
  if (kind.role === 'image')
    await vscode.commands.executeCommand('vscode.openWith', uri, 'imagePreview.previewEditor', {
      preview: false,
    });
  else await vscode.commands.executeCommand('vscode.open', uri, { preview: false });
}

async function openOne(services: CommandServices, item: ChosenMember): Promise<void> {
  const { libraryUri, library, member, position } = item;
  if (member.absent) throw new UserError(`${quote(memberLabel(member))} cannot be opened: ${member.absent}.`);
  const storedKind = registry.memberKind(library, member);
  if (storedKind.role !== 'compressed' || memberDefect(library, member))
    return showMember(services, item, storedKind);
  // The tab takes over this snapshot, so the member is decompressed once.
  await services.libraries.use(memberUri(libraryUri, library, position), ({ library: inner }) =>
    // Damaged compressed data opens in Libscope, which says what is wrong with it.
    decompressionFault(inner)
      ? showMember(services, item, storedKind)
      : showMember(services, item, registry.kindOf(inner.source.read(0, HEAD_BYTES)), { decompressed: true }),
  );
}

export const openMember: CommandHandler = (services, ...args) =>
  withMembers(services, args, async (members) => {
    if (members.length > MAX_OPENED_AT_ONCE)
      throw new UserError(`Select up to ${MAX_OPENED_AT_ONCE} members to open.`);
    for (const member of members) await openOne(services, member);
  });

export const openListing: CommandHandler = async (services, argument) => {
  const uri = await libraryFor(services, argument);
  if (uri) await vscode.window.showTextDocument(listingUri(uri), { preview: false });
};

export const openMetadata: CommandHandler = async (services, argument) => {
  const uri = await libraryFor(services, argument);
  if (!uri) return;
  await services.libraries.use(uri, async ({ library }) => {
    if (!contentsAs(library, 'module with members')?.metadataJson)
      throw new UserError(`${baseName(uri)} has no metadata that can be shown as JSON.`);
    await vscode.window.showTextDocument(metadataUri(uri), { preview: false });
  });
};
