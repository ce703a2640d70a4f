// Turns the records of a Sushi library's metadata into symbols, each with a signature and documentation.
import { concat, sequence, type Sequence } from '../../core/base/sequence';
import type { LibrarySymbol } from '../../core/model/symbol';
import type { PackedValue } from '../msgpack/value';
import type { BitcodeImplementations } from './implementations';
import { genericFunctions, SushiSyntax, textOf } from './syntax';

/** The kinds of declaration that can have code in the bitcode. */
const COMPILED_KINDS = ['function', 'private function', 'implementation', 'extension', 'conversion'];

/** The records of one kind of declaration, and how to show them. */
export interface DeclarationGroup {
  kind: string;
  records: Sequence<PackedValue>;
  signature: (record: PackedValue) => string;
  /** Needed only where the record's `name` key does not give the name. */
  name?: (record: PackedValue) => string;
}

export function declarationGroups(metadata: PackedValue, version: number): DeclarationGroup[] {
  const syntax = new SushiSyntax({ isModern: version >= 4, showsNom: true });
  const topLevel = (key: string): Sequence<PackedValue> => metadata.get(key).list;
  const templates = (...keys: string[]): Sequence<PackedValue> =>
    concat(keys.map((key) => metadata.get('templates').get(key).list));
  const block = (lines: string[]): string => lines.join('\n    ');
  // A template's source text is preferred, since its record lacks the fields and, in early versions, the parameters.
  const source = (record: PackedValue): string | undefined =>
    record
      .get('source')
      .text?.trimEnd()
      .replace(/^public /, '');
  const callable = (record: PackedValue): string => {
    if (record.get('return_type').type) return `fn ${syntax.signature(record)}`;
    // A colon at the end of a line closes the signature and opens the body.
    const sourceSignature = source(record)?.split(/:[ \t]*(?:\n|$)/, 1)[0];
    return sourceSignature ?? `fn ${syntax.name(record)}`;
  };
  const enumeration = (record: PackedValue): string =>
    block(syntax.enum(record)).replace(/^enum/, record.get('is_error').isTrue ? 'error' : 'enum');
  const path = (record: PackedValue): string => record.text ?? textOf(record, 'path');
  const conversion = (record: PackedValue): string =>
    `${syntax.type(textOf(record, 'source'))} as ${syntax.type(textOf(record, 'target'))}`;
  const functions = topLevel('public_functions');

  return [
    { kind: 'function', records: functions, signature: callable },
    { kind: 'generic function', records: genericFunctions(metadata, functions), signature: callable },
    {
      kind: 'constant',
      records: topLevel('public_constants'),
      signature: (record) => source(record) ?? `const ${syntax.typed(record)}`,
    },
    {
      kind: 'variable',
      records: topLevel('public_variables'),
      signature: (record) => source(record) ?? `var ${syntax.typed(record)}`,
    },
    { kind: 'struct', records: topLevel('structs'), signature: (record) => block(syntax.struct(record)) },
    {
      kind: 'generic struct',
      records: templates('generic_structs'),
      signature: (record) => source(record) ?? block(syntax.struct(record)),
    },
    { kind: 'enum', records: topLevel('enums'), signature: enumeration },
    {
      kind: 'generic enum',
      records: templates('generic_enums'),
      signature: (record) => source(record) ?? enumeration(record),
    },
    {
      kind: 'perk',
      records: templates('perks'),
      signature: (record) => source(record) ?? block(syntax.perk(record)),
    },
    {
      kind: 'implementation',
      records: templates('perk_impls', 'generic_perk_impls'),
      signature: (record) => block(syntax.implementation(record)),
      name: (record) => `${textOf(record, 'type')} with ${textOf(record, 'perk')}`,
    },
    {
      kind: 'extension',
      records: templates('extensions', 'generic_extensions'),
      signature: (record) => syntax.extension(record),
    },
    {
      kind: 'foreign extension',
      records: topLevel('foreign_extensions'),
      signature: (record) => `extend ${syntax.type(textOf(record, 'type'))} ${textOf(record, 'method')}`,
      name: (record) => textOf(record, 'method'),
    },
    { kind: 'conversion', records: topLevel('conversions'), signature: conversion, name: conversion },
    { kind: 'private function', records: templates('private_functions'), signature: callable },
    {
      kind: 're-export',
      records: topLevel('reexports'),
      signature: (record) => syntax.reexport(record),
      name: path,
    },
    {
      kind: 'dependency',
      records: topLevel('dependencies'),
      signature: (record) => `use ${syntax.dependency(record)}`,
      name: path,
    },
  ];
}

/** Every declaration in the metadata. `memberByUnit` gives the member that holds each source unit. */
export function declarations(
  metadata: PackedValue,
  version: number,
  memberByUnit: Map<string, number>,
  implementations?: BitcodeImplementations,
): Sequence<LibrarySymbol> {
  return concat(
    declarationGroups(metadata, version).map(({ kind, records, signature, name }) =>
      sequence(records.length, (index): LibrarySymbol => {
        const record = records.at(index)!;
        const unit = record.get('unit').text;
        return {
          name: name?.(record) ?? textOf(record, 'name'),
          kind,
          signature: signature(record),
          documentation: documentation(record),
          member: unit === undefined ? undefined : memberByUnit.get(unit),
          implementation: COMPILED_KINDS.includes(kind) ? implementations?.of(record) : undefined,
          record: { offset: record.offset, size: record.end - record.offset },
        };
      }),
    ),
  );
}

/** The doc comment of a record as plain text, with the summaries of its fields, variants and methods. */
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
    const title = `Example: ${example.get('caption').text ?? ''}`.trimEnd();
    return `${title}\n${code}`;
  });
  const paragraphs = [
    doc.get('summary').text,
    doc.get('body').text,
    notes.filter(Boolean).join('\n'),
    ...examples,
  ];
  return paragraphs.filter(Boolean).join('\n\n') || undefined;
}
