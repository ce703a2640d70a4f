// Names the two files of a comparison, and makes the URIs of their listings.
import type * as vscode from 'vscode';
import type { Versions } from '../../core/compare/change';
import { escapeLabel } from '../common/labels';
import { baseName, displayPath, listingUri, outermostFile } from '../common/uris';

/** The Git extension has the revision in the JSON of a URI's query. It calls the index "" or "~". */
function revisionOf(uri: vscode.Uri): string | undefined {
  const { scheme, query } = outermostFile(uri);
  if (scheme !== 'git') return undefined;
  const revision = /"ref":"([^"~]*)"/.exec(query)?.[1];
  return revision || 'Index';
}

/** Such as "lib/libc.a" or "lib/libc.a (HEAD)". */
export function sideLabel(uri: vscode.Uri): string {
  const revision = revisionOf(uri);
  if (revision === undefined) return displayPath(uri);
  const inWorkingTree = uri.scheme === 'git' ? uri.with({ scheme: 'file', query: '' }) : uri;
  return `${displayPath(inWorkingTree)} (${revision})`;
}

/** What tells two files of one name apart: their revisions, or else the innermost folders that differ. */
function distinctions({ before, after }: Versions<vscode.Uri>): string[] | undefined {
  if (baseName(before) !== baseName(after)) return undefined;
  if (before.path === after.path) {
    const revisions = [before, after].map((uri) => revisionOf(uri) ?? 'Working Tree');
    return revisions[0] === revisions[1] ? undefined : revisions;
  }
  const oldParts = before.path.split('/').reverse();
  const newParts = after.path.split('/').reverse();
  const depth = oldParts.findIndex((part, index) => part !== newParts[index]);
  const oldFolder = oldParts[depth];
  const newFolder = newParts[depth];
  return oldFolder && newFolder ? [oldFolder, newFolder] : undefined;
}

/** The title of a tab, such as "a.lib → b.lib", "a.lib (v1 → v2)" or "a.lib (HEAD → Working Tree)". */
export function comparisonTitle(files: Versions<vscode.Uri>, arrow: '→' | '↔'): string {
  const name = baseName(files.after);
  const sides = distinctions(files);
  return escapeLabel(
    sides ? `${name} (${sides.join(` ${arrow} `)})` : `${baseName(files.before)} ${arrow} ${name}`,
  );
}

export function comparedListings({ before, after }: Versions<vscode.Uri>): Versions<vscode.Uri> {
  return {
    before: listingUri(before, 'comparison', { library: after.toString(), isNewer: true }),
    after: listingUri(after, 'comparison', { library: before.toString(), isNewer: false }),
  };
}
