import { grouped } from '../../core/base/text';
import type { PackedValue } from '../msgpack/value';
import { genericFunctions, Syntax, textOf } from './syntax';

export interface ReportInput {
  version: number;
  metadata: PackedValue;
  sourceSize?: bigint;
  bitcodeSize?: bigint;
}

type Section = [title: string, records: PackedValue[], lines: (record: PackedValue) => string[]];

/** The lines that the Sushi compiler prints for `--lib-info`. */
export function* report(input: ReportInput): Generator<string> {
  const { version, metadata, sourceSize, bitcodeSize } = input;
  const kind = version >= 4 ? metadata.get('kind').text : undefined;
  const header = {
    Library: metadata.get('library_name').text,
    Version: version >= 4 ? metadata.get('library_version').text : undefined,
    Kind: kind,
    Platform: kind === 'source' ? undefined : metadata.get('platform').text,
    Compiler: metadata.get('compiler_version').text,
    'Requires compiler': (version >= 4 && metadata.get('requires_compiler').text) || undefined,
    Compiled: metadata.get('compiled_at').text,
    Protocol: metadata.get('sushi_lib_version').text,
  };
  for (const [label, value] of Object.entries(header)) if (value !== undefined) yield `${label}: ${value}`;
  yield '';

  for (const [title, records, lines] of version >= 4 ? laterSections(metadata) : earlySections(metadata)) {
    if (records.length === 0) continue;
    yield `${title} (${records.length}):`;
    for (const record of records) {
      let indent = '  ';
      for (const line of lines(record)) {
        yield indent + line;
        indent = '    ';
      }
    }
    yield '';
  }
  if (sourceSize !== undefined && kind !== 'binary') yield `Source: ${grouped(sourceSize)} bytes`;
  if (bitcodeSize !== undefined && kind !== 'source') yield `Bitcode: ${grouped(bitcodeSize)} bytes`;
}

function earlySections(metadata: PackedValue): Section[] {
  const syntax = new Syntax(false, false);
  const functions = metadata.get('public_functions').items;
  return [
    ['Public Functions', functions, (record) => [`fn ${syntax.signature(record)}`]],
    [
      'Generic Functions',
      genericFunctions(metadata, functions),
      (record) => [`fn ${syntax.name(record, ', ')} (template)`],
    ],
    [
      'Public Constants',
      metadata.get('public_constants').items,
      (record) => [`const ${syntax.typed(record)}`],
    ],
    ['Structs', metadata.get('structs').items, (record) => syntax.struct(record)],
    ['Enums', metadata.get('enums').items, (record) => syntax.enum(record)],
    ['Dependencies', metadata.get('dependencies').items, (record) => [syntax.dependency(record)]],
  ];
}

function laterSections(metadata: PackedValue): Section[] {
  const syntax = new Syntax(true);
  const top = (key: string): PackedValue[] => metadata.get(key).items;
  const templates = (...keys: string[]): PackedValue[] =>
    keys.flatMap((key) => metadata.get('templates').get(key).items);
  const callable = (record: PackedValue): string[] => [
    record.get('return_type').type
      ? `fn ${syntax.signature(record)}`
      : `fn ${syntax.name(record, ', ')} (template)`,
  ];
  // The first version-4 compilers still used the older titles.
  const publicWord = metadata.get('sushi_lib_version').text === '2.0' ? '' : 'Public ';
  return [
    ['Units', top('units'), (record) => [record.text ?? '?']],
    ['Re-exports', top('reexports'), (record) => [`${textOf(record, 'unit')}: ${syntax.reexport(record)}`]],
    ['Public Functions', top('public_functions'), callable],
    ['Generic Functions', templates('generic_functions'), callable],
    ['Public Constants', top('public_constants'), (record) => [`const ${syntax.typed(record)}`]],
    ['Public Variables', top('public_variables'), (record) => [`var ${syntax.typed(record)}`]],
    [`${publicWord}Structs`, top('structs'), (record) => syntax.struct(record)],
    ['Generic Structs', templates('generic_structs'), (record) => syntax.struct(record)],
    [`${publicWord}Enums`, top('enums'), (record) => syntax.enum(record)],
    ['Generic Enums', templates('generic_enums'), (record) => syntax.enum(record)],
    ['Perks', templates('perks'), (record) => syntax.perk(record)],
    [
      'Perk Implementations',
      templates('perk_impls', 'generic_perk_impls'),
      (record) => syntax.implementation(record),
    ],
    [
      'Extension Methods',
      templates('extensions', 'generic_extensions'),
      (record) => [syntax.extension(record)],
    ],
    [
      'Foreign Extensions',
      top('foreign_extensions'),
      (record) => [`extend ${syntax.type(textOf(record, 'type'))} ${textOf(record, 'method')}`],
    ],
    ['Dependencies', top('dependencies'), (record) => [syntax.dependency(record)]],
  ];
}
