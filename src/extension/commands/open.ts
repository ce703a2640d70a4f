import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { quote } from '../../core/base/text';
import { HEAD_BYTES, isDecodable } from '../../core/decode/identity';
import { decompressedSource } from '../../core/extract/extract';
import { memberDefect } from '../../core/model/library';
import { memberLabel } from '../../core/model/member';
import type { Target } from '../../core/views/types';
import { decoder, registry } from '../../formats';
import { UserError } from '../common/messages';
import { baseName, listingUri, memberUri, metadataUri } from '../common/uris';
import type { ChosenMember } from './chosen-member';
import type { Command, Services } from './services';
import { libraryFor, withMembers } from './subjects';

export const MAX_OPENED_AT_ONCE = 20;

export const open: Command = async (services, argument, selection) => {
  const several = Array.isArray(selection) ? selection.filter((each) => each instanceof vscode.Uri) : [];
  const uris =
    several.length > 1 ? several.slice(0, MAX_OPENED_AT_ONCE) : [await libraryFor(services, argument)];
  for (const uri of uris) if (uri) await services.editors.open(uri, undefined, { preview: false });
};

export const reveal: Command = ({ editors }, uri, target, options) =>
  editors.open(
    vscode.Uri.parse(String(uri), true),
    (target ?? undefined) as Target | undefined,
    options as vscode.TextDocumentShowOptions | undefined,
  );

async function openOne({ editors }: Services, item: ChosenMember): Promise<void> {
  const { libraryUri, library, member, position } = item;
  if (member.absent) throw new UserError(`${quote(memberLabel(member))} cannot be opened: ${member.absent}.`);
  const stored = registry.memberKind(library, member);
  // Damaged compressed data opens in Libscope, which says what is wrong with it.
  const canUnpack = stored.role === 'compressed' && !memberDefect(library, member);
  const content = canUnpack
    ? await decompressedSource(decoder, item, new Task()).catch(() => undefined)
    : undefined;
  const kind = content ? registry.kindOf(content.read(0, HEAD_BYTES)) : stored;
  if (isDecodable(kind) || kind.role === 'data')
    return editors.open(memberUri(libraryUri, library, position), undefined, { preview: false });
  const uri = memberUri(libraryUri, library, position, content !== undefined);
  // An image is known by its content, whatever it is called.
  if (kind.role === 'image')
    await vscode.commands.executeCommand('vscode.openWith', uri, 'imagePreview.previewEditor', {
      preview: false,
    });
  else await vscode.commands.executeCommand('vscode.open', uri, { preview: false });
}

export const openMember: Command = (services, ...args) =>
  withMembers(services, args, async (members) => {
    if (members.length > MAX_OPENED_AT_ONCE)
      throw new UserError(`Select up to ${MAX_OPENED_AT_ONCE} members to open.`);
    for (const member of members) await openOne(services, member);
  });

export const openListing: Command = async (services, argument) => {
  const uri = await libraryFor(services, argument);
  if (uri) await vscode.window.showTextDocument(listingUri(uri), { preview: false });
};

export const openMetadata: Command = async (services, argument) => {
  const uri = await libraryFor(services, argument);
  if (!uri) return;
  await services.libraries.use(uri, async ({ library }) => {
    if (!library.metadataJson)
      throw new UserError(`${baseName(uri)} has no metadata that can be shown as JSON.`);
    await vscode.window.showTextDocument(metadataUri(uri), { preview: false });
  });
};

export const openExample: Command = ({ editors, extensionUri }) =>
  editors.open(vscode.Uri.joinPath(extensionUri, 'dist', 'example.slib'), undefined, { preview: false });
