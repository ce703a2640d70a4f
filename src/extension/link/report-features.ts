// Makes a link report interactive: its names lead to the bytes, and the actions above its first line to the commands.
import * as vscode from 'vscode';
import type { ReportLine } from '../../core/views/link-lines';
import { LINK_SCHEME } from '../common/names';
import { revealLink } from '../common/symbol-presentation';
import { parseUri } from '../common/uris';
import type { LinkChecks } from './link-checks';

/** Only this many lines of a report get links, since more would hold up the extension host. */
const MAX_LINKED_LINES = 10_000;

function linksIn(lines: readonly ReportLine[]): vscode.DocumentLink[] {
  return lines.slice(0, MAX_LINKED_LINES).flatMap(({ link }, line) =>
    link
      ? {
          range: new vscode.Range(line, link.start, line, link.start + link.length),
          target: revealLink(parseUri(link.file.address), { kind: 'bytes', ...link.range }),
          tooltip: 'Show in Libscope',
        }
      : [],
  );
}

function actionsFor(uri: vscode.Uri, hasImage: boolean): vscode.CodeLens[] {
  const actions: vscode.Command[] = [
    { title: 'Check Again…', command: 'libscope.checkLink', arguments: [uri] },
  ];
  if (hasImage)
    actions.push(
      { title: 'Show Program Size', command: 'libscope.showProgramSize' },
      { title: 'Why Is a Symbol Kept…', command: 'libscope.whyKept' },
    );
  return actions.map((action) => new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), action));
}

export function registerReportFeatures(links: LinkChecks): vscode.Disposable {
  const selector = { scheme: LINK_SCHEME };
  return vscode.Disposable.from(
    vscode.languages.registerDocumentLinkProvider(selector, {
      provideDocumentLinks: ({ uri }) => linksIn(links.shownAt(uri)?.lines ?? []),
    }),
    vscode.languages.registerCodeLensProvider(selector, {
      onDidChangeCodeLenses: links.onDidChangeResult,
      provideCodeLenses: ({ uri }) => actionsFor(uri, links.shownAt(uri)?.checked.hasImage === true),
    }),
  );
}
