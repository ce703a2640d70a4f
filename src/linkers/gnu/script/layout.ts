// Gives addresses to the output sections of a linker script, to find out whether they fit their regions, keep clear of
// each other, and satisfy the script's assertions.
import { quote } from '../../../core/base/text';
import type { KeptSection, LinkedImage } from '../../../core/link/plan';
import type { Section } from '../../../core/model/object';
import { boundedSize, type Bound, type OutputContents } from './contents';
import {
  DISCARD,
  type Assertion,
  type Assignment,
  type Expression,
  type LinkerScript,
  type OutputSection,
} from './syntax';
import { alignUp, evaluate, type ScriptScope, type Value } from './values';

/** A script may use a value before it sets it, so the linker goes over it several times. */
const PASSES = 3;
const NOT_IN_MEMORY = /^(DSECT|COPY|INFO|OVERLAY)$/;
/** The linker adds veneers and tables to code of some size, by up to this share. */
const ADDED_CODE = { fromBytes: 4096n, divisor: 100n };

export interface Region {
  name: string;
  attributes: string;
  origin: bigint;
  length: bigint;
  /** The address of the first byte that is still free. */
  next: bigint;
  /** Where the last section of the region is loaded from. The next one follows it, unless it says otherwise. */
  lastLoad?: { region?: Region; distance: bigint };
}

export interface LaidSection {
  name: string;
  address: bigint;
  loadAddress: bigint;
  size: bigint;
  /** The size in memory. The largest layout adds the orphan sections that may follow it. */
  extent: bigint;
  /** Whether the image file holds bytes for it. */
  hasContents: boolean;
}

export interface LayoutInput {
  script: LinkerScript;
  contents: OutputContents;
  image: LinkedImage;
  relaxesCode: boolean;
  /** Whether a plain number that is assigned to "." within an output section counts from that section's start. */
  numbersAreOffsets: boolean;
}

/** The letters of MEMORY's attributes that a section answers to. */
function lettersOf(sections: KeptSection[]): string {
  const has = (kind: Section['kind']): boolean => sections.some(({ section }) => section.kind === kind);
  const isWritable = has('data') || has('zero-filled') || sections.length === 0;
  const isLoaded = has('data') || has('code') || has('read-only data');
  return `a${isWritable ? 'w' : 'r'}${has('code') ? 'x' : ''}${isLoaded ? 'il' : ''}`;
}

function acceptsLetters({ attributes }: Region, letters: string): boolean {
  const [wanted = '', unwanted = ''] = attributes.toLowerCase().split('!');
  return (
    [...letters].some((letter) => wanted.includes(letter)) &&
    ![...letters].some((letter) => unwanted.includes(letter))
  );
}

export class Layout implements ScriptScope {
  readonly regions = new Map<string, Region>();
  readonly sections = new Map<OutputSection, LaidSection>();
  /** The sentences for what fails, each under a key that is the same in both bounds. */
  readonly faults = new Map<unknown, string>();
  /** Phrases for what could not be worked out. */
  readonly unknowns = new Set<string>();
  private readonly symbols = new Map<string, Value | undefined>();
  private readonly assignedInThisPass = new Set<string>();
  private readonly addresses = new Map<Section, bigint>();
  private location = 0n;

  constructor(
    private readonly input: LayoutInput,
    private readonly bound: Bound,
  ) {
    for (let pass = 0; pass < PASSES; pass++) this.layOut();
  }

  valueOf(name: string): Value | undefined {
    if (name === '.') return { amount: this.location, isAddress: true };
    if (this.symbols.has(name)) return this.symbols.get(name);
    const { owner, symbol } = this.input.image.definitionOf(name) ?? {};
    if (symbol?.isAbsolute) return { amount: symbol.value, isAddress: false };
    const start = symbol && this.addresses.get(this.input.image.sectionOf(owner!, symbol)!);
    return start === undefined
      ? undefined
      : { amount: start + BigInt(symbol!.sectionOffset ?? 0), isAddress: true };
  }

  isDefined(name: string): boolean {
    return this.assignedInThisPass.has(name) || this.input.image.definitionOf(name) !== undefined;
  }

  measure(functionName: string, name: string): bigint | undefined {
    if (functionName === 'ORIGIN') return this.regionNamed(name)?.origin;
    if (functionName === 'LENGTH') return this.regionNamed(name)?.length;
    const section = [...this.sections.values()].find((laid) => laid.name === name);
    return { ADDR: section?.address, LOADADDR: section?.loadAddress, SIZEOF: section?.size }[functionName];
  }

  private regionNamed(name: string): Region | undefined {
    return this.regions.get(this.input.script.regionAliases.get(name) ?? name);
  }

  private amountOf(expression: Expression | undefined, subject: string): bigint | undefined {
    const value = expression && evaluate(expression, this);
    if (expression && !value) this.unknowns.add(subject);
    return value?.amount;
  }

  private layOut(): void {
    const { regions, statements } = this.input.script;
    for (const collection of [this.faults, this.unknowns, this.assignedInThisPass]) collection.clear();
    this.location = 0n;
    for (const { name, attributes, ...bounds } of regions) {
      const origin = this.amountOf(bounds.origin, `the region ${quote(name)}`) ?? 0n;
      const length = this.amountOf(bounds.length, `the region ${quote(name)}`) ?? 2n ** 64n;
      this.regions.set(name, { name, attributes, origin, length, next: origin });
    }
    for (const statement of statements) {
      if (statement.kind === 'assignment') this.assign(statement);
      else if (statement.kind === 'assertion') this.assert(statement);
      else if (statement.name !== DISCARD) this.place(statement);
    }
  }

  private assign(assignment: Assignment, within?: { name: string; start: bigint }): void {
    const { name, isProvided } = assignment;
    if (isProvided && this.isDefined(name)) return;
    const value = evaluate(assignment.value, this);
    if (name !== '.') {
      this.symbols.set(name, value);
      this.assignedInThisPass.add(name);
    } else if (!value) {
      this.unknowns.add('an assignment to the location counter');
    } else {
      const target =
        within && !value.isAddress && this.input.numbersAreOffsets
          ? within.start + value.amount
          : value.amount;
      if (!within || target >= this.location) this.location = target;
      else
        this.faults.set(
          assignment,
          `The section ${quote(within.name)} reaches past an address that the script sets within it.`,
        );
    }
  }

  private assert(assertion: Assertion): void {
    const { condition, message } = assertion;
    if (this.amountOf(condition, `the assertion ${quote(message)}`) === 0n)
      this.faults.set(assertion, `An assertion of the linker script fails: ${quote(message)}.`);
  }

  private regionFor(output: OutputSection, name: string | undefined): Region | undefined {
    const region = name === undefined ? undefined : this.regionNamed(name);
    if (name !== undefined && !region)
      this.unknowns.add(`the region ${quote(name)} of ${quote(output.name)}`);
    return region;
  }

  private place(output: OutputSection): void {
    const { name, type = '' } = output;
    const subject = `the address of ${quote(name)}`;
    const taken = this.input.contents.takenInto(output);
    const address = this.amountOf(output.address, subject);
    const before = this.location;
    const isInMemory = !NOT_IN_MEMORY.test(type);
    const wantsRegion = address === undefined && output.region === undefined && this.regions.size > 0;
    const region = wantsRegion
      ? [...this.regions.values()].find((candidate) => acceptsLetters(candidate, lettersOf(taken)))
      : this.regionFor(output, output.region);
    const alignment = taken.reduce(
      (largest, { section }) => Math.max(largest, section.alignment ?? 1),
      Number(this.amountOf(output.alignment, subject) ?? 1),
    );
    const start = address ?? alignUp(region?.next ?? before, BigInt(alignment));
    this.location = start;
    const hasContents = this.fill(output, start) && type !== 'NOLOAD';
    const size = this.location - start;
    for (const orphan of this.input.contents.orphansAfter(output)) this.append(orphan);
    const extent = this.location - start;

    const follows = address === undefined && output.loadAddress === undefined ? region?.lastLoad : undefined;
    const loadRegion = this.regionFor(output, output.loadRegion) ?? follows?.region;
    const loadAddress =
      this.amountOf(output.loadAddress, subject) ??
      (loadRegion && loadRegion !== region ? loadRegion.next : start + (follows?.distance ?? 0n));
    const occupied = this.bound === 'largest' ? extent : size;
    this.sections.set(output, {
      name,
      address: start,
      loadAddress,
      size,
      extent: isInMemory ? occupied : 0n,
      hasContents,
    });
    // Sections of debug information stay empty here, and their address 0 moves nothing.
    if (!isInMemory || (extent === 0n && address === 0n)) this.location = before;
    if (!isInMemory || extent === 0n) return;
    if (wantsRegion && !region) this.unknowns.add(`the region for ${quote(name)}`);
    if (region && start < region.origin)
      this.faults.set(output, `The section ${quote(name)} starts before its region ${quote(region.name)}.`);
    if (region)
      Object.assign(region, {
        next: this.location,
        lastLoad: { region: loadRegion, distance: loadAddress - start },
      });
    if (loadRegion && loadRegion !== region && hasContents) loadRegion.next = loadAddress + extent;
  }

  /** Goes through the statements of an output section. Returns whether it has bytes of its own. */
  private fill(output: OutputSection, start: bigint): boolean {
    const { contents } = this.input;
    const subalignment = this.amountOf(output.subalignment, `the alignment within ${quote(output.name)}`);
    for (const statement of output.statements) {
      if (statement.kind === 'assignment') this.assign(statement, { name: output.name, start });
      else if (statement.kind === 'assertion') this.assert(statement);
      else if (statement.kind === 'data') this.location += BigInt(statement.size);
      else this.appendAll(contents.takenBy(statement), statement.isSorted, subalignment);
    }
    return (
      output.statements.some(({ kind }) => kind === 'data') ||
      contents.takenInto(output).some(({ section, size }) => section.kind !== 'zero-filled' && size > 0)
    );
  }

  private appendAll(sections: KeptSection[], isSorted: boolean, subalignment: bigint | undefined): void {
    const start = this.location;
    for (const kept of sections) {
      const alignment = subalignment ?? BigInt(kept.section.alignment ?? 1);
      // The order of sorted sections is not followed here, so the padding between them is anything up to its most.
      const isPaddingKnown =
        !isSorted || sections.length === 1 || BigInt(kept.size) % (alignment || 1n) === 0n;
      if (!isPaddingKnown && this.bound === 'largest') this.location += alignment - 1n;
      this.append(kept, isPaddingKnown ? alignment : 1n);
    }
    const size = this.location - start;
    const hasCode = sections.some(({ section }) => section.kind === 'code');
    if (this.bound === 'largest' && hasCode && size >= ADDED_CODE.fromBytes)
      this.location += alignUp(size / ADDED_CODE.divisor, 8n);
  }

  private append(kept: KeptSection, alignment = BigInt(kept.section.alignment ?? 1)): void {
    const size = BigInt(boundedSize(kept, this.bound, this.input.relaxesCode));
    if (size > 0n) this.location = alignUp(this.location, alignment);
    this.addresses.set(kept.section, this.location);
    this.location += size;
  }
}
