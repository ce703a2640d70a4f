import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import type { Extractable } from '../../core/extract/extract';
import { memberSource } from '../../core/model/library';
import { memberLabel } from '../../core/model/member';
import { pathOf } from '../../core/views/outline-rows';
import type { ByteRange, MenuContext } from '../../protocol';
import { escapeLabel, UserError } from '../common/messages';
import { LISTING_SCHEME } from '../common/names';
import { libraryIn, urisIn } from '../common/tabs';
import { addressOf, libraryAt, memberUri } from '../common/uris';
import type { LibraryReference, Snapshot } from '../libraries/libraries';
import { TreeNode } from '../tree/nodes';
import type { Services } from './services';

const MAX_PICK_ITEMS = 20_000;

/** A member, with the URI of the library that it is in. */
export interface ChosenMember extends Extractable {
  libraryUri: vscode.Uri;
  position: number;
}

/** What a webview menu was opened on. */
export interface MenuSubject extends Partial<ByteRange> {
  snapshot: Snapshot;
  name?: string;
  value?: string;
  members: ChosenMember[];
}

function isMenuContext(argument: unknown): argument is MenuContext {
  return typeof argument === 'object' && argument !== null && 'libscopeEditor' in argument;
}

function chosen({ uri, library }: Pick<Snapshot, 'uri' | 'library'>, position: number): ChosenMember {
  const member = library.members.at(position);
  if (!member) throw outdated();
  return { libraryUri: uri, library, member, position };
}

function outdated(): UserError {
  return new UserError('The library has changed since this was shown. Try again.');
}

/** The library that a command is for: its argument, the active editor's, or one that the user picks. */
export async function libraryFor({ editors }: Services, argument: unknown): Promise<vscode.Uri | undefined> {
  if (argument instanceof TreeNode) return argument.library;
  if (isMenuContext(argument)) return editors.byId(argument.libscopeEditor)?.uri;
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  // Source Control passes its resource state.
  const given =
    argument instanceof vscode.Uri
      ? argument
      : (argument as { resourceUri?: vscode.Uri } | undefined)?.resourceUri;
  const uri =
    given ??
    libraryIn(tab) ??
    (tab && urisIn(tab).at(-1)) ??
    (await vscode.window.showOpenDialog({ title: 'Choose a Library' }))?.[0];
  const address = uri?.scheme === LISTING_SCHEME ? addressOf(uri) : undefined;
  return address ? libraryAt(address) : uri?.with({ fragment: '' });
}

export async function menuSubjectFor(
  { editors, libraries }: Services,
  argument: unknown,
): Promise<MenuSubject | undefined> {
  const session = isMenuContext(argument) ? editors.byId(argument.libscopeEditor) : undefined;
  if (!session) return undefined;
  const { subject, libscopeVersion } = argument as MenuContext;
  return libraries.use(session.uri, async (snapshot): Promise<MenuSubject | undefined> => {
    const { library, outline, tables, version } = snapshot;
    if (version !== libscopeVersion) throw outdated();
    const ofMembers = (members: ChosenMember[]): MenuSubject => {
      const only = members.length === 1 ? members[0]!.member : undefined;
      const range = only && { offset: only.offset, size: memberSource(library, only).size };
      return { snapshot, members, name: members.map(({ member }) => member.name).join('\n'), ...range };
    };
    switch (subject.kind) {
      case 'bytes':
        return { snapshot, members: [], offset: subject.offset, size: subject.size };
      case 'member':
        return ofMembers([chosen(snapshot, subject.member)]);
      case 'members': {
        const order = await tables.memberOrder(subject.sort, new Task());
        const positions = subject.rows.flatMap(([first, last]) =>
          Array.from({ length: last - first + 1 }, (_, row) => order.at(first + row) ?? -1),
        );
        return ofMembers(positions.map((position) => chosen(snapshot, position)));
      }
      case 'symbol': {
        const symbol = library.symbols.at(subject.symbol);
        return (
          symbol && {
            snapshot,
            members: [],
            name: symbol.name,
            value: symbol.signature ?? symbol.name,
            offset: symbol.offset,
            size: symbol.size,
          }
        );
      }
      case 'row': {
        const trail = await outline.trail(pathOf(subject.key));
        const item = trail.at(-1);
        if (!item) return undefined;
        const { node, scope, offset, size } = item;
        // A member of a member is reached through the libraries around it.
        const scopes = [...new Set(trail.map((each) => each.scope.library))];
        const uri = scope.memberPath.reduce(
          (outer, position, depth) => memberUri(outer, scopes[depth]!, position),
          snapshot.uri,
        );
        const members =
          node.member === undefined ? [] : [chosen({ uri, library: scope.library }, node.member)];
        return { snapshot, members, name: node.label, value: node.value ?? node.meaning ?? '', offset, size };
      }
    }
  });
}

/** Runs `work` on the members that a command is for, keeping their libraries open meanwhile. */
export async function withMembers(
  services: Services,
  [argument, selection]: unknown[],
  work: (members: ChosenMember[]) => Promise<void>,
): Promise<void> {
  const references: LibraryReference[] = [];
  const read = (uri: vscode.Uri): Promise<Snapshot> =>
    references[references.push(services.libraries.acquire(uri)) - 1]!.entry.read();
  try {
    let members: ChosenMember[];
    if (argument instanceof TreeNode) {
      const nodes =
        Array.isArray(selection) && selection.includes(argument) ? (selection as TreeNode[]) : [argument];
      const unique = new Map<string, ChosenMember>();
      for (const node of nodes.filter((each) => each.members)) {
        const snapshot = await read(node.library!);
        if (snapshot.version !== node.version) throw outdated();
        for (const position of node.members!)
          unique.set(`${snapshot.version}/${position}`, chosen(snapshot, position));
      }
      members = [...unique.values()];
    } else if (
      typeof argument === 'object' &&
      argument !== null &&
      'library' in argument &&
      'member' in argument
    ) {
      members = [
        chosen(await read(vscode.Uri.parse(String(argument.library), true)), Number(argument.member)),
      ];
    } else {
      const uri = await libraryFor(services, argument);
      const snapshot = uri && (await read(uri));
      members = isMenuContext(argument)
        ? ((await menuSubjectFor(services, argument))?.members ?? [])
        : snapshot
          ? await pickMember(snapshot)
          : [];
    }
    if (members.length > 0) await work(members);
  } finally {
    for (const reference of references) reference.dispose();
  }
}

async function pickMember(snapshot: Snapshot): Promise<ChosenMember[]> {
  const { members } = snapshot.library;
  if (members.length === 0) throw new UserError('This file has no members.');
  if (members.length > MAX_PICK_ITEMS)
    throw new UserError(
      'There are too many members to list here. Choose one in the Members view of the editor.',
    );
  const items = Array.from(members, (member, position) => ({
    label: escapeLabel(memberLabel(member)),
    position,
  }));
  const picked = await vscode.window.showQuickPick(items, { placeHolder: 'Choose a member' });
  return picked ? [chosen(snapshot, picked.position)] : [];
}
