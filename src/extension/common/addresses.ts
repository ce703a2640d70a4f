// The addresses that Libscope's URIs carry in their query, and the readable paths that go with them. VS Code stores
// these URIs across upgrades, so the JSON must keep its shape. `uris.ts` makes the URIs themselves.
import { shorten, visible } from '../../core/base/text';
import { latin1, latin1Bytes, utf8 } from '../../core/bytes/encodings';
import { portablePath } from '../../core/extract/names';
import type { CodeOptions, CodeRequest } from '../../core/model/code';
import type { Library } from '../../core/model/library';
import { decompressedName, type Member } from '../../core/model/member';
import type { ChangeAddress } from '../../core/views/change-table';

const MAX_TITLE_LENGTH = 80;

/** Identifies a member by name and not by position, so that its URI outlives a rebuild. */
export interface AddressedMember {
  name: string;
  /** How many earlier members have the same name. */
  repeat: number;
}

/** The query of the URI of a member, a listing or a code document. The URI's path is only for people to read. */
export interface LibraryAddress {
  /** The URI of the outermost library. */
  file: string;
  /** Leads from that library through nested members. It is empty for the library itself. */
  members: AddressedMember[];
  view?: 'decompressed' | 'partial' | 'metadata' | 'comparison' | 'change';
  /** In a code document, this says which of the object's code is shown. */
  code?: CodeRequest & CodeOptions;
  /** In a comparison, this gives the URI of the library on the other side, and whether that library is the newer. */
  against?: { library: string; isNewer: boolean };
  /** In the "change" view, this says whose lines are shown. Without it, the document is the empty side of a diff. */
  change?: ChangeAddress;
}

/** The query of the URI of a link check. */
export type LinkAddress = LinkSelection | LinkCommand;

export interface LinkSelection {
  /** The URIs of the inputs, in link order. */
  inputs: string[];
  /** The stored names of symbols that the inputs must supply. */
  required: string[];
}

export interface LinkCommand {
  /** The command as a shell would read it. */
  command: string;
  /** The URI of the folder in which it starts. */
  folder: string;
}

export function isLinkCommand(address: LinkAddress): address is LinkCommand {
  return 'command' in address;
}

/** Gives JSON in base64url, because a query is decoded and encoded again on its way through webviews and storage. */
export function encodeAddress(address: LibraryAddress | LinkAddress): string {
  const base64 = btoa(latin1(new TextEncoder().encode(JSON.stringify(address))));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function decodeQuery<T>(query: string): Partial<T> | undefined {
  try {
    const base64 = query.replaceAll('-', '+').replaceAll('_', '/');
    return JSON.parse(utf8(latin1Bytes(atob(base64)))) as T;
  } catch {
    return undefined;
  }
}

export function decodeLibraryAddress(query: string): LibraryAddress | undefined {
  const address = decodeQuery<LibraryAddress>(query);
  const isValid = typeof address?.file === 'string' && Array.isArray(address.members);
  return isValid ? (address as LibraryAddress) : undefined;
}

export function decodeLinkAddress(query: string): LinkAddress | undefined {
  const { inputs, required, command, folder } = decodeQuery<LinkSelection & LinkCommand>(query) ?? {};
  if (typeof command === 'string' && typeof folder === 'string') return { command, folder };
  return Array.isArray(inputs) && Array.isArray(required) ? { inputs, required } : undefined;
}

export function stepToMember({ members }: Pick<Library, 'members'>, position: number): AddressedMember {
  const { name } = members.at(position)!;
  return { name, repeat: members.named(name).indexOf(position) };
}

export function findMember(
  { members }: Pick<Library, 'members'>,
  { name, repeat }: AddressedMember,
): Member | undefined {
  return members.at(members.named(name)[repeat]);
}

/** How many steps lead to the library that serves the `libscope:` file at an address. Metadata is no member. */
export function servingDepth({ members, view }: LibraryAddress): number {
  return view === 'metadata' ? members.length : members.length - 1;
}

/** The segments that a member adds to its library's path. The second member of a name goes in a folder "(2)". */
export function memberSegments({ name, repeat }: AddressedMember): string[] {
  const segments = portablePath(name);
  return repeat > 0 ? [`(${repeat + 1})`, ...segments] : segments;
}

/** The segments of the path to a nested member. `fileName` is the name of the outermost library. */
export function nestedSegments(fileName: string, members: AddressedMember[]): string[] {
  return [fileName, ...members.flatMap(memberSegments)];
}

/** Changes the name of a `libscope:` file to suit its view. The name decides the tab's title and language. */
export function pathForView(path: string, view: LibraryAddress['view']): string {
  if (view === 'metadata') return `${path}.json`;
  if (view === 'partial') return path.replace(/(\.\w+)?$/, ' (partial)$1');
  return view === 'decompressed' ? decompressedName(path) : path;
}

/** Makes one path segment of a function's or section's name. VS Code would draw `$(a)` in a tab as an icon. */
export function titleSegment(title: string): string {
  return visible(shorten(title, MAX_TITLE_LENGTH)).replace(/[/\\]/g, '_').replaceAll('$(', '$ (');
}

export function offsetFragment(offset: number): string {
  return `offset=${offset}`;
}

export function parseOffsetFragment(fragment: string): number | undefined {
  const digits = /^offset=(\d+)$/.exec(fragment)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
