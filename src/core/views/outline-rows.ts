import { addTo, type Sequence } from '../base/sequence';
import { mayHoldCode } from '../decode/identity';
import type { Item, Outline } from '../decode/outline';
import type { Diagnostic } from '../model/diagnostic';
import { displayText } from './display-text';
import type { Expansion, OutlineRow } from './types';

const PROBLEMS_PER_ROW = 5;
/** How far a row may have moved among its siblings and still be found again. */
const REMATCH_REACH = 500;

export function keyOf(item: Item): string {
  return item.path.join('/');
}

export function pathOf(key: string): number[] {
  return key === '' ? [] : key.split('/').map(Number);
}

/** An expanded item. */
interface Branch {
  children: Sequence<Item>;
  /** Its expanded children, in order. */
  open: { index: number; branch: Branch }[];
  /** How many rows are visible below it. */
  rows: number;
}

/** The outline as a flat list of rows, at a cost that depends on what is expanded and not on its length. */
export class OutlineRows {
  private constructor(
    private readonly outline: Outline,
    private readonly top: Branch,
  ) {}

  static async of(outline: Outline, expansion: Expansion): Promise<OutlineRows> {
    const expandedIn = new Map<string, number[]>();
    for (const path of Object.keys(expansion).map(pathOf))
      addTo(expandedIn, path.slice(0, -1).join('/'), path.at(-1)!);
    async function branchOf(item: Item): Promise<Branch> {
      const children = await outline.children(item);
      const branch: Branch = { children, open: [], rows: children.length };
      for (const index of expandedIn.get(keyOf(item))?.sort((a, b) => a - b) ?? []) {
        const child = children.at(index);
        if (!child) continue;
        const inner = await branchOf(child);
        branch.open.push({ index, branch: inner });
        branch.rows += inner.rows;
      }
      return branch;
    }
    return new OutlineRows(outline, await branchOf(outline.root));
  }

  get length(): number {
    return this.top.rows;
  }

  at(row: number, branch = this.top): OutlineRow {
    for (const { index, branch: inner } of branch.open) {
      if (row <= index) return this.describe(branch, row, row === index);
      if (row <= index + inner.rows) return this.at(row - index - 1, inner);
      row -= inner.rows;
    }
    return this.describe(branch, row, false);
  }

  /** The row of an item whose ancestors are all expanded. */
  indexOf(path: readonly number[]): number {
    let row = -1;
    let branch: Branch | undefined = this.top;
    for (const step of path) {
      const open: Branch['open'] = branch?.open ?? [];
      row +=
        1 + step + open.reduce((sum, { index, branch: inner }) => sum + (index < step ? inner.rows : 0), 0);
      branch = open.find(({ index }) => index === step)?.branch;
    }
    return row;
  }

  private describe({ children }: Branch, index: number, expanded: boolean): OutlineRow {
    const item = children.at(index)!;
    const { node, offset, size, region, scope } = item;
    const member = scope.library.members.at(node.member);
    const kind =
      member && !member.absent ? this.outline.decoder.registry.memberKind(scope.library, member) : undefined;
    const link =
      node.link !== undefined && node.link >= 0 && node.link < scope.library.source.size
        ? scope.base + node.link
        : undefined;
    return {
      key: keyOf(item),
      label: displayText(node.label),
      about: displayText(node.about),
      value: displayText(node.value),
      meaning: displayText(node.meaning),
      flags: node.flags,
      link: link === undefined ? undefined : { kind: 'link', offset: link, size: node.linkSize },
      patches: node.patches && { ...node.patches, offset: scope.base + node.patches.offset },
      offset,
      size,
      region,
      cut: item.cut,
      level: item.path.length,
      siblings: children.length,
      expanded: this.outline.hasChildren(item) ? expanded : undefined,
      member: kind && { compressed: kind.role === 'compressed' },
      hasCode: node.code !== undefined || mayHoldCode(kind),
      problems: this.problemsOf(item),
    };
  }

  /** The problems that start in an item. */
  private problemsOf({ offset, size, scope }: Item): Diagnostic[] {
    const { library, checked } = this.outline;
    const nested =
      checked || scope.library === library
        ? []
        : scope.library.diagnostics.map((each) => ({ ...each, offset: scope.base + each.offset }));
    const inside = [...(checked ?? library.diagnostics), ...nested].filter(
      (each) => each.offset >= offset && each.offset < offset + size,
    );
    return inside.slice(0, PROBLEMS_PER_ROW);
  }
}

/** Finds rows of an earlier reading by their labels. A row whose label is gone keeps its position. */
export async function rematch(outline: Outline, labels: Expansion): Promise<Record<string, string>> {
  const found = new Map([['', outline.root]]);
  for (const path of Object.keys(labels)
    .map(pathOf)
    .sort((a, b) => a.length - b.length)) {
    const parent = found.get(path.slice(0, -1).join('/'));
    if (!parent) continue;
    const [key, position] = [path.join('/'), path.at(-1)!];
    const children = await outline.children(parent);
    const matchAt = (index: number): Item | undefined => {
      const child = index >= 0 ? children.at(index) : undefined;
      return displayText(child?.node.label) === labels[key] ? child : undefined;
    };
    let item: Item | undefined;
    for (let distance = 0; !item && distance <= REMATCH_REACH; distance++)
      item = matchAt(position + distance) ?? matchAt(position - distance);
    item ??= children.at(position);
    if (item) found.set(key, item);
  }
  found.delete('');
  return Object.fromEntries(Array.from(found, ([key, item]) => [key, keyOf(item)]));
}
