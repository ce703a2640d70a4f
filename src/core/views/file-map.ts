import { partitionPoint } from '../base/binary-search';
import type { ByteRange } from '../bytes/source';
import type { Item, Outline } from '../decode/outline';
import { REGIONS } from '../model/node';
import { displayText } from './display-text';
import type { Segment } from './types';

/** More segments than this would be thinner than a pixel or two. */
const MAX_SEGMENTS = 256;

/** The top of the outline as runs of bytes, with the members of a short list told apart. */
export async function fileMap(outline: Outline): Promise<Segment[]> {
  const segments: Segment[] = [];
  function add({ offset, size, region, node }: Item): void {
    const last = segments.at(-1);
    const start = last ? last.offset + last.size : 0;
    if (offset + size > start)
      segments.push({ offset: start, size: offset + size - start, region, label: displayText(node.label) });
  }

  const top = await outline.children(outline.root);
  const stride = Math.ceil(top.length / MAX_SEGMENTS);
  for (let index = 0; index < top.length; index++) {
    // Of very many nodes, take those at either end, where the tables are, and a sample between.
    if (index % stride !== 0 && index > 16 && index < top.length - 16) continue;
    const item = top.at(index)!;
    const isList = stride === 1 && item.region === 'members' && item.node.member === undefined;
    const members = isList ? await outline.children(item) : [];
    for (let member = 0; members.length <= MAX_SEGMENTS && member < members.length; member++)
      add(members.at(member)!);
    add(item);
  }
  return segments;
}

/** The colour of each byte in a range, in the encoding that the protocol describes. */
export async function tints(outline: Outline, { offset, size }: ByteRange): Promise<Uint8Array> {
  const result = new Uint8Array(size);
  const end = offset + size;
  async function paint(parent: Item, parity: number): Promise<void> {
    const children = await outline.children(parent);
    const first = Math.max(
      0,
      partitionPoint(children.length, (index) => children.at(index)!.offset <= offset) - 1,
    );
    // More siblings than bytes can only be ones that overlap.
    for (let index = first; index < Math.min(children.length, first + size); index++) {
      const item = children.at(index)!;
      if (item.offset >= end) return;
      const shade = (parity + index) % 2;
      result.fill(
        REGIONS.indexOf(item.region) * 2 + shade,
        Math.max(0, item.offset - offset),
        Math.max(0, item.offset + item.size - offset),
      );
      if (item.node.children) await paint(item, shade);
    }
  }
  await paint(outline.root, 0);
  return result;
}
