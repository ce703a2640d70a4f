// Describes the keys of a record that no rule covers, so that a comparison passes over no difference.
import { compareText } from '../../../core/base/text';
import { harmless, NOT_JUDGED, type Aspect } from '../../../core/model/interface';
import { jsonPieces } from '../../msgpack/json';
import { keyText } from '../../msgpack/outline';
import type { PackedValue } from '../../msgpack/value';

const DOCUMENTATION_KEYS = ['doc', 'unit_docs'];
const SYMBOL_KEYS = ['symbol', 'link_symbol'];
/** The compiler works these out from the declarations. */
const DERIVED_KEYS = [
  ...SYMBOL_KEYS,
  'bindings',
  'closure_summary',
  'free_perks',
  'has_data',
  'is_generic',
  'units',
];
/** The order of these lists follows that of the declarations. */
const UNORDERED_KEYS = ['units', 'dont_panic'];

/** The value on one line, and the same whatever the order of its maps' keys. */
function textOfValue(value: PackedValue, isUnordered = false): string {
  if (value.type === 'array') {
    const items = value.items.map((item) => textOfValue(item));
    return `[${(isUnordered ? items.sort(compareText) : items).join(', ')}]`;
  }
  if (value.type !== 'map') return [...jsonPieces(value)].join('');
  const entries = value.entries.map(([key, item]) => `${keyText(key)}: ${textOfValue(item)}`);
  return `{${entries.sort(compareText).join(', ')}}`;
}

export function otherKeys(record: PackedValue, coveredKeys: readonly string[], prefix = ''): Aspect[] {
  return record.entries.flatMap(([packedKey, value]): Aspect[] => {
    const key = keyText(packedKey);
    // Some compilers write a key that has nothing to say, and others leave it out.
    const isEmpty =
      value.type === 'nil' || ((value.type === 'array' || value.type === 'map') && value.length === 0);
    if (isEmpty || coveredKeys.includes(key) || DOCUMENTATION_KEYS.includes(key)) return [];
    return [
      {
        subject: `Metadata key "${prefix}${key}"`,
        value: textOfValue(value, UNORDERED_KEYS.includes(key)),
        isDerived: DERIVED_KEYS.includes(key),
        whenChanged: SYMBOL_KEYS.includes(key)
          ? harmless('The compiler takes the symbol from the metadata whenever it builds a program.')
          : NOT_JUDGED,
      },
    ];
  });
}
