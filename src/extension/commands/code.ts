// The commands that lead to an object's code, and from code back to its bytes.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import type { ByteRange } from '../../core/bytes/source';
import { outermostRange } from '../../core/decode/nested-files';
import type { CodeRequest } from '../../core/model/code';
import type { SiteAddress } from '../../core/views/types';
import { bytesOfLines } from '../code/code-lines';
import { findMember, type LibraryAddress } from '../common/addresses';
import { UserError } from '../common/messages';
import { CODE_SCHEME } from '../common/names';
import { allTabs, urisIn } from '../common/tabs';
import { addressOf, libraryAt, memberUri } from '../common/uris';
import { TreeNode } from '../tree/nodes';
import { outdatedError } from './chosen-member';
import { isMenuContext, menuSubjectFor } from './menu-subject';
import { MAX_OPENED_AT_ONCE } from './open';
import type { CommandHandler, CommandServices } from './services';
import { libraryFor, withMembers } from './subjects';

/** Prefers a group that already shows code, so that each function opened does not add another column. */
export function columnForCode(): vscode.ViewColumn {
  const showsCode = (tab: vscode.Tab): boolean =>
    !tab.group.isActive && urisIn(tab).some(({ scheme }) => scheme === CODE_SCHEME);
  return allTabs().find(showsCode)?.group.viewColumn ?? vscode.ViewColumn.Beside;
}

async function showCodeDocument(
  { libraries, code }: CommandServices,
  object: vscode.Uri,
  request: CodeRequest,
  { viewColumn, preview = true }: { viewColumn: vscode.ViewColumn; preview?: boolean },
): Promise<void> {
  await libraries.use(object, async (snapshot) => {
    await vscode.window.showTextDocument(await code.uriFor(snapshot, request), { viewColumn, preview });
  });
}

/** Shows the code of a symbol, a section, some members, or a file that is one object. */
export const showCode: CommandHandler = async (services, ...args) => {
  const [argument] = args;
  const column = columnForCode();
  const menuCode = (await menuSubjectFor(services, argument))?.code;
  if (menuCode) return showCodeDocument(services, menuCode.object, menuCode.request, { viewColumn: column });
  const isForMembers =
    isMenuContext(argument) || (argument instanceof TreeNode && argument.members !== undefined);
  const uri = isForMembers ? undefined : await libraryFor(services, argument);
  if (!uri && !isForMembers) return;
  const isSingleObject =
    uri && (await services.libraries.use(uri, ({ library }) => library.members.length === 0));
  if (isSingleObject) return showCodeDocument(services, uri, {}, { viewColumn: column });
  await withMembers(services, uri ? [uri] : args, async (members) => {
    if (members.length > MAX_OPENED_AT_ONCE)
      throw new UserError(`Select up to ${MAX_OPENED_AT_ONCE} members to show.`);
    for (const [index, { libraryUri, library, position }] of members.entries())
      await showCodeDocument(
        services,
        memberUri(libraryUri, library, position),
        {},
        { viewColumn: index === 0 ? column : vscode.ViewColumn.Active, preview: members.length === 1 },
      );
  });
};

/** Follows a reference in the details pane: to the line of code, or else to the symbol's record. */
export const showSite: CommandHandler = async ({ references, locations, editors }, argument) => {
  const address = argument as SiteAddress;
  const { mention } = address;
  const task = new Task();
  const site = await references.siteAt(address, task);
  if (!site) throw outdatedError();
  if (site.isCode) {
    const location = await locations.of(site, mention, task);
    const selection = mention === undefined ? location.heading : location.mentionsOf(mention)[0];
    return vscode.window.showTextDocument(location.uri, { viewColumn: columnForCode(), selection });
  }
  const symbol = site.uses.symbol(site.name) ?? site.uses.symbol(mention ?? '');
  const record = symbol?.record ?? { offset: 0, size: 1 };
  return editors.open(site.file, { kind: 'bytes', ...outermostRange(site.object, record) });
};

/** Translates a range of an object into the outermost file that stores those bytes uncompressed. */
async function locateInOutermostFile(
  { libraries }: CommandServices,
  address: LibraryAddress,
  range: ByteRange,
): Promise<{ file: vscode.Uri; range: ByteRange }> {
  let depth = address.members.length;
  let { offset } = range;
  for (; depth > 0; depth--) {
    const isCompressed = await libraries.use(
      libraryAt(address, depth),
      ({ library }) => library.compression !== null,
    );
    if (isCompressed) break;
    const step = address.members[depth - 1]!;
    offset += await libraries.use(
      libraryAt(address, depth - 1),
      ({ library }) => findMember(library, step)?.offset ?? 0,
    );
  }
  return { file: libraryAt(address, depth), range: { ...range, offset } };
}

/** Shows the bytes of the selected lines of a code document in the editor. */
export const revealBytes: CommandHandler = async (services) => {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== CODE_SCHEME)
    throw new UserError('Put the cursor on a line of code that Libscope shows.');
  const { uri } = editor.document;
  const document = await services.code.content(uri);
  const { start, end, isEmpty } = editor.selection;
  // A selection that ends at the start of a line does not include that line.
  const last = !isEmpty && end.character === 0 ? end.line - 1 : end.line;
  const bytes = bytesOfLines(document, start.line, last);
  if (!bytes) throw new UserError('This line stands for no bytes.');
  const { file, range } = await locateInOutermostFile(services, addressOf(uri)!, bytes);
  await services.editors.open(file, { kind: 'bytes', ...range }, { viewColumn: vscode.ViewColumn.Beside });
};
