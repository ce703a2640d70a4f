import { partitionPoint } from '../base/binary-search';
import { LruCache } from '../base/lru-cache';
import { sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import type { Diagnostic } from '../model/diagnostic';
import type { Library } from '../model/library';
import type { Member } from '../model/member';
import type { Node, NodeList, Region } from '../model/node';
import type { Decoder } from './decoder';
import { fillGaps } from './gaps';
import { isDecodable } from './identity';
import type { MemberWalk } from './member-walk';

const CACHED_BRANCHES = 4000;
/** A node in its place: inside its parent, at offsets of the outermost file. */
export interface Item {
  readonly node: Node;
  readonly offset: number;
  readonly size: number;
  readonly region: Region;
  /** Whether the file ends before the node does. */
  readonly cut: boolean;
  /** Its position in each ancestor. */
  readonly path: readonly number[];
  readonly scope: Scope;
}

/** The library, perhaps a nested one, that a node belongs to. */
export interface Scope {
  readonly library: Library;
  /** Where that library starts in the outermost file. */
  readonly base: number;
  /** The member positions that lead to it. */
  readonly memberPath: readonly number[];
  /** Whether it is a section of the object that those lead to. */
  readonly isEmbedded?: boolean;
}

/** A file's nodes as one tree: in order of offset, with gaps filled and members opened in place. */
export class Outline {
  readonly root: Item;
  /** Once the members have been checked: every diagnostic of the file. */
  checked?: readonly Diagnostic[];
  private readonly branches = new LruCache<string, Sequence<Item>>(CACHED_BRANCHES);

  constructor(
    readonly library: Library,
    readonly decoder: Decoder,
    private readonly task: Task,
  ) {
    const scope = { library, base: 0, memberPath: [] };
    this.root = {
      node: library.root,
      offset: 0,
      size: library.source.size,
      region: 'unexplained',
      cut: false,
      path: [],
      scope,
    };
  }

  hasChildren({ node, scope, size }: Item): boolean {
    if (node.children) return size > 0;
    const member = fileIn(node, scope);
    const kind = member && this.decoder.registry.memberKind(scope.library, member);
    // The structure inside compressed bytes has no offsets in this file.
    return kind !== undefined && isDecodable(kind) && kind.role !== 'compressed';
  }

  children(item: Item): Promise<Sequence<Item>> {
    return this.branches.get(item.path.join('/'), () => this.branch(item, this.task));
  }

  /** The items along a path, as far as it leads. */
  async trail(path: readonly number[]): Promise<Item[]> {
    const trail: Item[] = [];
    for (const index of path) {
      const item = (await this.children(trail.at(-1) ?? this.root)).at(index);
      if (!item) break;
      trail.push(item);
    }
    return trail;
  }

  /** The items that hold a range, from the outermost inward, stopping at the first that `isEnough`. */
  async enclosing(
    offset: number,
    size: number,
    isEnough: (item: Item) => boolean = () => false,
  ): Promise<Item[]> {
    const trail: Item[] = [];
    for (let parent = this.root; ;) {
      const children = await this.children(parent);
      const after = partitionPoint(children.length, (index) => children.at(index)!.offset <= offset);
      let found: Item | undefined;
      // Siblings may overlap, in which case an earlier one can be the holder.
      for (let index = after - 1; !found && index >= Math.max(0, after - 64); index--) {
        const child = children.at(index)!;
        if (offset + size <= child.offset + child.size) found = child;
      }
      if (!found) return trail;
      trail.push((parent = found));
      if (isEnough(found)) return trail;
    }
  }

  /** Visits every item in file order, keeping nothing. Members are entered only with a `walk`. */
  async visit(visitor: (item: Item) => void, task: Task, walk?: MemberWalk): Promise<void> {
    const descend = async (children: Sequence<Item>): Promise<void> => {
      for (let index = 0; index < children.length; index++) {
        const item = children.at(index)!;
        visitor(item);
        if (item.node.children || (walk && fileIn(item.node, item.scope)))
          await descend(await this.branch(item, task, walk));
        if (index % 16 === 0 && task.due) await task.pause(item.offset / this.root.size);
      }
    };
    await descend(await this.children(this.root));
  }

  private async branch(item: Item, task: Task, walk?: MemberWalk): Promise<Sequence<Item>> {
    if (!this.hasChildren(item)) return [];
    const { scope, nodes } = item.node.children
      ? { scope: item.scope, nodes: await item.node.children(task) }
      : await this.openInPlace(item, task, walk);
    const start = item.offset - scope.base;
    const covered = await fillGaps(nodes, start, start + item.size, scope.library, task);
    return sequence(covered.length, (index) => place(covered.at(index)!, index, item, scope));
  }

  private async openInPlace(
    { node, scope }: Item,
    task: Task,
    walk?: MemberWalk,
  ): Promise<{ scope: Scope; nodes: NodeList }> {
    const member = fileIn(node, scope)!;
    const library = await (walk?.open(scope.library, member) ??
      this.decoder.openMember(scope.library, member, task));
    return {
      scope: {
        library,
        base: scope.base + member.offset,
        memberPath: [...scope.memberPath, node.member ?? []].flat(),
        isEmbedded: node.member === undefined,
      },
      nodes: await library.root.children!(task),
    };
  }
}

/** The member that a node stands for. A section that holds bitcode opens in the same way. */
function fileIn({ member, code, label, offset, size }: Node, { library }: Scope): Member | undefined {
  return code?.embedded ? { name: label, offset, size } : library.members.at(member);
}

function place(node: Node, index: number, parent: Item, scope: Scope): Item {
  const start = parent.offset - scope.base;
  const end = start + parent.size;
  const from = clamp(node.offset, start, end);
  const size = clamp(node.offset + node.size, start, end) - from;
  // A record that lacks one byte may lack only its padding.
  const cut =
    node.offset + node.size > scope.library.source.size &&
    (node.member !== undefined || !node.children) &&
    node.size - size > Number(!!node.children);
  const region = cut ? 'damaged' : (node.region ?? parent.region);
  return { node, offset: scope.base + from, size, region, cut, path: [...parent.path, index], scope };
}

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}
