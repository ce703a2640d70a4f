import * as vscode from 'vscode';
import { counted, hex } from '../../core/base/text';
import { memberLabel } from '../../core/model/member';
import type { ListingEntry, ListingLine, ListingSection } from '../../core/views/listing';
import { registry } from '../../formats';
import { escapeLabel } from '../common/messages';
import { LISTING_SCHEME } from '../common/names';
import { revealLink, symbolKindOf, symbolMarkdown } from '../common/symbol-presentation';
import { commandUri } from '../common/uris';
import { nameRange, type Listing, type Listings } from './listings';

/** More outline entries or links than this would hold up the extension host. Hovers have no limit. */
const MAX_ENTRIES = 5000;

interface Block<T> {
  value: T;
  first: number;
  last: number;
}

/** The runs of lines that belong to one section or entry. */
function blocksOf<T>(lines: ListingLine[], valueOf: (line: ListingLine) => T | undefined): Block<T>[] {
  const blocks: Block<T>[] = [];
  for (let index = 0; index < lines.length; index++) {
    const value = valueOf(lines[index]!);
    if (value === undefined) continue;
    if (blocks.at(-1)?.value === value) blocks.at(-1)!.last = index;
    else if (blocks.length === MAX_ENTRIES) break;
    else blocks.push({ value, first: index, last: index });
  }
  return blocks;
}

const sectionsOf = (lines: ListingLine[]): Block<ListingSection>[] => blocksOf(lines, (line) => line.section);
const entriesOf = (lines: ListingLine[]): Block<ListingEntry>[] => blocksOf(lines, (line) => line.entry);
const headingOf = ({ value, first }: Block<ListingEntry>): number => first + value.comments.length;

function hoverAt({ uri, library, lines }: Listing, position: vscode.Position): vscode.Hover | undefined {
  const entry = lines[position.line]?.entry;
  const symbol = library.symbols.at(entry?.symbol ?? library.symbols.length);
  const member = library.members.at(symbol?.member ?? entry?.member);
  if (symbol) {
    const facts = `${symbol.kind}${member ? ` in ${memberLabel(member)}` : ''}, ${counted(symbol.record.size, 'byte')} at ${hex(symbol.record.offset)}`;
    const readableName = symbol.signature === undefined ? entry!.name : undefined;
    return new vscode.Hover(
      symbolMarkdown({ ...symbol, readableName }, facts, uri, {
        kind: 'symbol',
        symbol: entry!.symbol!,
      }),
    );
  }
  if (!member) return undefined;
  const facts = `${registry.memberKind(library, member).title}, ${counted(member.size ?? 0, 'byte')} at ${hex(member.offset)}`;
  return new vscode.Hover(
    symbolMarkdown({ name: memberLabel(member) }, facts, uri, {
      kind: 'member',
      member: entry!.member!,
    }),
  );
}

function outlineOf({ lines }: Listing): vscode.DocumentSymbol[] {
  const rangeOf = ({ first, last }: Block<unknown>): vscode.Range =>
    new vscode.Range(first, 0, last, lines[last]!.text.length);
  const sections = new Map(
    sectionsOf(lines).map((block) => {
      const heading = rangeOf({ ...block, last: block.first });
      return [
        block.value,
        new vscode.DocumentSymbol(
          block.value.title,
          '',
          vscode.SymbolKind.Namespace,
          rangeOf(block),
          heading,
        ),
      ];
    }),
  );
  for (const block of entriesOf(lines)) {
    const line = lines[headingOf(block)];
    if (!line?.section) continue;
    const name = escapeLabel(block.value.name).trim() || '(unnamed)';
    const symbol = new vscode.DocumentSymbol(
      name,
      '',
      symbolKindOf(line.section.noun),
      rangeOf(block),
      nameRange(line, headingOf(block)),
    );
    sections.get(line.section)!.children.push(symbol);
  }
  return [...sections.values()];
}

function foldsOf({ lines }: Listing): vscode.FoldingRange[] {
  const blocks = [
    ...sectionsOf(lines),
    ...entriesOf(lines).map((block) => ({ ...block, first: headingOf(block) })),
  ];
  return blocks
    .filter(({ first, last }) => last > first)
    .map(({ first, last }) => new vscode.FoldingRange(first, last));
}

function linksOf({ uri, library, lines }: Listing): vscode.DocumentLink[] {
  return entriesOf(lines).flatMap((block) => {
    const { symbol, member } = block.value;
    const line = lines[headingOf(block)];
    if (
      !line?.entry ||
      (symbol === undefined && (member === undefined || library.members.at(member)!.absent))
    )
      return [];
    const target =
      symbol === undefined
        ? commandUri('libscope.openMember', { library: uri.toString(), member })
        : revealLink(uri, { kind: 'symbol', symbol });
    return {
      range: nameRange(line, headingOf(block)),
      target,
      tooltip: symbol === undefined ? 'Open member' : 'Show bytes',
    };
  });
}

export function registerListingFeatures(listings: Listings): vscode.Disposable {
  const selector = { scheme: LISTING_SCHEME };
  const { languages } = vscode;
  return vscode.Disposable.from(
    languages.registerHoverProvider(selector, {
      provideHover: async ({ uri }, position) => hoverAt(await listings.content(uri), position),
    }),
    languages.registerDocumentSymbolProvider(selector, {
      provideDocumentSymbols: async ({ uri }) => outlineOf(await listings.content(uri)),
    }),
    languages.registerFoldingRangeProvider(selector, {
      provideFoldingRanges: async ({ uri }) => foldsOf(await listings.content(uri)),
    }),
    languages.registerDocumentLinkProvider(selector, {
      provideDocumentLinks: async ({ uri }) => linksOf(await listings.content(uri)),
    }),
  );
}
