// Finds the functions and variables that an object defines, and the one that a symbol stands for.
import { partitionPoint } from '../../core/base/binary-search';
import { once } from '../../core/base/once';
import { addTo } from '../../core/base/sequence';
import type { Definition, SectionRange } from '../../core/model/debug-info';
import type { ObjectSymbol } from '../../core/model/object';
import { DW_AT, DW_OP, DW_TAG } from './constants';
import { holderOf, type Declarations } from './declarations';
import { readAddress, type Entry } from './entry';
import { rangesOf } from './ranges';
import type { Place } from './sections';
import { isNamedTypeTag, type DwarfTypes } from './types';
import type { Unit } from './unit';

const TLS_OPERATIONS: number[] = [DW_OP.form_tls_address, DW_OP.GNU_push_tls_address];

/** A definition whose names and types have not been read yet. */
export interface Candidate {
  entry: Entry;
  /** Where a symbol for it could stand: at a variable's address, or at the start of any part of a function. */
  places: Place[];
  ranges: SectionRange[];
  definition: () => Definition | undefined;
}

/** Gives undefined for a variable in a register or on the stack, and no place for one whose address is not known. */
function staticPlacesOf(variable: Entry): Place[] | undefined {
  const expression = variable.block(DW_AT.location);
  if (!expression || expression.isAtEnd) return undefined;
  return variable.units.attempt(() => {
    if (
      TLS_OPERATIONS.includes(expression.section.bytes[expression.end - 1]!) &&
      expression.section.bytes[expression.offset] !== DW_OP.addr
    )
      return [];
    const operation = expression.u8();
    if (operation !== DW_OP.addr && operation !== DW_OP.addrx) return undefined;
    const { place } =
      operation === DW_OP.addr
        ? readAddress(expression, variable.unit.header.addressSize)
        : variable.indexedAddress(expression.uleb(), expression);
    // Further operations make the address the variable's value, or that of only a piece.
    if (!expression.isAtEnd) return undefined;
    return place ? [place] : [];
  });
}

const keyOf = ({ section, offset }: Place): string => `${section} ${offset}`;

export class DwarfDefinitions {
  readonly candidates: Candidate[] = [];
  private readonly byPlace = new Map<string, Candidate[]>();
  private readonly byName = new Map<string, Candidate | 'several'>();
  private readonly unitsWithTypes = new Map<Unit, boolean>();
  private readonly rangesInOrder = once(() =>
    this.candidates
      .flatMap((candidate) => candidate.ranges.map((range) => ({ ...range, candidate })))
      .sort((a, b) => a.section - b.section || a.start - b.start),
  );

  constructor(
    private readonly declarations: Declarations,
    private readonly types: DwarfTypes,
    /** Whether the addresses of variables lead into the object's sections, as those of code do. */
    private readonly placesVariables: boolean,
  ) {}

  /** Takes note of a function's or a variable's entry, if it is a definition. */
  consider(entry: Entry): void {
    const isFunction = entry.tag === DW_TAG.subprogram;
    const ranges = isFunction ? rangesOf(entry) : [];
    // GCC gives no address to a function that it has found to equal another, so only its name can find it.
    const isOnlyDescribed = ranges.length === 0 && (entry.has(DW_AT.declaration) || entry.has(DW_AT.inline));
    if (isFunction && isOnlyDescribed) return;
    const places = isFunction
      ? ranges.map(({ section, start }) => ({ section, offset: start }))
      : staticPlacesOf(entry)?.filter(() => this.placesVariables);
    if (!places) return;
    const candidate: Candidate = { entry, places, ranges, definition: once(() => this.describe(candidate)) };
    this.candidates.push(candidate);
    for (const place of places) addTo(this.byPlace, keyOf(place), candidate);
  }

  /** Enters a candidate under the name of its symbol. That reads its origins, so it waits until a place finds nothing. */
  enterName(candidate: Candidate): void {
    const name = symbolNameOf(candidate.entry.lineage);
    if (name === undefined) return;
    const known = this.byName.get(name);
    this.byName.set(name, known === undefined || known === candidate ? candidate : 'several');
  }

  /**
   * Of several definitions at a symbol's place, the one with its name wins. Any other is an alias for the same code,
   * unless the symbol is one of those without a size by which a linker marks the bounds of its sections.
   */
  at(
    { section, sectionOffset: offset, size }: ObjectSymbol,
    name: string,
    isLinked: boolean,
  ): Definition | undefined {
    const here =
      section === undefined || offset === undefined
        ? []
        : (this.byPlace.get(keyOf({ section, offset })) ?? []);
    const named = here.find(({ entry }) => symbolNameOf(entry.lineage) === name);
    return (named ?? (isLinked && !size ? undefined : here[0]))?.definition();
  }

  /** A name that several units use for their own static symbols tells nothing. */
  named(name: string): Definition | undefined {
    const candidate = this.byName.get(name);
    return candidate === 'several' ? undefined : candidate?.definition();
  }

  functionsOverlapping({ section, start, end }: SectionRange): Entry[] {
    const found = overlapping(this.rangesInOrder(), { section, start, end }).map(
      ({ candidate }) => candidate.entry,
    );
    return [...new Set(found)];
  }

  private describe({ entry, places, ranges }: Candidate): Definition | undefined {
    const { declarations, types } = this;
    const { lineage, record } = entry;
    const linkageName = linkageNameOf(lineage);
    const name = declarations.nameOf(lineage).name ?? linkageName;
    if (name === undefined) return undefined;
    const common = {
      name,
      linkageName,
      language: declarations.languageOf(lineage.at(-1)!),
      isExternal: holderOf(lineage, DW_AT.external)?.flag(DW_AT.external) ?? false,
      source: declarations.sourceOf(lineage),
      record,
    };
    const typed = holderOf(lineage, DW_AT.type);
    if (entry.tag === DW_TAG.variable)
      return { ...common, kind: 'variable', type: typed && types.referenceOf(typed), place: places[0] };
    // A function without a result looks the same whether or not the compiler recorded types.
    const hasTypes = holderOf(lineage, DW_AT.prototyped) !== undefined || this.hasTypes(lineage.at(-1)!.unit);
    return {
      ...common,
      kind: 'function',
      type: hasTypes ? types.functionTypeOf(lineage) : undefined,
      ranges,
    };
  }

  private hasTypes(unit: Unit): boolean {
    if (!this.unitsWithTypes.has(unit)) {
      const isEvidence = (tag: number): boolean =>
        tag === DW_TAG.base_type || tag === DW_TAG.formal_parameter || isNamedTypeTag(tag);
      this.unitsWithTypes.set(
        unit,
        unit.abbreviations.some(({ tag }) => isEvidence(tag)),
      );
    }
    return this.unitsWithTypes.get(unit)!;
  }
}

function linkageNameOf(lineage: Entry[]): string | undefined {
  const holder = lineage.find((entry) => entry.has(DW_AT.linkage_name) || entry.has(DW_AT.MIPS_linkage_name));
  return holder?.string(DW_AT.linkage_name) ?? holder?.string(DW_AT.MIPS_linkage_name);
}

function symbolNameOf(lineage: Entry[]): string | undefined {
  return linkageNameOf(lineage) ?? holderOf(lineage, DW_AT.name)?.string(DW_AT.name);
}

/** The ranges must be in order of section and start, and must not lie within each other. */
export function overlapping<T extends SectionRange>(
  ranges: readonly T[],
  { section, start, end }: SectionRange,
): T[] {
  const countWhile = (isBefore: (range: T) => boolean): number =>
    partitionPoint(ranges.length, (index) => {
      const range = ranges[index]!;
      return range.section < section || (range.section === section && isBefore(range));
    });
  return ranges.slice(
    countWhile((range) => range.end <= start),
    countWhile((range) => range.start < end),
  );
}
