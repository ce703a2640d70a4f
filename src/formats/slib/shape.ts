// Checks that a Sushi library's metadata has the keys and types that the compiler expects.
import type { Sequence } from '../../core/base/sequence';
import { hex, shorten, visible } from '../../core/base/text';
import type { InputFile } from '../../core/decode/input-file';
import type { PackedValue } from '../msgpack/value';
import { faults } from './faults';

type Shape = 'string' | 'boolean' | { list: Shape } | { mapOf: Shape } | RecordShape;

/** A map with known keys. Other keys are allowed, and ignored. */
interface RecordShape {
  keys: KeyShape[];
  /** Whether a plain string may stand for the record, as early compilers write it. */
  allowsString?: boolean;
  /** Whether this is an enum's variant, which needs payload types if its `has_data` is true. */
  isVariant?: boolean;
}

interface KeyShape {
  name: string;
  shape: Shape;
  isRequired: boolean;
}

/** `strings` lists the text keys with spaces between them, and `others` the rest. A key that ends in `!` is required. */
function record(strings: string, others: Record<string, Shape> = {}): RecordShape {
  const entries = [
    ...strings
      .split(' ')
      .filter(Boolean)
      .map((name) => [name, 'string'] as const),
    ...Object.entries(others),
  ];
  return {
    keys: entries.map(([name, shape]) => ({
      name: name.replace('!', ''),
      shape,
      isRequired: name.endsWith('!'),
    })),
  };
}

/** Keys come and go within a container version, so a key is required only if every compiler of that version writes it. */
function metadataShape(version: number): Shape {
  const requiredIf = (condition: boolean): string => (condition ? '!' : '');
  const list = (shape: Shape): Shape => ({ list: shape });
  const strings = list('string');
  const doc = record('summary body returns errors', {
    params: { mapOf: 'string' },
    examples: list(record('code! caption')),
  });
  const typeParams = list({
    ...record('name!', { constraints: strings, is_pack: 'boolean' }),
    allowsString: true,
  });
  const signature = {
    params: list(record('name! type! mode', { is_pack: 'boolean' })),
    type_params: typeParams,
    [`has_channel${requiredIf(version === 5)}`]: 'boolean',
    doc,
  } as const;
  const callable = (keys: string): Shape =>
    list(record(`${keys} error_type source unit link_symbol self_mode`, signature));
  // Before version 5, templates and methods may be known by name and source text alone.
  const templates = callable(`name! return_type${requiredIf(version >= 5)}`);
  const constants = list(record('name! type! source link_symbol', { doc }));
  const generics = list(record('name! source', { type_params: typeParams, is_error: 'boolean', doc }));
  const implementations = list(record('type! perk! source', { type_args: strings, methods: templates, doc }));
  const extensions = list(
    record('type! name! return_type! error_type source', { ...signature, static: 'boolean' }),
  );
  const genericity = { is_generic: 'boolean', type_params: typeParams, doc } as const;
  const variant = {
    ...record('name!', { has_data: 'boolean', data_types: strings, doc }),
    isVariant: true,
  };

  return record(
    `library_name! library_version${requiredIf(version >= 4)} platform compiler_version! compiled_at sushi_lib_version! kind requires_compiler`,
    {
      units: strings,
      unit_docs: { mapOf: doc },
      reexports: list(record('unit! path! kind')),
      public_functions: callable('name! return_type!'),
      public_constants: constants,
      public_variables: constants,
      structs: list(record('name!', { 'fields!': list(record('name! type!', { doc })), ...genericity })),
      enums: list(record('name!', { 'variants!': list(variant), is_error: 'boolean', ...genericity })),
      templates: record('', {
        generic_functions: templates,
        generic_structs: generics,
        generic_enums: generics,
        perks: list(record('name! source', { methods: templates, doc })),
        perk_impls: implementations,
        generic_perk_impls: implementations,
        private_functions: callable('name! return_type'),
        constants: list(record('name source link_symbol')),
        private_types: list(record('name source')),
        extensions,
        generic_extensions: extensions,
      }),
      not_exported: list(record('name! kind unit')),
      foreign_extensions: list(record('type! method!')),
      conversions: list(record(`source! target! link_symbol${requiredIf(version === 5)} unit`, { doc })),
      dependencies: list({
        ...record('path! kind! library_name library_version', { units: strings }),
        allowsString: true,
      }),
    },
  );
}

/** A longer list is put off until the end, where its check can pause. */
const LONG_LIST = 500;

type KeyPath = (string | number)[];

function messagePackType(shape: Shape): string {
  if (typeof shape === 'string') return shape;
  return 'list' in shape ? 'array' : 'map';
}

/** Reports every key that is missing or of the wrong type, with its path. Returns whether there is none. */
export async function checkShape(file: InputFile, root: PackedValue, version: number): Promise<boolean> {
  const path: KeyPath = [];
  let isSound = true;
  const longLists: { path: KeyPath; items: Sequence<PackedValue>; shape: Shape }[] = [];

  function report(at: PackedValue, problem: string): void {
    isSound = false;
    const steps = path.map((step) =>
      typeof step === 'number' ? `[${step}]` : `.${visible(shorten(step, 80))}`,
    );
    const where = steps.join('').slice(1) || 'the top level';
    file.report(
      faults.invalid,
      at.offset,
      at.end - at.offset,
      `Metadata: ${where} ${problem} at ${hex(at.offset)}.`,
    );
  }

  function checkAt(step: string | number, value: PackedValue, shape: Shape): void {
    path.push(step);
    check(value, shape);
    path.pop();
  }

  function reportMissing(owner: PackedValue, key: string): void {
    path.push(key);
    report(owner, 'is required, but missing from the map');
    path.pop();
  }

  function check(value: PackedValue, shape: Shape): void {
    const { type } = value;
    const expected = messagePackType(shape);
    if (type !== expected) {
      const allowsString = typeof shape === 'object' && 'keys' in shape && shape.allowsString;
      if (type === 'string' && allowsString) return;
      report(value, `should be ${expected === 'array' ? 'an' : 'a'} ${expected}, found ${type}`);
      return;
    }
    if (typeof shape === 'string') return;
    if ('keys' in shape) {
      checkRecord(value, shape);
    } else if ('mapOf' in shape) {
      for (const [key, entry] of value.entries) checkAt(key.text ?? '?', entry, shape.mapOf);
    } else if (value.length > LONG_LIST) {
      longLists.push({ path: [...path], items: value.list, shape: shape.list });
    } else {
      value.items.forEach((item, index) => checkAt(index, item, shape.list));
    }
  }

  function checkRecord(map: PackedValue, { keys, isVariant }: RecordShape): void {
    for (const { name, isRequired, shape } of keys) {
      const value = map.get(name);
      // Before version 5, an optional key may hold nil.
      const isAllowedNil = value.type === 'nil' && !isRequired && version < 5;
      if (value.type === undefined) {
        if (isRequired) reportMissing(map, name);
      } else if (!isAllowedNil) checkAt(name, value, shape);
    }
    if (!isVariant || !map.get('has_data').isTrue || map.get('data_types').type) return;
    if (version >= 5) reportMissing(map, 'data_types');
    else if (map.get('data_type').type !== 'string') reportMissing(map, 'data_type');
  }

  check(root, metadataShape(version));
  // Checking a long list may append the long lists within it, which this loop then reaches too.
  for (const list of longLists) {
    path.splice(0, path.length, ...list.path);
    await file.task.each(list.items.length, (index) => checkAt(index, list.items.at(index)!, list.shape));
  }
  return isSound;
}
