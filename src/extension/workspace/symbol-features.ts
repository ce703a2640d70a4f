// Provides Go to Symbol in Workspace, and hovers and Go to Definition in source files, from the symbol index.
import * as vscode from 'vscode';
import { Task } from '../../core/base/task';
import { contentsAs, isModule } from '../../core/model/contents';
import type { SourceLanguage } from '../../core/model/language';
import { escapeLabel } from '../common/labels';
import { logFailure, taskFor } from '../common/messages';
import { symbolKindOf, symbolMarkdown } from '../common/symbol-presentation';
import { baseName, listingUri, memberUri, outermostFile } from '../common/uris';
import type { Libraries } from '../libraries/libraries';
import type { Listings } from '../listing/listings';
import { declarationIn, type Declaration } from '../source/declarations';
import type { IndexedSymbol, WorkspaceSymbolIndex } from './symbol-index';
import { searchSymbols } from './symbol-search';

/** How long a query waits for the index to be complete before it searches what is there. */
const INDEX_WAIT_MS = 150;
/** How long a hover waits for debug information. What comes later is kept for the next hover. */
const DECLARATION_WAIT_MS = 800;
const MAX_DEFINITIONS = 8;
/** Matches an identifier in source code. Names in assembly language may contain dollar signs. */
const WORD = /[\p{L}\p{N}_$]+/u;

class FoundSymbol extends vscode.SymbolInformation {
  constructor(
    readonly symbol: IndexedSymbol,
    name: string,
  ) {
    const container = [baseName(outermostFile(symbol.library)), symbol.slice, symbol.member]
      .filter(Boolean)
      .join(' › ');
    // The real location is looked up when the symbol is picked. This line number only keeps symbols of one name apart.
    const location = new vscode.Location(listingUri(symbol.library), new vscode.Position(symbol.position, 0));
    super(escapeLabel(name, 1000), symbolKindOf(symbol.kind), escapeLabel(container), location);
  }
}

function selectorOf({ ids, extensions, folders = [] }: SourceLanguage): vscode.DocumentFilter[] {
  return [
    ...ids.map((language) => ({ language })),
    ...extensions.map((extension) => ({ pattern: `**/*.${extension}` })),
    ...folders.map((folder) => ({ language: 'plaintext', pattern: `**/${folder}/*` })),
  ];
}

export class SymbolFeatures
  implements
    vscode.WorkspaceSymbolProvider<FoundSymbol>,
    vscode.HoverProvider,
    vscode.DefinitionProvider,
    vscode.Disposable
{
  private readonly subscriptions: vscode.Disposable[];
  /** The hover and definition providers, with a key for the document filters that they are registered for. */
  private sourceFeatures?: { key: string; registration: vscode.Disposable };
  /** The index makes new symbols when their library changes, so no entry here is ever outdated. */
  private readonly declarations = new WeakMap<IndexedSymbol, Promise<Declaration | undefined>>();

  constructor(
    private readonly index: WorkspaceSymbolIndex,
    private readonly libraries: Libraries,
    private readonly listings: Listings,
  ) {
    this.subscriptions = [
      vscode.languages.registerWorkspaceSymbolProvider(this),
      index.onDidChange(() => this.registerForSources()),
    ];
  }

  async provideWorkspaceSymbols(query: string, token: vscode.CancellationToken): Promise<FoundSymbol[]> {
    const task = taskFor(token);
    const settled = this.index.settled().then(() => true);
    for (;;) {
      // While the index is being built, partial results are better than a wait. The next keystroke finds more.
      const timeout = new Promise((resume) => setTimeout(resume, INDEX_WAIT_MS));
      const isComplete = await task.race(Promise.race([settled, timeout]));
      const found = await this.search(query, task);
      if (isComplete || found.length > 0) return found;
    }
  }

  private async search(query: string, task: Task): Promise<FoundSymbol[]> {
    const matches = await searchSymbols([...this.index.libraries.values()], query, task);
    return matches.map(({ symbol, name }) => new FoundSymbol(symbol, name));
  }

  async resolveWorkspaceSymbol(found: FoundSymbol): Promise<FoundSymbol> {
    found.location = await this.definitionOf(found.symbol);
    return found;
  }

  /** Answers from memory if a declaration is slow to read, so that it cannot hold up other extensions' hovers. */
  async provideHover(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.Hover | undefined> {
    const { symbols, range } = this.symbolsAt(document, position);
    if (symbols.length === 0) return undefined;
    const timeout = new Promise<undefined>((resume) => setTimeout(resume, DECLARATION_WAIT_MS, undefined));
    const declarations = await Promise.all(
      symbols.map((symbol) => Promise.race([this.declarationOf(symbol), timeout])),
    );
    const contents = symbols.map((symbol, index) => {
      const { text: signature = symbol.signature, source } = declarations[index] ?? {};
      const facts = [
        vscode.workspace.asRelativePath(outermostFile(symbol.library)),
        symbol.slice,
        symbol.member,
      ];
      return symbolMarkdown(
        { ...symbol, signature, source },
        facts.filter(Boolean).join(' › '),
        symbol.library,
        {
          kind: 'symbol',
          symbol: symbol.position,
        },
      );
    });
    return new vscode.Hover(contents, range);
  }

  provideDefinition(document: vscode.TextDocument, position: vscode.Position): Promise<vscode.Location[]> {
    return Promise.all(this.symbolsAt(document, position).symbols.map((symbol) => this.definitionOf(symbol)));
  }

  dispose(): void {
    for (const disposable of [...this.subscriptions, this.sourceFeatures?.registration])
      disposable?.dispose();
  }

  private declarationOf(symbol: IndexedSymbol): Promise<Declaration | undefined> {
    const { library: uri, position, name } = symbol;
    const declaration =
      this.declarations.get(symbol) ??
      this.libraries
        .use(uri, ({ library }) => {
          // A module has declarations of its own.
          if (isModule(library.contents)) return undefined;
          const member = library.symbols.at(position)?.member;
          const object = member === undefined ? uri : memberUri(uri, library, member);
          return declarationIn(this.libraries, object, name, new Task());
        })
        .catch((failure: unknown) => void logFailure(failure));
    this.declarations.set(symbol, declaration);
    return declaration;
  }

  /** Registers only for the languages that some library serves, so that no other gains a useless "Go to Definition". */
  private registerForSources(): void {
    const languages = new Set([...this.index.libraries.values()].flatMap((library) => library.languages));
    const filters = [...languages].flatMap(selectorOf);
    const filtersByJson = new Map(filters.map((filter) => [JSON.stringify(filter), filter]));
    const key = [...filtersByJson.keys()].sort().join();
    if (key === (this.sourceFeatures?.key ?? '')) return;
    this.sourceFeatures?.registration.dispose();
    const selector = [...filtersByJson.values()];
    const registration = vscode.Disposable.from(
      vscode.languages.registerHoverProvider(selector, this),
      vscode.languages.registerDefinitionProvider(selector, this),
    );
    this.sourceFeatures = { key, registration };
  }

  private symbolsAt(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): { symbols: IndexedSymbol[]; range?: vscode.Range } {
    const range = document.getWordRangeAtPosition(position, WORD);
    if (!range || !vscode.workspace.getConfiguration('libscope', document).get('sourceHover'))
      return { symbols: [] };
    const word = document.getText(range);
    const symbols: IndexedSymbol[] = [];
    for (const { byIdentifier, languages } of this.index.libraries.values()) {
      const named = byIdentifier.get(word);
      if (named && vscode.languages.match(languages.flatMap(selectorOf), document) > 0)
        symbols.push(...named.slice(0, MAX_DEFINITIONS));
      if (symbols.length >= MAX_DEFINITIONS) break;
    }
    return { symbols: symbols.slice(0, MAX_DEFINITIONS), range };
  }

  /** Locates a symbol in the source code that its library embeds, or else in the library's listing. */
  private definitionOf({ library: uri, position }: IndexedSymbol): Promise<vscode.Location> {
    return this.libraries.use(uri, async ({ library }) => {
      const symbol = library.symbols.at(position);
      const source = symbol && contentsAs(library, 'module with members')?.findInSource?.(symbol);
      if (!source) return this.listings.locationOf(uri, position);
      const range = new vscode.Range(
        source.line,
        source.column,
        source.line,
        source.column + symbol.name.length,
      );
      return new vscode.Location(memberUri(uri, library, source.member), range);
    });
  }
}
