// Lists a library's properties, members and symbols as text, in the same form for every format.
import { items, mapped, sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import { counted, grouped, utcTime, visible } from '../base/text';
import { targetsOf, targetsText, type TargetGroup } from '../check/targets';
import type { Comparable, ComparableGroup } from '../compare';
import { declarationsOf, type Declarations, type SymbolDeclaration } from '../debug/declarations';
import { positionText } from '../debug/source-path';
import { Decoder } from '../decode/decoder';
import type { FormatRegistry } from '../decode/registry';
import type { Demangle } from '../demangle';
import { architectureText } from '../model/architecture';
import { isModule, objectOf } from '../model/contents';
import { memberDefect, type Library } from '../model/library';
import { memberLabel } from '../model/member';
import { isDefined, restrictionsOf, scopeOf, type ObjectSymbol } from '../model/object';
import { groupTitle, symbolsByKind } from '../symbols/kinds';
import { buildRowLines } from './build';
import { isLarge } from './summary';
import type { BuildFactRow } from './types';

/** One property, member or symbol, as text. */
export interface ListingEntry extends Comparable {
  /** The lines of documentation that are shown above the entry. */
  comments: string[];
  symbol?: number;
  member?: number;
}

export interface ListingSection extends ComparableGroup {
  title: string;
  entries: Sequence<ListingEntry>;
}

/** Passing digests makes a listing for comparison, which shows digests and leaves out times and documentation. */
export interface ListingDigests {
  members: (string | null)[];
  /** The digest of the whole file, for a file whose listing would not otherwise show every change of content. */
  whole?: string;
}

/** Some of a library's members and symbols, by their positions. */
export interface ListingSelection {
  members: number[];
  symbols: Set<number>;
}

export interface ListingOptions {
  /** Leaves out all other members and symbols. */
  only?: ListingSelection;
  digests?: ListingDigests;
  /** With these, the listing opens with the target and how the file was built. A comparison has neither. */
  build?: BuildFactRow[];
  /** Without these, they are read here unless the library is large. A comparison has none. */
  declarations?: Declarations;
}

export interface ListingLine {
  text: string;
  section?: ListingSection;
  entry?: ListingEntry;
}

/** The summary comes first. A module's declarations come before its members, and any other file's symbols after. */
export async function listSections(
  library: Library,
  registry: FormatRegistry,
  task: Task,
  { digests, build, declarations, only }: ListingOptions = {},
): Promise<ListingSection[]> {
  const { groups, demangle } = await symbolsByKind(library, task);
  const isForComparison = digests !== undefined;
  if (!isForComparison && !isLarge(library))
    declarations ??= await declarationsOf(library, new Decoder(registry), task);
  const selected = groups.map(({ kind, symbols: all }) => ({
    kind,
    indexes: only ? all.filter((index) => only.symbols.has(index)) : all,
  }));
  const symbols = selected.map(({ kind, indexes }) => ({
    title: groupTitle(kind),
    noun: kind,
    entries: sequence(indexes.length, (position) =>
      symbolListingEntry(
        library,
        indexes[position]!,
        demangle,
        isForComparison,
        declarations?.bySymbol.get(indexes[position]!),
      ),
    ),
  }));
  const members = {
    title: 'Members',
    noun: 'member',
    entries: mapped(only?.members ?? sequence(library.members.length, (index) => index), (index) =>
      memberEntry(library, index, digests),
    ),
  };
  const body = isModule(library.contents) ? [...symbols, members] : [members, ...symbols];
  const targets = await targetsOf(library, registry, task);
  return [
    summarySection(library, targets, { digests, build, declarations }),
    ...body.filter((section) => section.entries.length > 0),
  ];
}

export function* listingLines(sections: readonly ListingSection[]): Generator<ListingLine> {
  for (const [position, section] of sections.entries()) {
    if (position > 0) yield { text: '' };
    yield {
      text: position === 0 ? section.title : `${section.title} (${grouped(section.entries.length)})`,
      section,
    };
    for (let index = 0; index < section.entries.length; index++) {
      const entry = section.entries.at(index)!;
      for (const comment of entry.comments) yield { text: `  // ${comment}`.trimEnd(), section, entry };
      for (const line of entry.lines) yield { text: `  ${line}`, section, entry };
    }
  }
}

/** Mixed targets have a line of their own. The slices of a universal file are named after their targets. */
function singleTargetText(library: Library, targets: TargetGroup[]): string | undefined {
  const object = objectOf(library);
  if (object) return architectureText(object.architecture);
  if (library.contents.kind === 'universal')
    return Array.from(items(library.members), memberLabel).join(', ') || undefined;
  return targets.length === 1 ? targetsText(targets) : undefined;
}

function summarySection(
  library: Library,
  targets: TargetGroup[],
  { digests, build, declarations }: ListingOptions,
): ListingSection {
  const entries: ListingEntry[] = [];
  function addFact(label: string, value: string | null | undefined): void {
    if (value === undefined || value === null) return;
    entries.push({ name: visible(label), comments: [], lines: [visible(`${label}: ${value}`)] });
  }
  addFact('Format', library.title);
  const statedTarget = build && library.properties.find(({ label }) => label === 'Target');
  if (build) addFact('Target', statedTarget?.value.toString() ?? singleTargetText(library, targets));
  for (const row of build ?? []) entries.push({ name: row.label, comments: [], lines: buildRowLines(row) });
  if (!digests) addFact('Compression', library.compression);
  for (const { key, label, value, incidental } of library.properties) {
    if (key === statedTarget?.key || build?.some(({ restates }) => restates === key)) continue;
    if (!digests || !incidental) addFact(label, String(value));
  }
  if (targets.length > 1) addFact('Mixed targets', targetsText(targets));
  // The build facts tell already of a file that has no debug information at all.
  if (declarations?.notes.described) for (const note of declarations.notes.sentences()) addFact('Note', note);
  if (digests?.whole) addFact('Content', shortDigest(digests.whole));
  return { title: 'Summary', noun: 'property', entries };
}

export function shortDigest(digest: string): string {
  return `sha256 ${digest.slice(0, 32)}`;
}

function memberEntry(library: Library, index: number, digests?: ListingDigests): ListingEntry {
  const member = library.members.at(index)!;
  const digest = digests?.members[index];
  const facts = [
    member.size !== null && counted(member.size, 'byte'),
    digests ? digest && shortDigest(digest) : member.time !== undefined && utcTime(member.time),
    memberDefect(library, member),
  ];
  const name = visible(memberLabel(member));
  return { name, member: index, comments: [], lines: [`${name}  // ${facts.filter(Boolean).join(', ')}`] };
}

function linkageOf(symbol: ObjectSymbol): (string | false)[] {
  return [
    isDefined(symbol) && scopeOf(symbol),
    symbol.binding === 'weak' && 'weak',
    ...restrictionsOf(symbol),
  ];
}

function symbolListingEntry(
  library: Library,
  index: number,
  demangle: Demangle,
  isForComparison: boolean,
  { declaration, source }: SymbolDeclaration = {},
): ListingEntry {
  const { name: rawName, signature, documentation, member, dll } = library.symbols.at(index)!;
  const name = visible(demangle(rawName));
  const linesOf = (text: string): string[] => text.split('\n').map(visible);
  if (signature !== undefined) {
    return {
      name,
      symbol: index,
      comments: documentation && !isForComparison ? linesOf(documentation) : [],
      lines: linesOf(signature),
    };
  }
  const owner = library.members.at(member);
  const objectSymbol = isForComparison ? objectOf(library)?.symbols.at(index) : undefined;
  const text = declaration ?? name;
  const facts = [
    source && positionText(source),
    // The members of an import library are numbered afresh with every build, so an import names its DLL instead.
    owner && (dll === undefined ? `in ${memberLabel(owner)}` : `from ${dll}`),
    ...(objectSymbol ? linkageOf(objectSymbol) : [!isForComparison && documentation]),
    (name !== visible(rawName) || !text.includes(name)) && rawName,
  ].filter(Boolean);
  return {
    name,
    symbol: index,
    comments: [],
    lines: [facts.length > 0 ? `${text}  // ${visible(facts.join(', '))}` : text],
  };
}
