import { counted } from '../../core/base/text';
import { contiguousNodes, type Node, type NodeList } from '../../core/model/node';
import type { PackedValue } from './value';

const SHOWN_BYTES = 2048;

/** What each key is for, in the words of the format that holds the MessagePack. */
export type KeyPurposes = ReadonlyMap<string, string>;

export function keyText(key: PackedValue): string {
  return (
    key.textUpTo(SHOWN_BYTES) ?? (key.type === 'map' || key.type === 'array' ? `(${key.type})` : key.scalar)
  );
}

/** The outline of a MessagePack value. `offset` is that of its key, where it has one. */
export function valueNode(
  label: string,
  about: string,
  value: PackedValue,
  purposes: KeyPurposes,
  offset = value.offset,
): Node {
  const node = { label, about, offset, size: value.end - offset };
  if (value.type === 'string') {
    const text = value.textUpTo(SHOWN_BYTES)! + (value.length > SHOWN_BYTES ? '…' : '');
    return { ...node, value: text || '""' };
  }
  if (value.type !== 'map' && value.type !== 'array') return { ...node, value: value.scalar };
  const count = counted(value.length, value.type === 'map' ? 'key' : 'item');
  if (value.length === 0) return { ...node, meaning: count };
  const name = value.length < 64 ? value.get('name').textUpTo(SHOWN_BYTES) : undefined;
  return { ...node, value: name, meaning: count, children: () => contentNodes(value, purposes, offset) };
}

/** What opens a container: its key, if any, then its marker and count. */
export function openingNode(container: PackedValue, offset: number): Node {
  return {
    label: `(${container.type})`,
    about: 'What opens this MessagePack container: its key, if it has one, its marker and its count.',
    offset,
    size: container.payloadOffset - offset,
    value: String(container.length),
  };
}

function contentNodes(container: PackedValue, purposes: KeyPurposes, offset: number): NodeList {
  const { list: items, entries } = container;
  return contiguousNodes(1 + items.length + entries.length, (position) => {
    if (position === 0) return openingNode(container, offset);
    const item = items.at(position - 1);
    if (item) return valueNode(`[${position - 1}]`, 'One item of the list.', item, purposes);
    const [key, value] = entries[position - 1]!;
    const name = keyText(key);
    return valueNode(
      name,
      purposes.get(name) ?? 'A key to which Libscope attaches no meaning.',
      value,
      purposes,
      key.offset,
    );
  });
}
