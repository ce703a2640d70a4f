import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { addressOf, isBrowsed, libraryAt, memberUri, pathOf, segmentsOf } from '../common/uris';
import type { Libraries } from '../libraries/libraries';

export interface BrowsedMember {
  library: vscode.Uri;
  position: number;
  /** Its own URI. */
  uri: vscode.Uri;
}

export type Browsed =
  | { entries: [string, vscode.FileType][]; member?: undefined }
  | { entries?: undefined; member: BrowsedMember };

/**
 * What the path of a URI leads to, where it is not that of the member in its query: a folder above that member,
 * or another member. Undefined if the query alone says what the URI is.
 */
export async function browse(uri: vscode.Uri, libraries: Libraries): Promise<Browsed | undefined> {
  if (!isBrowsed(uri)) return undefined;
  const address = addressOf(uri)!;
  const wanted = uri.path.split('/').filter(Boolean);
  const segmentsAt = (depth: number): string[] =>
    pathOf({ ...address, members: address.members.slice(0, depth) })
      .split('/')
      .slice(1);
  if (wanted.length === 0) return { entries: [[segmentsAt(0)[0]!, vscode.FileType.Directory]] };

  const deepest = address.members.length - (address.view === 'metadata' ? 0 : 1);
  let depth = deepest;
  while (depth >= 0 && !startsWith(wanted, segmentsAt(depth))) depth--;
  if (depth < 0) return undefined;
  const within = wanted.slice(segmentsAt(depth).length);
  // The libraries around the member are folders; all others are files, which open in a tab.
  const enclosing = depth < deepest ? address.members[depth] : undefined;

  return libraries.use(libraryAt(address, depth), async ({ uri: libraryUri, library }) => {
    const entries = new Map<string, vscode.FileType>();
    const repeats = new Map<string, number>();
    let position: number | undefined;
    await new Task().each(library.members.length, (index) => {
      const { name, absent } = library.members.at(index)!;
      const repeat = repeats.get(name) ?? 0;
      repeats.set(name, repeat + 1);
      const segments = segmentsOf({ name, repeat });
      if (absent || !startsWith(segments, within)) return;
      if (segments.length === within.length) return void (position ??= index);
      const isFolder =
        segments.length > within.length + 1 || (name === enclosing?.name && repeat === enclosing.repeat);
      const entry = segments[within.length]!;
      if (isFolder || !entries.has(entry))
        entries.set(entry, isFolder ? vscode.FileType.Directory : vscode.FileType.File);
    });
    if (entries.size > 0 || within.length === 0) return { entries: [...entries] };
    return position === undefined
      ? undefined
      : { member: { library: libraryUri, position, uri: memberUri(libraryUri, library, position) } };
  });
}

function startsWith(segments: string[], start: string[]): boolean {
  return start.every((segment, index) => segments[index] === segment);
}

/** Opens a member as "Open Member" does, under its own URI. */
export function openBrowsed({ library, position }: BrowsedMember): Thenable<unknown> {
  return vscode.commands.executeCommand('libscope.openMember', {
    library: library.toString(),
    member: position,
  });
}
