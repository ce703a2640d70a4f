// Makes and takes apart the URIs of members, listings, code documents and link reports.
import * as vscode from 'vscode';
import type { Side, Versions } from '../../core/compare/change';
import type { NestedFile } from '../../core/decode/nested-files';
import { memberDefect, type Library } from '../../core/model/library';
import {
  decodeLibraryAddress,
  decodeLinkAddress,
  encodeAddress,
  nestedSegments,
  offsetFragment,
  parseOffsetFragment,
  pathForView,
  stepToMember,
  titleSegment,
  type LibraryAddress,
  type LinkAddress,
} from './addresses';
import { interpretNamedPath } from './named-paths';
import { CODE_SCHEME, LINK_SCHEME, LISTING_SCHEME, MEMBER_SCHEME, TEXT_EXTENSIONS } from './names';

/** Parses strictly: text without a scheme throws, instead of being taken for a file's path. */
export function parseUri(text: string): vscode.Uri {
  const strict = true;
  return vscode.Uri.parse(text, strict);
}

export function addressOf(uri: vscode.Uri): LibraryAddress | undefined {
  const hasAddress = [MEMBER_SCHEME, LISTING_SCHEME, CODE_SCHEME].includes(uri.scheme);
  return hasAddress ? decodeLibraryAddress(uri.query) : undefined;
}

export function linkUri(address: LinkAddress): vscode.Uri {
  return vscode.Uri.from({
    scheme: LINK_SCHEME,
    path: `/Link Check.${TEXT_EXTENSIONS.linkReport}`,
    query: encodeAddress(address),
  });
}

export function linkAddressOf(uri: vscode.Uri): LinkAddress | undefined {
  return uri.scheme === LINK_SCHEME ? decodeLinkAddress(uri.query) : undefined;
}

/** The address of the library that any URI stands for or shows, without a view. */
function bareAddressOf(library: vscode.Uri): LibraryAddress {
  const { file, members } = addressOf(library) ?? { file: library.toString(), members: [] };
  return { file, members };
}

export function baseName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

export function parentOf(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(uri, '..').with({ query: '', fragment: '' });
}

/** Resolves a POSIX or Windows path that occurs in `file`. A path to another machine is not followed. */
export function resolveNamedPath(file: vscode.Uri, name: string): vscode.Uri | undefined {
  const named = interpretNamedPath(file, name);
  if (!named) return undefined;
  return 'relative' in named ? vscode.Uri.joinPath(parentOf(file), named.relative) : file.with(named);
}

/** Resolves such a path from a folder, as it is spelled and without regard to symbolic links. */
export function resolveInFolder(folder: vscode.Uri, name: string): vscode.Uri | undefined {
  return resolveNamedPath(vscode.Uri.joinPath(folder, 'any file'), name);
}

/** The real file that a library or listing comes from. */
export function outermostFile(uri: vscode.Uri): vscode.Uri {
  return parseUri(bareAddressOf(uri).file);
}

function pathOf({ file, members }: LibraryAddress): string {
  return `/${nestedSegments(baseName(parseUri(file)), members).join('/')}`;
}

/** The path of the `libscope:` file at an address. */
function filePathOf(address: LibraryAddress): string {
  return pathForView(pathOf(address), address.view);
}

/** Whether a URI comes from breadcrumbs, which change the path of a member's URI and keep its query. */
export function isBrowsed(uri: vscode.Uri): boolean {
  const address = uri.scheme === MEMBER_SCHEME ? addressOf(uri) : undefined;
  return address !== undefined && uri.path !== filePathOf(address);
}

/** The URI of the library that the first `depth` steps of an address lead to. */
export function libraryAt({ file, members }: LibraryAddress, depth = members.length): vscode.Uri {
  if (depth === 0) return parseUri(file);
  const address = { file, members: members.slice(0, depth) };
  return vscode.Uri.from({ scheme: MEMBER_SCHEME, path: pathOf(address), query: encodeAddress(address) });
}

/** The URI of a member as a file. A member that is not whole gets the "partial" view, and is never decompressed. */
export function memberUri(
  libraryUri: vscode.Uri,
  library: Library,
  position: number,
  { decompressed = false } = {},
): vscode.Uri {
  const address = bareAddressOf(libraryUri);
  address.members.push(stepToMember(library, position));
  if (memberDefect(library, library.members.at(position)!)) address.view = 'partial';
  else if (decompressed) address.view = 'decompressed';
  return fileUri(address);
}

function fileUri(address: LibraryAddress): vscode.Uri {
  return vscode.Uri.from({ scheme: MEMBER_SCHEME, path: filePathOf(address), query: encodeAddress(address) });
}

/** The URI of an object at any depth in the library at `uri`. */
export function objectUri(uri: vscode.Uri, { path }: Pick<NestedFile, 'path'>): vscode.Uri {
  return path.reduce((outer, { library, position }) => memberUri(outer, library, position), uri);
}

export function metadataUri(library: vscode.Uri): vscode.Uri {
  return fileUri({ ...bareAddressOf(library), view: 'metadata' });
}

export function listingUri(
  library: vscode.Uri,
  view?: 'comparison',
  against?: LibraryAddress['against'],
): vscode.Uri {
  const address = bareAddressOf(library);
  return vscode.Uri.from({
    scheme: LISTING_SCHEME,
    path: `${pathOf(address)}.${TEXT_EXTENSIONS.listing}`,
    query: encodeAddress({ ...address, view, against }),
  });
}

/** The URI of one version's lines of a change or, without `change`, of an empty document. */
export function changeUri(
  files: Versions<vscode.Uri>,
  side: Side,
  change?: LibraryAddress['change'],
): vscode.Uri {
  const address = bareAddressOf(files[side]);
  const isNewer = side === 'before';
  const against = change && { library: (isNewer ? files.after : files.before).toString(), isNewer };
  return vscode.Uri.from({
    scheme: LISTING_SCHEME,
    path: `${pathOf(address)}/${titleSegment(change?.name ?? '(absent)')}.${TEXT_EXTENSIONS.listing}`,
    query: encodeAddress({ ...address, view: 'change', against, change }),
  });
}

/** Without a `title`, the tab is named after the object. */
export function codeUri(
  object: vscode.Uri,
  code: LibraryAddress['code'],
  title: string | undefined,
  extension: string,
): vscode.Uri {
  const address = bareAddressOf(object);
  const name = title === undefined ? '' : `/${titleSegment(title)}`;
  return vscode.Uri.from({
    scheme: CODE_SCHEME,
    path: `${pathOf(address)}${name}.${extension}`,
    query: encodeAddress({ ...address, code }),
  });
}

/** Puts an offset in the fragment, since VS Code drops a diagnostic's range on the way to a custom editor. */
export function withOffset(uri: vscode.Uri, offset: number): vscode.Uri {
  return uri.with({ fragment: offsetFragment(offset) });
}

export function offsetIn(uri: vscode.Uri): number | undefined {
  return parseOffsetFragment(uri.fragment);
}

export function commandUri(command: string, ...args: unknown[]): vscode.Uri {
  // VS Code decodes the query twice, so a "%22" in a file's name would otherwise end its string.
  const query = JSON.stringify(args).replaceAll('%', '\\u0025');
  return vscode.Uri.from({ scheme: 'command', path: command, query });
}

export function distinctUris(uris: vscode.Uri[]): vscode.Uri[] {
  return [...new Map(uris.map((uri) => [uri.toString(), uri])).values()];
}

/** A short name that is unique in the workspace, such as "lib/libc.a" or "lib/libc.a(printf.o)". */
export function displayPath(uri: vscode.Uri): string {
  const { members } = bareAddressOf(uri);
  const file = vscode.workspace.asRelativePath(outermostFile(uri));
  return members.length > 0 ? `${file}(${members.map(({ name }) => name).join('/')})` : file;
}
