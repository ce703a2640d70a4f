// Provides the outline, folding, hovers and Go to Definition in code documents, and keeps them true to the settings
// and to their source files.
import * as vscode from 'vscode';
import type { Task } from '../../core/base/task';
import type { CodeDocument } from '../../core/code/document';
import { symbolLabel } from '../common/labels';
import { logFailure, taskFor } from '../common/messages';
import { CODE_SCHEME } from '../common/names';
import type { Libraries } from '../libraries/libraries';
import { MatchingLines } from '../source/highlights';
import type { SourceFiles } from '../source/source-files';
import { keepPlaces, onLayoutChange } from './bytes-column';
import { CodeDefinitions } from './definitions';
import type { CodeDocuments } from './documents';
import { CodeHovers } from './hovers';

/** More outline entries than this would hold up the extension host. It is also the most ranges that VS Code folds. */
const MAX_ENTRIES = 5000;

async function outlineOf({ parts, lines }: CodeDocument, task: Task): Promise<vscode.DocumentSymbol[]> {
  const symbols: vscode.DocumentSymbol[] = [];
  await task.each(Math.min(parts.length, MAX_ENTRIES), (index) => {
    const { part, readableName, first, last } = parts[index]!;
    const rangeTo = (line: number): vscode.Range =>
      new vscode.Range(first, 0, line, lines[line]!.text.length);
    const kind = part.isFunction ? vscode.SymbolKind.Function : vscode.SymbolKind.Variable;
    symbols[index] = new vscode.DocumentSymbol(
      symbolLabel(readableName),
      '',
      kind,
      rangeTo(last),
      rangeTo(first),
    );
  });
  return symbols;
}

function foldsOf({ parts }: CodeDocument): vscode.FoldingRange[] {
  return parts
    .filter(({ first, last }) => last > first)
    .slice(0, MAX_ENTRIES)
    .map(({ first, last }) => new vscode.FoldingRange(first, last));
}

export function registerCodeFeatures(
  documents: CodeDocuments,
  libraries: Libraries,
  sources: SourceFiles,
): vscode.Disposable {
  const selector = { scheme: CODE_SCHEME };
  const { languages } = vscode;
  const definitions = new CodeDefinitions(documents, libraries);
  const hovers = new CodeHovers(documents, libraries);
  const remake = (): void => {
    keepPlaces();
    documents.remakeAll();
  };
  return vscode.Disposable.from(
    onLayoutChange(remake),
    sources.onDidChange(remake),
    new MatchingLines(documents),
    languages.registerHoverProvider(selector, {
      provideHover: ({ uri }, position, token) =>
        hovers.at(uri, position, taskFor(token)).catch((failure: unknown) => void logFailure(failure)),
    }),
    languages.registerDocumentSymbolProvider(selector, {
      provideDocumentSymbols: async ({ uri }, token) =>
        outlineOf(await documents.content(uri), taskFor(token)),
    }),
    languages.registerFoldingRangeProvider(selector, {
      provideFoldingRanges: async ({ uri }) => foldsOf(await documents.content(uri)),
    }),
    languages.registerDefinitionProvider(selector, {
      provideDefinition: (document, position, token) => definitions.at(document, position, taskFor(token)),
    }),
  );
}
