import { keyText } from './outline';
import { PackedValue } from './value';

/** The value as JSON text, with duplicate keys kept and numbers exact. */
export function* jsonPieces(value: PackedValue, indent = '\n'): Generator<string> {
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
