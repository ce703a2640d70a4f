import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import type { ByteRange } from '../../core/bytes/source';
import { partAt } from '../../core/code/document';
import { outermostRange } from '../../core/decode/leaves';
import type { CodeRequest } from '../../core/model/code';
import type { SiteAddress } from '../../core/views/types';
import { UserError } from '../common/messages';
import { CODE_SCHEME } from '../common/names';
import { allTabs, urisIn } from '../common/tabs';
import { addressOf, findMember, libraryAt, memberUri, type Address } from '../common/uris';
import { TreeNode } from '../tree/nodes';
import { outdated } from './chosen-member';
import { isMenuContext, menuSubjectFor } from './menu-subject';
import { MAX_OPENED_AT_ONCE } from './open';
import type { Command, Services } from './services';
import { libraryFor, withMembers } from './subjects';

/** A group that shows code already, so that one function after another does not add a column each. */
function columnForCode(): vscode.ViewColumn {
  const showsCode = (tab: vscode.Tab): boolean =>
    !tab.group.isActive && urisIn(tab).some(({ scheme }) => scheme === CODE_SCHEME);
  return allTabs().find(showsCode)?.group.viewColumn ?? vscode.ViewColumn.Beside;
}

async function show(
  { libraries, code }: Services,
  object: vscode.Uri,
  request: CodeRequest,
  viewColumn: vscode.ViewColumn,
  preview = true,
): Promise<void> {
  await libraries.use(object, async (snapshot) => {
    await vscode.window.showTextDocument(await code.uriFor(snapshot, request), { viewColumn, preview });
  });
}

/** For a symbol, a section, some members, or a file that is one object. */
export const showCode: Command = async (services, ...args) => {
  const [argument] = args;
  const column = columnForCode();
  const chosen = (await menuSubjectFor(services, argument))?.code;
  if (chosen) return show(services, chosen.object, chosen.request, column);
  const isForMembers =
    isMenuContext(argument) || (argument instanceof TreeNode && argument.members !== undefined);
  const uri = isForMembers ? undefined : await libraryFor(services, argument);
  if (!uri && !isForMembers) return;
  if (uri && (await services.libraries.use(uri, ({ library }) => library.members.length === 0)))
    return show(services, uri, {}, column);
  await withMembers(services, uri ? [uri] : args, async (members) => {
    if (members.length > MAX_OPENED_AT_ONCE)
      throw new UserError(`Select up to ${MAX_OPENED_AT_ONCE} members to show.`);
    for (const [index, { libraryUri, library, position }] of members.entries())
      await show(
        services,
        memberUri(libraryUri, library, position),
        {},
        index === 0 ? column : vscode.ViewColumn.Active,
        members.length === 1,
      );
  });
};

/** Follows a reference in the details pane: to the line of code, or else to the symbol's record. */
export const showSite: Command = async ({ references, locations, editors }, argument) => {
  const address = argument as SiteAddress;
  const { mention } = address;
  const task = new Task();
  const site = await references.siteAt(address, task);
  if (!site) throw outdated();
  if (site.isCode) {
    const location = await locations.of(site, mention, task);
    const selection = mention === undefined ? location.heading : location.mentionsOf(mention)[0];
    return vscode.window.showTextDocument(location.uri, { viewColumn: columnForCode(), selection });
  }
  const { record = { offset: 0, size: 1 } } =
    site.uses.symbol(site.name) ?? site.uses.symbol(mention ?? '') ?? {};
  return editors.open(site.file, { kind: 'bytes', ...outermostRange(site.object, record) });
};

/** The outermost file in which the bytes of an object lie as they are, and the range there. */
async function outermostPlace(
  { libraries }: Services,
  address: Address,
  range: ByteRange,
): Promise<[vscode.Uri, ByteRange]> {
  let [depth, { offset }] = [address.members.length, range];
  for (; depth > 0; depth--) {
    if (await libraries.use(libraryAt(address, depth), ({ library }) => library.compression !== null)) break;
    const step = address.members[depth - 1]!;
    offset += await libraries.use(
      libraryAt(address, depth - 1),
      ({ library }) => findMember(library, step)?.offset ?? 0,
    );
  }
  return [libraryAt(address, depth), { ...range, offset }];
}

export const revealBytes: Command = async (services) => {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== CODE_SCHEME)
    throw new UserError('Put the cursor on a line of code that Libscope shows.');
  const { uri } = editor.document;
  const document = await services.code.content(uri);
  const { start, end, isEmpty } = editor.selection;
  const last = !isEmpty && end.character === 0 ? end.line - 1 : end.line;
  const ranges = document.lines.slice(start.line, last + 1).flatMap(({ line }) => line?.range ?? []);
  if (ranges.length === 0) ranges.push(...[partAt(document, start.line)?.part.range ?? []].flat());
  if (ranges.length === 0) throw new UserError('This line stands for no bytes.');
  const offset = ranges.reduce((least, range) => Math.min(least, range.offset), Infinity);
  const size = ranges.reduce((most, range) => Math.max(most, range.offset + range.size), 0) - offset;
  const [file, range] = await outermostPlace(services, addressOf(uri)!, {
    offset: (document.base ?? 0) + offset,
    size,
  });
  await services.editors.open(file, { kind: 'bytes', ...range }, { viewColumn: vscode.ViewColumn.Beside });
};
