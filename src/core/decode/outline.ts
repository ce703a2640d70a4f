import { partitionPoint } from '../base/binary-search';
import { concat, sequence, type Sequence } from '../base/sequence';
import type { Task } from '../base/task';
import type { Library } from '../model/library';
import type { Node, NodeList, Region } from '../model/node';
import type { Decoder } from './decoder';
import type { MemberWalk } from './member-walk';
import { isDecodable } from './registry';

const CACHED_BRANCHES = 4000;
const LONGEST_PADDING = 4096;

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
}

/** A file's nodes as one tree: in order of offset, with gaps filled and members opened in place. */
export class Outline {
  readonly root: Item;
  private readonly branches = new Map<string, Promise<Sequence<Item>>>();

  constructor(
    readonly library: Library,
    private readonly decoder: Decoder,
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
    const member = scope.library.members.at(node.member);
    const kind = member && this.decoder.memberKind(scope.library, member);
    // The structure inside compressed bytes has no offsets in this file.
    return kind !== undefined && isDecodable(kind) && kind.role !== 'compressed';
  }

  children(item: Item): Promise<Sequence<Item>> {
    const key = item.path.join('/');
    const branch =
      this.branches.get(key) ??
      this.branch(item, this.task).catch((failure: unknown) => {
        this.branches.delete(key);
        throw failure;
      });
    this.branches.delete(key);
    this.branches.set(key, branch);
    if (this.branches.size > CACHED_BRANCHES) this.branches.delete(this.branches.keys().next().value!);
    return branch;
  }

  async itemAt(path: readonly number[]): Promise<Item | undefined> {
    return (await this.trail(path))[path.length - 1];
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
        if (item.node.children || (walk && item.node.member !== undefined))
          await descend(await this.branch(item, task, walk));
        if (index % 16 === 0 && task.due) await task.pause(item.offset / this.root.size);
      }
    };
    await descend(await this.children(this.root));
  }

  private async branch(item: Item, task: Task, walk?: MemberWalk): Promise<Sequence<Item>> {
    if (!this.hasChildren(item)) return [];
    const { node } = item;
    let { scope } = item;
    let nodes = node.children?.();
    if (!nodes) {
      const member = scope.library.members.at(node.member)!;
      const inner = await (walk
        ? walk.open(scope.library, member)
        : this.decoder.openMember(scope.library, member, task));
      scope = {
        library: inner,
        base: scope.base + member.offset,
        memberPath: [...scope.memberPath, node.member!],
      };
      nodes = inner.root.children!();
    }
    const start = item.offset - scope.base;
    const end = start + item.size;
    const covered = await cover(nodes, start, end, scope.library, task);
    return sequence(covered.length, (index): Item => {
      const child = covered.at(index)!;
      const from = clamp(child.offset, start, end);
      const size = clamp(child.offset + child.size, start, end) - from;
      // A record that lacks one byte may lack only its padding.
      const cut =
        child.offset + child.size > scope.library.source.size &&
        (child.member !== undefined || !child.children) &&
        child.size - size > Number(!!child.children);
      const region = cut ? 'damaged' : (child.region ?? item.region);
      return {
        node: child,
        offset: scope.base + from,
        size,
        region,
        cut,
        path: [...item.path, index],
        scope,
      };
    });
  }
}

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}

/** The nodes in order of offset, with a node for each run of bytes from `start` to `end` that none covers. */
async function cover(
  nodes: NodeList,
  start: number,
  end: number,
  library: Library,
  task: Task,
): Promise<Sequence<Node>> {
  const gap = (from: number, to: number): Node[] => (from < to ? [gapNode(library, from, to - from)] : []);
  if (nodes.length === 0) return gap(start, end);
  if (nodes.contiguous) {
    const last = nodes.at(nodes.length - 1)!;
    return concat([
      gap(start, Math.min(nodes.at(0)!.offset, end)),
      nodes,
      gap(Math.max(start, last.offset + last.size), end),
    ]);
  }

  const offsets: number[] = [];
  const ends: number[] = [];
  await task.each(nodes.length, (index) => {
    const { offset, size } = nodes.at(index)!;
    offsets.push(offset);
    ends.push(offset + size);
  });
  const order = await task.sortedIndexes(nodes.length, (a, b) => offsets[a]! - offsets[b]!);
  // A gap is written as the complement of its position in `gapBounds`.
  const slots: number[] = [];
  const gapBounds: number[] = [];
  let reached = start;
  const fillTo = (offset: number): void =>
    void (reached < offset && slots.push(~(gapBounds.push(reached, offset) - 2)));
  await task.each(order.length, (position) => {
    const index = order[position]!;
    if (offsets[index]! >= end && ends[index]! > end) return;
    fillTo(offsets[index]!);
    slots.push(index);
    reached = Math.max(reached, offsets[index]!, ends[index]!);
  });
  fillTo(end);
  return sequence(slots.length, (position) => {
    const slot = slots[position]!;
    return slot >= 0 ? nodes.at(slot)! : gap(gapBounds[~slot]!, gapBounds[~slot + 1]!)[0]!;
  });
}

function gapNode(library: Library, offset: number, size: number): Node {
  const aligns = size < 4 && (offset + size) % 4 === 0;
  const isFiller = (byte: number): boolean => byte === 0 || (byte === 0x0a && size < 8);
  return aligns || (size <= LONGEST_PADDING && library.source.read(offset, size).every(isFiller))
    ? { label: 'Padding', about: 'Filler that aligns what follows.', region: 'padding', offset, size }
    : {
        label: 'Unexplained',
        about: 'Bytes that no known structure accounts for.',
        region: 'unexplained',
        offset,
        size,
      };
}
