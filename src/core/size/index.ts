// Measures what takes the space in a file, grouped by member, section, symbol or source file.
//
// `pieces.ts` cuts one file into pieces so that each byte is counted once, with the help of `unclaimed.ts`. This file
// goes through nested members, and adds the pieces up into a tree of `SizePart`s.
import type { Task } from '../base/task';
import type { ByteRange } from '../bytes/source';
import { DebugNotes } from '../debug/notes';
import { fullPathOf } from '../debug/source-path';
import type { Decoder } from '../decode/decoder';
import type { ContentKind } from '../decode/identity';
import { MemberWalk } from '../decode/member-walk';
import { outermostRange, pathName, type NestedFile } from '../decode/nested-files';
import { createDemangle, type Demangle } from '../demangle';
import { scopesOf } from '../demangle/name-parts';
import { contentsAs } from '../model/contents';
import type { Library } from '../model/library';
import { memberLabel, type Member } from '../model/member';
import type { SymbolAddress } from '../model/symbol';
import { addSourceFiles } from './source-files';
import { divide, type SizeKind, type SizePiece } from './pieces';

export type SizeGrouping = 'member' | 'section' | 'symbol' | 'source';

const NO_SOURCE = '(no source file)';
const NO_NAMESPACE = '(no namespace)';
const DEEPEST_NAMESPACE = 4;

/** Where a click on a part goes. */
export type SizeLocation =
  ({ kind: 'bytes' } & ByteRange) | { kind: 'member'; member: number } | ({ kind: 'symbol' } & SymbolAddress);

/** A node in the tree of sizes. The sizes of its parts add up to its own. */
export class SizePart {
  size = 0;
  memorySize = 0;
  /** The kind of the part's largest piece. A member has no kind. */
  kind?: SizeKind;
  /** Where the part's largest piece is. A part that only groups others has no location. */
  location?: SizeLocation;
  /** Set for a member, which is decoded and divided only when its parts are asked for. */
  contents?: { isDivisible(): boolean; divide(task: Task): Promise<SizePart> };
  /** On the root of a grouping by source file: the debug information that was missing or damaged. */
  debugNotes?: DebugNotes;
  private byKey?: Map<string, SizePart>;
  private largestPieceSize = -1;

  constructor(
    readonly name: string,
    /** Identifies the part among its siblings, and stays the same in other versions of the file. */
    readonly key = name,
  ) {}

  get hasParts(): boolean {
    return this.contents?.isDivisible() ?? this.byKey !== undefined;
  }

  /** Lists the parts, largest first. */
  async parts(task: Task): Promise<SizePart[]> {
    const parts = [...((await this.withParts(task)).byKey?.values() ?? [])];
    const order = await task.sortedIndexes(
      parts.length,
      (a, b) => parts[b]!.size - parts[a]!.size || parts[b]!.memorySize - parts[a]!.memorySize,
    );
    return Array.from(order, (index) => parts[index]!);
  }

  async find(key: string, task: Task): Promise<SizePart | undefined> {
    return (await this.withParts(task)).byKey?.get(key);
  }

  has(key: string): boolean {
    return this.byKey?.has(key) === true;
  }

  /** Gives the part with that key, and makes it first if there is none. */
  part(name: string, key = name): SizePart {
    this.byKey ??= new Map();
    let part = this.byKey.get(key);
    if (!part) {
      part = new SizePart(name, key);
      this.byKey.set(key, part);
    }
    return part;
  }

  /** Counts a piece towards this part alone. The caller adds it to each enclosing part too. */
  add(
    { size, memorySize, kind }: Pick<SizePiece, 'size' | 'memorySize'> & Partial<SizePiece>,
    location?: SizeLocation,
  ): this {
    this.size += size;
    this.memorySize += memorySize;
    if (size > this.largestPieceSize) {
      this.largestPieceSize = size;
      this.kind = kind;
      this.location = location;
    }
    return this;
  }

  private withParts(task: Task): Promise<SizePart> | SizePart {
    return this.contents?.isDivisible() ? this.contents.divide(task) : this;
  }
}

function locationOf(placed: NestedFile, { range, symbol }: SizePiece): SizeLocation {
  const { path } = placed;
  // A `SymbolAddress` reaches only one level into a library, so a symbol that lies deeper is located by its bytes.
  if (symbol !== undefined && path.length <= 1)
    return { kind: 'symbol', symbol, inMember: path[0]?.position };
  return { kind: 'bytes', ...outermostRange(placed, range) };
}

/** A member can be divided further if it is in a known format, and no byte of it is missing or counted elsewhere. */
function isDivisible({ role }: ContentKind, member: Member, size: number): boolean {
  return size === member.size && (role === 'library' || role === 'object' || role === 'checked object');
}

/** What stays the same during one pass over the pieces of a library and of all its members. */
interface PiecePass {
  finest: 'section' | 'symbol';
  walk: MemberWalk;
  /** Reports the progress through the outermost members. The walk's own task reports none. */
  task: Task;
  /** The positions of the outermost members to include. All are included if this is absent. */
  members?: ReadonlySet<number>;
  /** Present if each symbol's source file is to be looked up. */
  debugNotes?: DebugNotes;
  visit: (piece: SizePiece, owner: NestedFile) => void;
}

/** Measures one library, in any of the groupings. */
export class SizeMeasure {
  constructor(
    private readonly library: Library,
    private readonly decoder: Decoder,
  ) {}

  /** Builds the tree of sizes. `members` limits any grouping but that by member to the members at those positions. */
  async by(grouping: SizeGrouping, task: Task, members?: ReadonlySet<number>): Promise<SizePart> {
    const top = { library: this.library, path: [] };
    if (grouping === 'member') return this.byMember(top, task);
    const whole = new SizePart('');
    const demangle = grouping === 'section' ? undefined : await createDemangle();
    if (grouping === 'source') whole.debugNotes = new DebugNotes();
    const walk = new MemberWalk(this.library, this.decoder, task.withoutProgress());
    const visit = (piece: SizePiece, owner: NestedFile): void => {
      const location = locationOf(owner, piece);
      whole.add(piece);
      if (!demangle) this.addBySection(whole, piece, location, owner);
      else if (piece.symbol === undefined) this.addWithoutSymbol(whole, piece, location);
      else if (grouping === 'source') this.addBySource(whole, piece, location, demangle);
      else this.addBySymbol(whole, piece, location, demangle);
    };
    const finest = grouping === 'section' ? 'section' : 'symbol';
    await this.eachPiece(top, { finest, walk, task, members, debugNotes: whole.debugNotes, visit });
    return whole;
  }

  /** The levels of the tree are the kind of section, the section's name, and the member. */
  private addBySection(whole: SizePart, piece: SizePiece, location: SizeLocation, owner: NestedFile): void {
    const kind = whole.part(piece.kind).add(piece);
    const section = kind.part(piece.name).add(piece, location);
    if (piece.isSection && owner.path.length > 0) section.part(pathName(owner)).add(piece, location);
  }

  private addWithoutSymbol(whole: SizePart, piece: SizePiece, location: SizeLocation): void {
    const isLoaded = piece.memorySize > 0 || piece.kind === 'code';
    whole.part(isLoaded ? `[${piece.kind} without a symbol]` : `[${piece.kind}]`).add(piece, location);
  }

  /** The levels of the tree are the file that defines the symbol, and the symbol. */
  private addBySource(whole: SizePart, piece: SizePiece, location: SizeLocation, demangle: Demangle): void {
    const { sourceFile } = piece;
    const file = sourceFile
      ? whole.part(sourceFile.name, `/${fullPathOf(sourceFile)}`)
      : whole.part(NO_SOURCE);
    file.add(piece).part(demangle(piece.name)).add(piece, location);
  }

  /** The levels of the tree are the namespaces, and then the symbol. */
  private addBySymbol(whole: SizePart, piece: SizePiece, location: SizeLocation, demangle: Demangle): void {
    const name = demangle(piece.name);
    const scopes = scopesOf(name, contentsAs(this.library, 'archive')?.namespace).slice(0, DEEPEST_NAMESPACE);
    if (scopes.length === 0) scopes.push(NO_NAMESPACE);
    let parent = whole;
    for (const scope of scopes) parent = parent.part(scope, `${scope}::`).add(piece);
    parent.part(name).add(piece, location);
  }

  private async byMember(owner: NestedFile, task: Task): Promise<SizePart> {
    const { library, path } = owner;
    const whole = new SizePart('');
    const { memberSizes, pieces } = await divide(library, 'section', task);
    await task.each(pieces.length, (index) => {
      const piece = pieces[index]!;
      whole.add(piece);
      whole.part(piece.name).add(piece, locationOf(owner, piece));
    });
    await task.each(memberSizes.length, (position) => {
      const member = library.members.at(position)!;
      const share = { size: memberSizes[position]!, memorySize: 0 };
      const name = memberLabel(member);
      const location: SizeLocation =
        path.length === 0
          ? { kind: 'member', member: position }
          : { kind: 'bytes', ...outermostRange(owner, { offset: member.offset, size: share.size }) };
      // The slash sets members apart from other pieces. Only a repeated name has the position in its key.
      const key = whole.has(`/${name}`) ? `${position}/${name}` : `/${name}`;
      whole.add(share);
      const part = whole.part(name, key).add(share, location);
      part.contents = {
        isDivisible: () => isDivisible(this.decoder.registry.memberKind(library, member), member, share.size),
        divide: async (laterTask) => {
          const inner = await this.decoder.openMember(library, member, laterTask);
          return this.byMember({ library: inner, path: [...path, { library, member, position }] }, laterTask);
        },
      };
    });
    return whole;
  }

  /** Visits the pieces of a file and of its members. A member that cannot be divided is one piece. */
  private async eachPiece(owner: NestedFile, pass: PiecePass): Promise<void> {
    const { library, path } = owner;
    const { finest, walk, task, debugNotes, visit } = pass;
    const isOutermost = path.length === 0;
    const { memberSizes, pieces } = await divide(library, finest, walk.task);
    if (debugNotes) await addSourceFiles(pieces, owner, debugNotes, walk.task);
    await walk.task.each(pieces.length, (index) => visit(pieces[index]!, owner));
    for (const [position, size] of memberSizes.entries()) {
      if (task.due) await task.pause(isOutermost ? position / memberSizes.length : undefined);
      const isLeftOut = isOutermost && pass.members?.has(position) === false;
      if (size === 0 || isLeftOut) continue;
      const member = library.members.at(position)!;
      const kind = this.decoder.registry.memberKind(library, member);
      const inner = isDivisible(kind, member, size) ? await walk.open(library, member) : undefined;
      if (inner?.source.size === size) {
        await this.eachPiece({ library: inner, path: [...path, { library, member, position }] }, pass);
      } else {
        const range = { offset: member.offset, size };
        visit({ name: `[${kind.title}]`, kind: 'other', size, memorySize: 0, range }, owner);
      }
    }
  }
}

/** The leaves of the tree below `part`, going at most `depth` levels down. A member counts as a leaf. */
export async function finestParts(part: SizePart, task: Task, depth = Infinity): Promise<SizePart[]> {
  if (part.contents || !part.hasParts || depth === 0) return [part];
  const found: SizePart[][] = [];
  for (const child of await part.parts(task)) found.push(await finestParts(child, task, depth - 1));
  return found.flat();
}
