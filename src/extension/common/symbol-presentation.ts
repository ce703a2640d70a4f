import * as vscode from 'vscode';
import { shorten, visible, visibleLines } from '../../core/base/text';
import type { Target } from '../../core/views/types';
import { commandUri } from './uris';

/** VS Code 1.75 shows nothing of a hover that lists its commands, or that needs a grammar loaded. 1.100 does. */
const HAS_PLAIN_HOVERS = Number(vscode.version.split('.')[1]) < 100;
const HOVER_LANGUAGE = HAS_PLAIN_HOVERS ? '' : 'libscope-listing';

const KINDS: [RegExp, vscode.SymbolKind, icon: string][] = [
  [/extension/, vscode.SymbolKind.Method, 'symbol-method'],
  [/function|intrinsic|operator|macro|conversion/, vscode.SymbolKind.Function, 'symbol-function'],
  [/constant/, vscode.SymbolKind.Constant, 'symbol-constant'],
  [/variable|data|static/, vscode.SymbolKind.Variable, 'symbol-variable'],
  [/enum/, vscode.SymbolKind.Enum, 'symbol-enum'],
  [/struct|union|type/, vscode.SymbolKind.Struct, 'symbol-struct'],
  [/perk|trait|impl/, vscode.SymbolKind.Interface, 'symbol-interface'],
  [/module|dependency|export|use|import|crate/, vscode.SymbolKind.Module, 'symbol-namespace'],
  [/member/, vscode.SymbolKind.File, 'file'],
  [/property/, vscode.SymbolKind.Property, 'symbol-property'],
  [/^/, vscode.SymbolKind.Field, 'symbol-field'],
];

export function symbolKindOf(kind: string): vscode.SymbolKind {
  return KINDS.find(([pattern]) => pattern.test(kind))![1];
}

export function symbolIconOf(kind: string): vscode.ThemeIcon {
  return new vscode.ThemeIcon(KINDS.find(([pattern]) => pattern.test(kind))![2]);
}

/** `appendText` leaves bare addresses to become links, and `appendCodeblock` can be broken out of. */
function plain(text: string): string {
  return visibleLines(text)
    .replace(/[!-/:-@[-`{-~]/g, '\\$&')
    .replace(/^ +/gm, (spaces) => '&nbsp;'.repeat(spaces.length))
    .replace(/\n/g, '  \n');
}

function fenced(code: string): string {
  const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}${HOVER_LANGUAGE}\n${code}\n${fence}`;
}

export function revealLink(library: vscode.Uri, target: Target): vscode.Uri {
  return commandUri('libscope.reveal', library.toString(), target);
}

export interface Described {
  name: string;
  readableName?: string;
  signature?: string;
  documentation?: string;
}

/** A hover in which everything from the file is text, and the one link is Libscope's own. */
export function symbolMarkdown(
  symbol: Described,
  facts: string,
  library: vscode.Uri,
  target: Target,
): vscode.MarkdownString {
  const { name, readableName = name, signature, documentation } = symbol;
  const paragraphs = [
    fenced(
      signature === undefined ? visible(shorten(readableName, 2000)) : visibleLines(shorten(signature, 4000)),
    ),
    readableName !== name && plain(shorten(name, 2000)),
    documentation && plain(shorten(documentation, 4000)),
    `${plain(visible(facts))} · [Show bytes](${revealLink(library, target).toString()})`,
  ];
  const markdown = new vscode.MarkdownString(paragraphs.filter(Boolean).join('\n\n'));
  // Escaping keeps other links out in any case.
  markdown.isTrusted = HAS_PLAIN_HOVERS || { enabledCommands: ['libscope.reveal'] };
  return markdown;
}
