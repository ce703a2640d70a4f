import { counted } from '../../core/base/text';
import { run } from '../../core/decode/input-file';
import type { Node, NodeList } from '../../core/model/library';
import { KEY_PURPOSES } from '../slib/keys';
import type { Packed } from './value';

const SHOWN_BYTES = 2048;

export function keyText(key: Packed): string {
  return (
    key.textUpTo(SHOWN_BYTES) ?? (key.type === 'map' || key.type === 'array' ? `(${key.type})` : key.scalar)
  );
}

/** The outline of a MessagePack value. `offset` is that of its key, where it has one. */
export function valueNode(label: string, about: string, value: Packed, offset = value.offset): Node {
  const node = { label, about, offset, size: value.end - offset };
  if (value.type === 'string') {
    const text = value.textUpTo(SHOWN_BYTES)! + (value.length > SHOWN_BYTES ? '…' : '');
    return { ...node, value: text || '""' };
  }
  if (value.type !== 'map' && value.type !== 'array') return { ...node, value: value.scalar };
  const count = counted(value.length, value.type === 'map' ? 'key' : 'item');
  if (value.length === 0) return { ...node, meaning: count };
  const name = value.length < 64 ? value.get('name').textUpTo(SHOWN_BYTES) : undefined;
  return { ...node, value: name, meaning: count, children: () => contentNodes(value, offset) };
}

/** What opens a container: its key, if any, then its marker and count. */
export function openingNode(container: Packed, offset: number): Node {
  return {
    label: `(${container.type})`,
    about: 'What opens this MessagePack container: its key, if it has one, its marker and its count.',
    offset,
    size: container.payloadOffset - offset,
    value: String(container.length),
  };
}

function contentNodes(container: Packed, offset: number): NodeList {
  const { list: items, entries } = container;
  return run(1 + items.length + entries.length, (position) => {
    if (position === 0) return openingNode(container, offset);
    const item = items.at(position - 1);
    if (item) return valueNode(`[${position - 1}]`, 'One item of the list.', item);
    const [key, value] = entries[position - 1]!;
    const name = keyText(key);
    return valueNode(
      name,
      KEY_PURPOSES.get(name) ?? 'A key to which Libscope attaches no meaning.',
      value,
      key.offset,
    );
  });
}

/** The value as JSON text, with duplicate keys kept and numbers exact. */
export function* jsonPieces(value: Packed, indent = '\n'): Generator<string> {
  if (value.type === 'map' || value.type === 'array') {
    const [opening, closing] = value.type === 'map' ? '{}' : '[]';
    const contents =
      value.type === 'map' ? value.entries : value.items.map((item) => [undefined, item] as const);
    yield opening!;
    for (const [index, [key, item]] of contents.entries()) {
      yield `${index ? ',' : ''}${indent}  ${key ? `${JSON.stringify(keyText(key))}: ` : ''}`;
      yield* jsonPieces(item, `${indent}  `);
    }
    yield (contents.length ? indent : '') + closing;
  } else if (value.type === 'nil' || value.type === undefined) yield 'null';
  else if (value.type === 'string') yield JSON.stringify(value.text);
  else {
    const isLiteral =
      value.type === 'boolean' || (value.type === 'number' && Number.isFinite(Number(value.scalar)));
    yield isLiteral ? value.scalar : JSON.stringify(value.scalar);
  }
}
