// Makes the icons, links and hovers of symbols, so that they look alike in every view.
import * as vscode from 'vscode';
import { positionText } from '../../core/code/source-marks';
import type { SourcePosition } from '../../core/model/source-position';
import type { NavigationTarget } from '../../core/views/types';
import { escapeMarkdown, symbolHoverText, type DescribedSymbol } from './markdown';
import { symbolAppearance } from './symbol-kinds';
import { commandUri } from './uris';

/**
 * VS Code 1.75 does not show a hover that lists its enabled commands, or that needs a grammar loaded.
 * VS Code 1.100 shows both.
 */
const HAS_PLAIN_HOVERS = Number(vscode.version.split('.')[1]) < 100;
const HOVER_LANGUAGE = HAS_PLAIN_HOVERS ? '' : 'libscope-listing';

export function symbolKindOf(kind: string): vscode.SymbolKind {
  return vscode.SymbolKind[symbolAppearance(kind).kind];
}

export function symbolIconOf(kind: string): vscode.ThemeIcon {
  return new vscode.ThemeIcon(symbolAppearance(kind).icon);
}

/** A link that opens a library in the editor and selects `target`. */
export function revealLink(library: vscode.Uri, target: NavigationTarget): vscode.Uri {
  return commandUri('libscope.reveal', library.toString(), target);
}

/** The Markdown of a link to a line of source, which a library names. */
export function sourceLink(library: vscode.Uri, { file, line, column }: SourcePosition): string {
  const position = { file, line, column };
  const link = commandUri('libscope.goToSource', { library: library.toString(), position });
  return `[${escapeMarkdown(positionText(position))}](${link.toString()} "Go to Source")`;
}

/** Lets the links in Markdown run Libscope's commands. Whatever comes from a file must be escaped in `text`. */
export function trustedMarkdown(text: string): vscode.MarkdownString {
  const markdown = new vscode.MarkdownString(text);
  // Where every command has to be trusted, the escaping still keeps other links out.
  markdown.isTrusted = HAS_PLAIN_HOVERS || { enabledCommands: ['libscope.reveal', 'libscope.goToSource'] };
  return markdown;
}

/** Makes a hover in which everything from the file is plain text, and the only links are Libscope's own. */
export function symbolMarkdown(
  symbol: DescribedSymbol & { source?: SourcePosition },
  facts: string,
  library: vscode.Uri,
  target: NavigationTarget,
): vscode.MarkdownString {
  const link = revealLink(library, target).toString();
  const toSource = symbol.source && sourceLink(library, symbol.source);
  return trustedMarkdown(
    symbolHoverText(symbol, { facts, link, sourceLink: toSource, language: HOVER_LANGUAGE }),
  );
}
