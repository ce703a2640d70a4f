import * as vscode from 'vscode';
import { shorten, visible } from '../../core/base/text';
import { latin1, latin1Bytes, utf8 } from '../../core/bytes/encodings';
import type { PlacedObject } from '../../core/decode/leaves';
import { portablePath } from '../../core/extract/names';
import type { CodeOptions, CodeRequest } from '../../core/model/code';
import { memberDefect, type Library } from '../../core/model/library';
import { decompressedName, type Member } from '../../core/model/member';
import { CODE_SCHEME, LINK_SCHEME, LISTING_SCHEME, MEMBER_SCHEME } from './names';

/** A member by name and not by position, so that its URI outlives a rebuild. */
export interface MemberStep {
  name: string;
  /** How many earlier members have the same name. */
  repeat: number;
}

/** What the query of a member's, a listing's or a code document's URI says. The path is only for people to read. */
export interface Address {
  /** The URI of the outermost library. */
  file: string;
  members: MemberStep[];
  view?: 'decompressed' | 'partial' | 'metadata' | 'comparison';
  /** In a document of code: which of the object's it shows. */
  code?: CodeRequest & CodeOptions;
  /** In a comparison: the URI of the library on the other side, and whether that is the newer. */
  against?: { library: string; isNewer: boolean };
}

/** What the query of a link check's URI says. */
export interface LinkAddress {
  /** URIs, in the order of the link. */
  inputs: string[];
  required: string[];
}

// Base64url, because a query is decoded and encoded again on its way through webviews and storage.
function encode(address: Address | LinkAddress): string {
  return btoa(latin1(new TextEncoder().encode(JSON.stringify(address)))).replace(
    /[+/=]/g,
    (digit) => ({ '+': '-', '/': '_' })[digit] ?? '',
  );
}

export function addressOf(uri: vscode.Uri): Address | undefined {
  if (![MEMBER_SCHEME, LISTING_SCHEME, CODE_SCHEME].includes(uri.scheme)) return undefined;
  const address = decoded<Address>(uri);
  return typeof address?.file === 'string' && Array.isArray(address.members)
    ? (address as Address)
    : undefined;
}

function decoded<T>({ query }: vscode.Uri): Partial<T> | undefined {
  try {
    return JSON.parse(utf8(latin1Bytes(atob(query.replace(/-/g, '+').replace(/_/g, '/'))))) as T;
  } catch {
    return undefined;
  }
}

export function linkUri(address: LinkAddress): vscode.Uri {
  return vscode.Uri.from({ scheme: LINK_SCHEME, path: '/Link Check.link-check', query: encode(address) });
}

export function linkAddressOf(uri: vscode.Uri): LinkAddress | undefined {
  const { inputs, required } = (uri.scheme === LINK_SCHEME && decoded<LinkAddress>(uri)) || {};
  return Array.isArray(inputs) && Array.isArray(required) ? { inputs, required } : undefined;
}

function addressFor(library: vscode.Uri): Address {
  const { file, members } = addressOf(library) ?? { file: library.toString(), members: [] };
  return { file, members };
}

export function baseName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

export function parentOf(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(uri, '..').with({ query: '', fragment: '' });
}

/** The file that `file` names by a path of any system. A path to another machine is not followed. */
export function namedBy(file: vscode.Uri, name: string): vscode.Uri | undefined {
  const path = name.replaceAll('\\', '/');
  const [, host, rest] = (name.startsWith('\\\\') && /^\/\/([^/]*)(.*)/s.exec(path)) || [];
  if (host !== undefined)
    return host && host.toLowerCase() === file.authority.toLowerCase()
      ? file.with({ path: rest })
      : undefined;
  if (/^[a-z]:\//i.test(path))
    return file.with({ authority: file.scheme === 'file' ? '' : file.authority, path: `/${path}` });
  if (!path.startsWith('/')) return vscode.Uri.joinPath(parentOf(file), path);
  const drive = /^\/[a-z]:(?=\/)/i.exec(file.path)?.[0] ?? '';
  return file.with({ path: drive + path.replace(/^\/+/, '/') });
}

/** The real file that a library or listing comes from. */
export function outermost(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.parse(addressFor(uri).file, true);
}

/** What a member adds to the path of its library. */
export function segmentsOf({ name, repeat }: MemberStep): string[] {
  return [...(repeat > 0 ? [`(${repeat + 1})`] : []), ...portablePath(name)];
}

export function pathOf({ file, members }: Address): string {
  return ['', baseName(vscode.Uri.parse(file, true)), ...members.flatMap(segmentsOf)].join('/');
}

/** The path of the `libscope:` file at an address. */
export function filePathOf(address: Address): string {
  const path = pathOf(address);
  if (address.view === 'metadata') return `${path}.json`;
  if (address.view === 'partial') return path.replace(/(\.\w+)?$/, ' (partial)$1');
  return address.view === 'decompressed' ? decompressedName(path) : path;
}

/** Whether a URI comes from breadcrumbs, which change the path of a member's URI and keep its query. */
export function isBrowsed(uri: vscode.Uri): boolean {
  const address = uri.scheme === MEMBER_SCHEME ? addressOf(uri) : undefined;
  return address !== undefined && uri.path !== filePathOf(address);
}

/** The URI of the library that the first `depth` steps of an address lead to. */
export function libraryAt({ file, members }: Address, depth = members.length): vscode.Uri {
  if (depth === 0) return vscode.Uri.parse(file, true);
  const address = { file, members: members.slice(0, depth) };
  return vscode.Uri.from({ scheme: MEMBER_SCHEME, path: pathOf(address), query: encode(address) });
}

export function memberUri(
  libraryUri: vscode.Uri,
  library: Library,
  position: number,
  decompressed = false,
): vscode.Uri {
  const member = library.members.at(position)!;
  const repeat = library.members.named(member.name).indexOf(position);
  const address = addressFor(libraryUri);
  address.members.push({ name: member.name, repeat });
  if (memberDefect(library, member)) address.view = 'partial';
  else if (decompressed) address.view = 'decompressed';
  return fileUri(address);
}

function fileUri(address: Address): vscode.Uri {
  return vscode.Uri.from({ scheme: MEMBER_SCHEME, path: filePathOf(address), query: encode(address) });
}

/** The URI of an object at any depth in the library at `uri`. */
export function objectUri(uri: vscode.Uri, { path }: Pick<PlacedObject, 'path'>): vscode.Uri {
  return path.reduce((outer, { library, position }) => memberUri(outer, library, position), uri);
}

export function findMember(library: Library, { name, repeat }: MemberStep): Member | undefined {
  return library.members.at(library.members.named(name)[repeat]);
}

export function metadataUri(library: vscode.Uri): vscode.Uri {
  return fileUri({ ...addressFor(library), view: 'metadata' });
}

export function listingUri(
  library: vscode.Uri,
  view?: 'comparison',
  against?: Address['against'],
): vscode.Uri {
  const address = addressFor(library);
  return vscode.Uri.from({
    scheme: LISTING_SCHEME,
    path: `${pathOf(address)}.libscope`,
    query: encode({ ...address, view, against }),
  });
}

/** Without a `title`, the tab is named after the object. */
export function codeUri(
  object: vscode.Uri,
  code: Address['code'],
  title: string | undefined,
  extension: string,
): vscode.Uri {
  const address = addressFor(object);
  const name =
    title === undefined
      ? ''
      : `/${visible(shorten(title, 80)).replace(/[/\\]/g, '_').replaceAll('$(', '$ (')}`;
  return vscode.Uri.from({
    scheme: CODE_SCHEME,
    path: `${pathOf(address)}${name}.${extension}`,
    query: encode({ ...address, code }),
  });
}

/** VS Code drops the range of a diagnostic on the way to a custom editor, but keeps a fragment. */
export function withOffset(uri: vscode.Uri, offset: number): vscode.Uri {
  return uri.with({ fragment: `offset=${offset}` });
}

export function offsetIn(uri: vscode.Uri): number | undefined {
  const digits = /^offset=(\d+)$/.exec(uri.fragment)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function commandUri(command: string, ...args: unknown[]): vscode.Uri {
  return vscode.Uri.from({ scheme: 'command', path: command, query: JSON.stringify(args) });
}

export function distinct(uris: vscode.Uri[]): vscode.Uri[] {
  return [...new Map(uris.map((uri) => [uri.toString(), uri])).values()];
}

/** As short a name as tells a file or member from the others of the workspace. */
export function displayPath(uri: vscode.Uri): string {
  const { members } = addressFor(uri);
  const file = vscode.workspace.asRelativePath(outermost(uri));
  return members.length > 0 ? `${file}(${members.map(({ name }) => name).join('/')})` : file;
}
