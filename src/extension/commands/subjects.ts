import * as vscode from 'vscode';
import { memberLabel } from '../../core/model/member';
import { escapeLabel, UserError } from '../common/messages';
import { CODE_SCHEME, LISTING_SCHEME } from '../common/names';
import { libraryIn, urisIn } from '../common/tabs';
import { addressOf, libraryAt } from '../common/uris';
import type { LibraryReference, Snapshot } from '../libraries/libraries';
import { TreeNode } from '../tree/nodes';
import { chosen, outdated, type ChosenMember } from './chosen-member';
import { isMenuContext, menuSubjectFor } from './menu-subject';
import type { Services } from './services';

const MAX_PICK_ITEMS = 20_000;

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
  const address = uri?.scheme === LISTING_SCHEME || uri?.scheme === CODE_SCHEME ? addressOf(uri) : undefined;
  return address ? libraryAt(address) : uri?.with({ fragment: '' });
}

type Read = (library: vscode.Uri) => Promise<Snapshot>;

/** Runs `work` on the members that a command is for, keeping their libraries open meanwhile. */
export async function withMembers(
  services: Services,
  args: unknown[],
  work: (members: ChosenMember[]) => Promise<void> | void,
): Promise<void> {
  const references: LibraryReference[] = [];
  const read: Read = (uri) => {
    const reference = services.libraries.acquire(uri);
    references.push(reference);
    return reference.entry.read();
  };
  try {
    const members = await membersFor(services, args, read);
    if (members.length > 0) await work(members);
  } finally {
    for (const reference of references) reference.dispose();
  }
}

async function membersFor(
  services: Services,
  [argument, selection]: unknown[],
  read: Read,
): Promise<ChosenMember[]> {
  if (argument instanceof TreeNode) {
    const isSelected = Array.isArray(selection) && selection.includes(argument);
    return membersOfNodes(isSelected ? (selection as TreeNode[]) : [argument], read);
  }
  // What a link in a listing passes.
  if (typeof argument === 'object' && argument !== null && 'library' in argument && 'member' in argument)
    return [chosen(await read(vscode.Uri.parse(String(argument.library), true)), Number(argument.member))];
  const uri = await libraryFor(services, argument);
  if (!uri) return [];
  const snapshot = await read(uri);
  return isMenuContext(argument)
    ? ((await menuSubjectFor(services, argument))?.members ?? [])
    : pickMember(snapshot);
}

async function membersOfNodes(nodes: TreeNode[], read: Read): Promise<ChosenMember[]> {
  const unique = new Map<string, ChosenMember>();
  for (const node of nodes.filter((each) => each.members)) {
    const snapshot = await read(node.library!);
    if (snapshot.version !== node.version) throw outdated();
    for (const position of node.members!)
      unique.set(`${snapshot.version}/${position}`, chosen(snapshot, position));
  }
  return [...unique.values()];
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
