import { concat, sequence, type Sequence } from '../../core/base/sequence';
import type { LibrarySymbol } from '../../core/model/symbol';
import type { PackedValue } from '../msgpack/value';
import { Implementations } from './implementations';
import { genericFunctions, Syntax, textOf } from './syntax';

const COMPILED_KINDS = ['function', 'private function', 'implementation', 'extension', 'conversion'];

type Group = [
  kind: string,
  records: Sequence<PackedValue>,
  signature: (record: PackedValue) => string,
  name?: (record: PackedValue) => string,
];

/** Every declaration in the metadata. `units` gives the member that holds each source unit. */
export function declarations(
  metadata: PackedValue,
  version: number,
  units: Map<string, number>,
  implementations?: Implementations,
): Sequence<LibrarySymbol> {
  const syntax = new Syntax(version >= 4);
  const top = (key: string): Sequence<PackedValue> => metadata.get(key).list;
  const templates = (...keys: string[]): Sequence<PackedValue> =>
    concat(keys.map((key) => metadata.get('templates').get(key).list));
  const block = (lines: string[]): string => lines.join('\n    ');
  // A template's source text knows more than its record: fields, and in early versions parameters.
  const source = (record: PackedValue): string | undefined =>
    record
      .get('source')
      .text?.trimEnd()
      .replace(/^public /, '');
  const callable = (record: PackedValue): string =>
    record.get('return_type').type
      ? `fn ${syntax.signature(record)}`
      : (source(record)?.split(/:[ \t]*(?:\n|$)/, 1)[0] ?? `fn ${syntax.name(record)}`);
  const enumeration = (record: PackedValue): string =>
    block(syntax.enum(record)).replace(/^enum/, record.get('is_error').isTrue ? 'error' : 'enum');
  const path = (record: PackedValue): string => record.text ?? textOf(record, 'path');
  const conversion = (record: PackedValue): string =>
    `${syntax.type(textOf(record, 'source'))} as ${syntax.type(textOf(record, 'target'))}`;
  const functions = top('public_functions');

  const groups: Group[] = [
    ['function', functions, callable],
    ['generic function', genericFunctions(metadata, functions), callable],
    ['constant', top('public_constants'), (record) => source(record) ?? `const ${syntax.typed(record)}`],
    ['variable', top('public_variables'), (record) => source(record) ?? `var ${syntax.typed(record)}`],
    ['struct', top('structs'), (record) => block(syntax.struct(record))],
    [
      'generic struct',
      templates('generic_structs'),
      (record) => source(record) ?? block(syntax.struct(record)),
    ],
    ['enum', top('enums'), enumeration],
    ['generic enum', templates('generic_enums'), (record) => source(record) ?? enumeration(record)],
    ['perk', templates('perks'), (record) => source(record) ?? block(syntax.perk(record))],
    [
      'implementation',
      templates('perk_impls', 'generic_perk_impls'),
      (record) => block(syntax.implementation(record)),
      (record) => `${textOf(record, 'type')} with ${textOf(record, 'perk')}`,
    ],
    ['extension', templates('extensions', 'generic_extensions'), (record) => syntax.extension(record)],
    [
      'foreign extension',
      top('foreign_extensions'),
      (record) => `extend ${syntax.type(textOf(record, 'type'))} ${textOf(record, 'method')}`,
      (record) => textOf(record, 'method'),
    ],
    ['conversion', top('conversions'), conversion, conversion],
    ['private function', templates('private_functions'), callable],
    ['re-export', top('reexports'), (record) => syntax.reexport(record), path],
    ['dependency', top('dependencies'), (record) => `use ${syntax.dependency(record)}`, path],
  ];

  return concat(
    groups.map(([kind, records, signature, name]) =>
      sequence(records.length, (index): LibrarySymbol => {
        const record = records.at(index)!;
        const unit = record.get('unit').text;
        return {
          name: name?.(record) ?? textOf(record, 'name'),
          kind,
          signature: signature(record),
          documentation: documentation(record),
          member: unit === undefined ? undefined : units.get(unit),
          implementation: COMPILED_KINDS.includes(kind) ? implementations?.of(record) : undefined,
          record: { offset: record.offset, size: record.end - record.offset },
        };
      }),
    ),
  );
}

function documentation(record: PackedValue): string | undefined {
  const doc = record.get('doc');
  const parts = ['fields', 'variants', 'methods'].flatMap((key) => record.get(key).items);
  if (!doc.type && parts.length === 0) return undefined;
  const note = (label: string, text: string | undefined): string | undefined => text && `${label}: ${text}`;
  const notes = [
    ...parts.map((part) => note(textOf(part, 'name'), part.get('doc').get('summary').text)),
    ...doc.get('params').entries.map(([name, text]) => note(`Parameter ${name.text}`, text.text)),
    note('Returns', doc.get('returns').text),
    note('Errors', doc.get('errors').text),
  ];
  const examples = doc.get('examples').items.map((example) => {
    const code = textOf(example, 'code').replace(/^/gm, '    ');
    return `${`Example: ${example.get('caption').text ?? ''}`.trimEnd()}\n${code}`;
  });
  const paragraphs = [
    doc.get('summary').text,
    doc.get('body').text,
    notes.filter(Boolean).join('\n'),
    ...examples,
  ];
  return paragraphs.filter(Boolean).join('\n\n') || undefined;
}
