// Gathers what the editor shows first: the facts in its header, which tabs it has, and which rows start expanded.
import { items } from '../base/sequence';
import { byteSize, shorten, utcTime, visible } from '../base/text';
import type { Outline } from '../decode/outline';
import type { FormatRegistry } from '../decode/registry';
import { contentsAs, isModule, objectOf } from '../model/contents';
import { commonFaults, hasFault, tallyText } from '../model/diagnostic';
import type { Library, LibraryProperty } from '../model/library';
import { displayText } from './display-text';
import { fileMap } from './file-map';
import { keyOf } from './outline-rows';
import type { ExpandedRows, LibrarySummary, SymbolQuery, SymbolTableSetup } from './types';

/** With no more top-level nodes than this, there is room to show them expanded. */
const FEW_NODES = 7;
const MAX_FACTS = 24;
/** How many members are examined to tell whether an archive without an index holds objects. */
const MEMBERS_PEEKED_AT = 100;
/** Up to about these limits, all members can be read within a second or two. */
const LARGE = { members: 5000, bytes: 64 << 20 };

/** Whether reading every member takes so long that it is done only on request. */
export function isLarge({ members, source }: Library): boolean {
  return members.length > LARGE.members || source.size > LARGE.bytes;
}

function propertyText({ key, value }: LibraryProperty): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') return key.endsWith('Size') ? byteSize(value) : String(value);
  const isUtcTimestamp = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|\+00:00)$/.test(value);
  const time = isUtcTimestamp ? Date.parse(value) : NaN;
  return Number.isNaN(time) ? value : utcTime(time);
}

function factsOf({ properties, compression }: Library): LibrarySummary['facts'] {
  const facts: LibrarySummary['facts'] = properties.map((property) => ({
    key: property.key,
    label: visible(shorten(property.label, 40)),
    value: visible(shorten(propertyText(property), 200)),
  }));
  if (compression) facts.unshift({ label: 'Compression', value: compression });
  return facts.slice(0, MAX_FACTS);
}

function noticeOf({ diagnostics }: Library): LibrarySummary['notice'] {
  if (hasFault(diagnostics, commonFaults.unreadable)) return 'unreadable';
  return hasFault(diagnostics, commonFaults.unknownFormat) ? 'foreign' : undefined;
}

function hasObjectMembers(library: Library, registry: FormatRegistry): boolean {
  const { members } = library;
  for (let position = 0; position < Math.min(members.length, MEMBERS_PEEKED_AT); position++) {
    const { compiled, role } = registry.memberKind(library, members.at(position)!);
    if (compiled === true && role !== 'library') return true;
  }
  return false;
}

function hasBuild(library: Library, registry: FormatRegistry): boolean {
  const { members } = library;
  if (library.buildFacts) return true;
  // A module's code comes after its source files, so the last member is examined too.
  const positions = Array.from({ length: Math.min(members.length, MEMBERS_PEEKED_AT) }, (_, index) => index);
  if (members.length > MEMBERS_PEEKED_AT) positions.push(members.length - 1);
  return positions.some((position) => registry.memberKind(library, members.at(position)!).compiled === true);
}

/** Debug information is read from objects of machine code, which modules and import libraries do not have. */
function canHaveDebugInfo(library: Library, registry: FormatRegistry): boolean {
  const { contents } = library;
  const object = objectOf(library);
  if (object)
    return object.debugInfo !== undefined || (!object.intermediateCode && object.sections.length > 0);
  if (isModule(contents) || contentsAs(library, 'archive')?.importsFromDlls) return false;
  return hasBuild(library, registry);
}

/** Gives undefined for a file that has no linker symbols to put in a table. */
function symbolTableOf(library: Library, registry: FormatRegistry): SymbolTableSetup | undefined {
  const { contents, symbols } = library;
  const unfiltered: SymbolQuery = {
    sort: { column: 'name', descending: false },
    grouping: 'namespace',
    collapsed: [],
  };
  if (contents.kind === 'object')
    return symbols.length > 0 ? { placeLabel: 'Section', firstQuery: unfiltered } : undefined;
  if (isModule(contents)) return undefined;
  if (symbols.length === 0 && !hasObjectMembers(library, registry)) return undefined;
  const isImportLibrary = contentsAs(library, 'archive')?.importsFromDlls === true;
  return {
    placeLabel: isImportLibrary ? 'DLL or member' : 'Member',
    // The archive's index alone can answer this query, so only the members of the rows on screen are read.
    firstQuery: {
      ...unfiltered,
      grouping: isImportLibrary ? 'place' : 'namespace',
      definition: 'defined',
      binding: 'global',
    },
  };
}

async function firstExpansionOf(outline: Outline): Promise<ExpandedRows> {
  const top = await outline.children(outline.root);
  const expansion: ExpandedRows = {};
  if (top.length > FEW_NODES) return expansion;
  for (const item of items(top)) {
    if (item.node.children && item.node.member === undefined)
      expansion[keyOf(item)] = displayText(item.node.label);
  }
  return expansion;
}

export async function summarise(
  outline: Outline,
  version: number,
): Promise<Omit<LibrarySummary, 'firstRows'>> {
  const { library, deepDiagnostics: checked } = outline;
  const diagnostics = checked ?? library.diagnostics;
  return {
    version,
    title: library.title,
    size: library.source.size,
    facts: factsOf(library),
    hasBuild: hasBuild(library, outline.decoder.registry),
    diagnostics: [...diagnostics],
    diagnosticCountsText: tallyText(diagnostics),
    isChecked: checked !== undefined || library.members.length === 0,
    map: await fileMap(outline),
    memberCount: library.members.length,
    symbolCount: library.symbols.length,
    declarations: isModule(library.contents) ? { keywords: library.contents.keywords } : undefined,
    symbolTable: symbolTableOf(library, outline.decoder.registry),
    canHaveDebugInfo: canHaveDebugInfo(library, outline.decoder.registry),
    hasMetadata: contentsAs(library, 'module with members')?.metadataJson !== undefined,
    isLarge: isLarge(library),
    notice: noticeOf(library),
    firstExpansion: await firstExpansionOf(outline),
  };
}
