import type * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import type { ByteRange } from '../../core/bytes/source';
import type { CodeRequest } from '../../core/model/code';
import { memberSource } from '../../core/model/library';
import type { SymbolAddress } from '../../core/model/symbol';
import { symbolAt } from '../../core/views/locate';
import { pathOf } from '../../core/views/outline-rows';
import type { MenuContext, Subject } from '../../protocol';
import { memberUri } from '../common/uris';
import type { Snapshot } from '../libraries/libraries';
import { chosen, outdated, type ChosenMember } from './chosen-member';
import type { Services } from './services';

/** What a webview menu was opened on. */
export interface MenuSubject extends Partial<ByteRange> {
  snapshot: Snapshot;
  name?: string;
  value?: string;
  members: ChosenMember[];
  /** For a function or section. */
  code?: { object: vscode.Uri; request: CodeRequest };
}

export function isMenuContext(argument: unknown): argument is MenuContext {
  return typeof argument === 'object' && argument !== null && 'libscopeEditor' in argument;
}

type Found = Omit<MenuSubject, 'snapshot'>;

export async function menuSubjectFor(
  { editors, libraries }: Services,
  argument: unknown,
): Promise<MenuSubject | undefined> {
  const session = isMenuContext(argument) ? editors.byId(argument.libscopeEditor) : undefined;
  if (!session) return undefined;
  const { subject, libscopeVersion } = argument as MenuContext;
  return libraries.use(session.uri, async (snapshot) => {
    if (snapshot.version !== libscopeVersion) throw outdated();
    const found = await resolve(snapshot, subject);
    return found && { snapshot, ...found };
  });
}

async function resolve(snapshot: Snapshot, subject: Subject): Promise<Found | undefined> {
  switch (subject.kind) {
    case 'bytes':
      return { members: [], offset: subject.offset, size: subject.size };
    case 'member':
      return ofMembers(snapshot, [subject.member]);
    case 'members': {
      const order = await snapshot.memberTable.order(subject.sort, new Task());
      const positions = subject.rows.flatMap(([first, last]) =>
        Array.from({ length: last - first + 1 }, (_, row) => order.at(first + row) ?? -1),
      );
      return ofMembers(snapshot, positions);
    }
    case 'symbol':
      return ofSymbol(snapshot, subject);
    case 'row':
      return ofRow(snapshot, subject.key);
  }
}

function ofMembers(snapshot: Snapshot, positions: number[]): Found {
  const members = positions.map((position) => chosen(snapshot, position));
  const only = members.length === 1 ? members[0]!.member : undefined;
  const range = only && { offset: only.offset, size: memberSource(snapshot.library, only).size };
  return { members, name: members.map(({ member }) => member.name).join('\n'), ...range };
}

async function ofSymbol(
  { uri, library, outline }: Snapshot,
  address: SymbolAddress,
): Promise<Found | undefined> {
  const symbol = await symbolAt(outline, address);
  if (!symbol) return undefined;
  const { name, signature, record, implementation } = symbol;
  const member = implementation?.member ?? address.inMember ?? symbol.member;
  const object = member === undefined ? uri : memberUri(uri, library, member);
  return {
    members: [],
    name,
    value: signature ?? name,
    ...record,
    code: { object, request: { symbol: implementation?.symbol ?? name } },
  };
}

async function ofRow(snapshot: Snapshot, key: string): Promise<Found | undefined> {
  const trail = await snapshot.outline.trail(pathOf(key));
  const item = trail.at(-1);
  if (!item) return undefined;
  const { node, scope, offset, size } = item;
  // A member of a member is reached through the libraries around it.
  const libraries = [...new Set(trail.map((each) => each.scope.library))];
  const uri = scope.memberPath.reduce(
    (outer, position, depth) => memberUri(outer, libraries[depth]!, position),
    snapshot.uri,
  );
  const members = node.member === undefined ? [] : [chosen({ uri, library: scope.library }, node.member)];
  const code = node.code && {
    object: uri,
    request: { embedded: scope.isEmbedded || undefined, ...node.code },
  };
  return { members, name: node.label, value: node.value ?? node.meaning ?? '', offset, size, code };
}
