// Arranges what a link keeps as a tree of sizes, for the same table and treemap as a file's, and tells why each part
// is in the program.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import { outermostRange } from '../decode/nested-files';
import { fileNameOf, tidyPath } from '../link/paths';
import type { LinkResult } from '../link/result';
import { memberNameOf, type LinkObject } from '../link/types';
import type { ObjectWeight } from '../link/weight';
import { SizePart, type SizeGrouping } from '../size';
import type { SizeKind } from '../size/piece';
import { displayText } from './display-text';
import type { KeepReasons, KeepStep } from './link-reasons';
import { weightByInput, type InputWeight } from './link-weight';
import { piecesOf, type ProgramPiece } from './program-pieces';
import { SizeTable } from './size-table';
import type { SizeQuery } from './types';

/** Bytes of one of the link's files. `file` is that file's address. */
export interface PlaceInLink {
  file: string;
  range: ByteRange;
}

/** Why a part is in the program. A part that only groups others has no place and no steps. */
export interface PartReasons {
  name: string;
  place?: PlaceInLink;
  steps: { text: string; place?: PlaceInLink }[];
}

export interface KeptSymbol {
  /** The name as the object stores it. */
  name: string;
  readable: string;
  /** The name of the object that defines it. */
  definer: string;
  size: number;
}

/** What a part stands for. For a library, `owner` is the first member that was pulled in. */
interface PartSubject {
  owner: LinkObject;
  piece?: ProgramPiece;
  isLibrary?: boolean;
}

function placeOf(owner: LinkObject, range: ByteRange): PlaceInLink {
  return { file: owner.file.address, range: outermostRange(owner, range) };
}

/** `isLoaded` has left out the sections of debug data. */
function kindOf({ section }: ProgramPiece): SizeKind {
  return section.kind as SizeKind;
}

/** A tile has no room for a long path, so an input goes by its file's name unless another input has that too. */
function shortNamer(inputs: InputWeight[]): (input: string) => string {
  const counts = new Map<string, number>();
  for (const { input } of inputs) counts.set(fileNameOf(input), (counts.get(fileNameOf(input)) ?? 0) + 1);
  return (input) => (counts.get(fileNameOf(input)) === 1 ? fileNameOf(input) : tidyPath(input));
}

/** Makes parts whose keys outlast a rebuild: the name, and a count where siblings share that. */
class PartMaker {
  private readonly repeats = new Map<string, number>();

  constructor(readonly parent: SizePart) {}

  add(name: string, identity: string, size: number, kind?: SizeKind): SizePart {
    const repeat = this.repeats.get(identity) ?? 0;
    this.repeats.set(identity, repeat + 1);
    return this.parent.part(name, `${repeat}:${identity}`).add({ size, memorySize: size, kind });
  }
}

/** The grouping "member" goes by input, "section" by the kind of section, and "symbol" lists all pieces together. */
export class ProgramSize {
  readonly table = new SizeTable({ by: (grouping, task) => this.rootOf(grouping, task) });
  private readonly subjects = new WeakMap<SizePart, PartSubject>();
  private readonly roots = new Map<SizeGrouping, SizePart>();

  constructor(
    private readonly image: NonNullable<LinkResult['image']>,
    private readonly reasons: KeepReasons,
  ) {}

  /** Explains the part with `key` among the parts that `query` leads to. */
  async explain({ grouping, path }: SizeQuery, key: string, task: Task): Promise<PartReasons | undefined> {
    let part: SizePart | undefined = await this.rootOf(grouping, task);
    for (const step of [...path, key]) part = await part?.find(step, task);
    if (!part) return undefined;
    const subject = this.subjects.get(part);
    const name = displayText(part.name);
    if (!subject) return { name, steps: [] };
    const { owner, piece, isLibrary } = subject;
    const record = piece?.symbol?.record ?? piece?.section.record;
    return {
      name: piece ? name : displayText(tidyPath(isLibrary ? owner.input : owner.displayName)),
      place: isLibrary
        ? { file: owner.file.address, range: { offset: 0, size: 1 } }
        : placeOf(owner, record ?? { offset: 0, size: owner.library.source.size }),
      steps: this.stepsOf(subject).map(({ text, place }) => ({
        text: displayText(text),
        place: place && placeOf(place.owner, place.record),
      })),
    };
  }

  /** The symbols that take room in the program, the largest first. */
  async symbols(task: Task): Promise<KeptSymbol[]> {
    const parts = await (await this.rootOf('symbol', task)).parts(task);
    const symbols: KeptSymbol[] = [];
    await task.each(parts.length, (index) => {
      const { owner, piece } = this.subjects.get(parts[index]!)!;
      const { name: readable, size } = parts[index]!;
      if (piece?.symbol)
        symbols.push({ name: piece.symbol.name, readable, definer: tidyPath(owner.displayName), size });
    });
    return symbols;
  }

  private stepsOf({ owner, piece }: PartSubject): KeepStep[] {
    const { reasons, image } = this;
    if (!piece) return reasons.explainObject(owner);
    if (piece.symbol) return reasons.explainSymbol(owner, piece.symbol).steps;
    return reasons.explainSection({ object: image.kept.objects.get(owner)!, position: piece.position });
  }

  private async rootOf(grouping: SizeGrouping, task: Task): Promise<SizePart> {
    const known = this.roots.get(grouping);
    if (known) return known;
    // A link check reads no debug information, so a program's size has no grouping by source file.
    const isByInput = grouping === 'member' || grouping === 'source';
    const root = await (isByInput ? this.byInput(task) : this.byPiece(grouping, task));
    this.roots.set(grouping, root);
    return root;
  }

  private async byInput(task: Task): Promise<SizePart> {
    const inputs = new PartMaker(new SizePart(''));
    const firstOf = new Map<string, LinkObject>();
    for (const owner of this.image.symbols.objects)
      if (!firstOf.has(owner.input)) firstOf.set(owner.input, owner);
    const weights = weightByInput(this.image.weight);
    const nameOf = shortNamer(weights);
    for (const input of weights) {
      if (input.size > 0)
        await this.addInput(inputs, nameOf(input.input), input, firstOf.get(input.input)!, task);
      if (task.due) await task.pause();
    }
    return inputs.parent;
  }

  private async addInput(
    inputs: PartMaker,
    name: string,
    { input, size, objects }: InputWeight,
    first: LinkObject,
    task: Task,
  ): Promise<void> {
    if (first.displayName === input) {
      for (const object of objects) this.addObject(inputs, name, object);
      return;
    }
    const members = new PartMaker(inputs.add(name, input, size));
    this.subjects.set(members.parent, { owner: first, isLibrary: true });
    await task.each(objects.length, (index) =>
      this.addObject(members, memberNameOf(objects[index]!.owner), objects[index]!),
    );
  }

  /** An object is divided only when its parts are asked for. */
  private addObject(siblings: PartMaker, name: string, weight: ObjectWeight): void {
    if (weight.size === 0) return;
    const part = siblings.add(name, name, weight.size);
    this.subjects.set(part, { owner: weight.owner });
    let divided: SizePart | undefined;
    part.contents = {
      isDivisible: () => true,
      divide: async (task) => {
        if (divided) return divided;
        const pieces = new PartMaker(new SizePart(name));
        await this.addPieces(weight, () => pieces, false, task);
        return (divided = pieces.parent);
      },
    };
  }

  private async byPiece(grouping: 'section' | 'symbol', task: Task): Promise<SizePart> {
    const root = new SizePart('');
    const all = new PartMaker(root);
    const byKind = new Map<SizeKind, PartMaker>();
    function groupOf(piece: ProgramPiece): PartMaker {
      const kind = kindOf(piece);
      const group = byKind.get(kind) ?? new PartMaker(root.part(kind));
      byKind.set(kind, group);
      group.parent.add({ size: piece.size, memorySize: piece.size, kind });
      return group;
    }
    const { objects } = this.image.weight;
    for (const [index, weight] of objects.entries()) {
      await this.addPieces(
        weight,
        grouping === 'section' ? groupOf : () => all,
        true,
        task.withoutProgress(),
      );
      if (task.due) await task.pause(index / objects.length);
    }
    return root;
  }

  /** Among the pieces of other objects, a section's name says too little, so `namesOwner` adds that of its object. */
  private async addPieces(
    weight: ObjectWeight,
    siblingsOf: (piece: ProgramPiece) => PartMaker,
    namesOwner: boolean,
    task: Task,
  ): Promise<void> {
    const { owner } = weight;
    const pieces = await piecesOf(weight, this.image.symbols.symbolsOf(owner), task);
    const suffix = namesOwner ? ` of ${fileNameOf(memberNameOf(owner))}` : '';
    await task.each(pieces.length, (index) => {
      const piece = pieces[index]!;
      const { symbol, section, size } = piece;
      const name = symbol ? this.reasons.demangle(symbol.name) : `[${section.name}]${suffix}`;
      const part = siblingsOf(piece).add(name, symbol?.name ?? name, size, kindOf(piece));
      this.subjects.set(part, { owner, piece });
    });
  }
}
