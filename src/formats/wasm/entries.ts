import { counted } from '../../core/base/text';
import { latin1 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor, type Heading } from '../../core/decode/cursor';
import { asEnum, asHex } from '../../core/decode/explain';
import { readConstant, readLimits, readList, readValueType, readWasmName, Unknown } from './values';
import type { EntryType } from './vector';

/** What can be imported and exported, by its code. */
const EXTERNAL_KINDS = ['function', 'table', 'memory', 'global', 'tag'] as const;
export type ExternalKind = (typeof EXTERNAL_KINDS)[number];

const FUNCTION_TYPE = 0x60;

function readExternalKind(c: Cursor): ExternalKind {
  const kind = EXTERNAL_KINDS[c.u8('Kind', 'What sort of thing it is.', asEnum(EXTERNAL_KINDS))];
  if (!kind) throw new Unknown(c.offset - 1, 'kind');
  return kind;
}

function readTypeIndex(c: Cursor): number {
  return c.uleb('Type', 'Its signature, as an index into the types.');
}

function readTableType(c: Cursor): string {
  const type = readValueType(c, 'Element type', 'What the table holds.');
  readLimits(c);
  return type;
}

function readGlobalType(c: Cursor): string {
  const type = readValueType(c, 'Type', "The global's type.");
  return c.u8('Mutable', 'Whether it can be assigned to.', asEnum(['no', 'yes'])) ? `mut ${type}` : type;
}

function readTag(c: Cursor): number {
  c.u8('Attribute', 'Always 0, for an exception.');
  return readTypeIndex(c);
}

const numbered = (noun: string, about: string, value: string | undefined, index: number): Heading => ({
  label: `${noun} ${index}`,
  about,
  value,
});

export const TYPES: EntryType<string> = {
  noun: 'type',
  read(c) {
    if (c.u8('Form', 'Marks the type of a function.', asHex) !== FUNCTION_TYPE)
      throw new Unknown(c.offset - 1, 'form of type');
    const parameters = readList(c, 'Parameter', (each) =>
      readValueType(each, 'Parameter', 'The type of one parameter.'),
    );
    const results = readList(c, 'Result', (each) => readValueType(each, 'Result', 'The type of one result.'));
    return `(${parameters.join(', ')}) -> (${results.join(', ')})`;
  },
  heading: (signature, index) => numbered('Type', 'The signature of a function.', signature, index),
};

export interface Import {
  module: string;
  name: string;
  kind: ExternalKind;
  /** Of a function. */
  type?: number;
  /** Of a memory. */
  wide?: boolean;
}

export const IMPORTS: EntryType<Import> = {
  noun: 'import',
  read(c) {
    const entry: Import = {
      module: readWasmName(c, 'Module', 'Where it comes from.'),
      name: readWasmName(c, 'Name', 'What it is called there.'),
      kind: readExternalKind(c),
    };
    if (entry.kind === 'function') entry.type = readTypeIndex(c);
    else if (entry.kind === 'memory') entry.wide = readLimits(c);
    else ({ table: readTableType, global: readGlobalType, tag: readTag })[entry.kind](c);
    return entry;
  },
  heading: ({ module, name, kind }) => ({
    label: name,
    about: 'One thing that the module needs from outside.',
    meaning: `${kind} from ${module}`,
  }),
};

export const FUNCTIONS: EntryType<number> = {
  noun: 'function',
  read: readTypeIndex,
  heading: (type, index) =>
    numbered(
      'Definition',
      'The type of a function whose body is in the code section.',
      `type ${type}`,
      index,
    ),
};

export const TABLES: EntryType<string> = {
  noun: 'table',
  read: readTableType,
  heading: (type, index) => numbered('Table', 'A table of references.', type, index),
};

export const MEMORIES: EntryType<boolean> = {
  noun: 'memory',
  read: readLimits,
  heading: (wide, index) => numbered('Memory', 'A linear memory.', wide ? '64-bit' : '32-bit', index),
};

export const GLOBALS: EntryType<string> = {
  noun: 'global',
  read: (c) => `${readGlobalType(c)} = ${readConstant(c, 'Value', 'Its value at the start.')}`,
  heading: (text, index) => numbered('Global', 'A variable outside the memory.', text, index),
};

export const TAGS: EntryType<number> = {
  noun: 'tag',
  read: readTag,
  heading: (type, index) => numbered('Tag', 'A sort of exception.', `type ${type}`, index),
};

export const EXPORTS: EntryType<{ name: string; kind: ExternalKind; index: number }> = {
  noun: 'export',
  read: (c) => ({
    name: readWasmName(c, 'Name', 'What others call it.'),
    kind: readExternalKind(c),
    index: c.uleb('Index', 'Which of its kind it is, imports counted first.'),
  }),
  heading: ({ name, kind, index }) => ({
    label: name,
    about: 'One thing that the module offers.',
    meaning: `${kind} ${index}`,
  }),
};

/** As many as a validator accepts in one segment would take too long to pass over at once. */
const MOST_ELEMENTS = 200_000;

export const ELEMENTS: EntryType<number> = {
  noun: 'segment',
  read(c) {
    const mode = c.uleb('Mode', 'How the segment gets into a table, and how its elements are written.');
    if (mode > 7) throw new Unknown(c.offset - 1, 'mode');
    const [isActive, hasConstants] = [!(mode & 1), mode & 4];
    if (isActive && mode & 2) c.uleb('Table', 'The table that it goes into.');
    if (isActive) readConstant(c, 'Position', 'Where in the table it goes.');
    if (mode & 3 && hasConstants) readValueType(c, 'Element type', 'What the elements are.');
    else if (mode & 3) c.u8('Element kind', 'Always 0, for functions.');
    const count = c.uleb('Element count', 'How many follow.');
    if (count > MOST_ELEMENTS && count <= c.left) throw new Unknown(c.offset, 'many elements');
    const passOver = (list: Cursor): void => {
      for (let left = count; left > 0; left--)
        if (hasConstants) readConstant(list, 'Element', '');
        else list.uleb('Element', '');
    };
    if (count > 0)
      c.leaf(passOver, () => ({ label: 'Elements', about: 'The functions whose addresses are taken.' }));
    return count;
  },
  heading: (count, index) =>
    numbered('Segment', 'What part of a table is filled with.', counted(count, 'element'), index),
};

/** The bytes that a size precedes. */
function readSized(c: Cursor, label: string, about: string): ByteRange {
  const size = c.uleb('Size', 'How many bytes follow.');
  c.skip(label, size, about);
  return { offset: c.offset - size, size };
}

/** `nameOf` gives what a symbol calls the function with that body. */
export function functionBodies(nameOf: (index: number) => string | undefined): EntryType<ByteRange> {
  return {
    noun: 'function',
    read: (c) => readSized(c, 'Body', "The function's local variables and instructions."),
    heading: (_, index) => ({ label: nameOf(index) ?? `Body ${index}`, about: 'The code of one function.' }),
  };
}

export function dataSegments(nameOf: (index: number) => string | undefined): EntryType<ByteRange> {
  return {
    noun: 'segment',
    read(c) {
      const mode = c.uleb(
        'Mode',
        'Whether the loader or the program copies it into memory.',
        asEnum(['active', 'passive', 'active in a given memory']),
      );
      if (mode > 2) throw new Unknown(c.offset - 1, 'mode');
      if (mode === 2) c.uleb('Memory', 'The memory that it goes into.');
      if (mode !== 1) readConstant(c, 'Address', 'Where in memory it goes.');
      return readSized(c, 'Contents', 'The data itself.');
    },
    heading: (_, index) => ({
      label: nameOf(index) ?? `Segment ${index}`,
      about: 'One piece of initialised data.',
    }),
  };
}

export const PRODUCERS: EntryType<{ field: string; values: string[] }> = {
  noun: 'field',
  read: (c) => ({
    field: readWasmName(c, 'Field', 'What the names are: languages, tools or SDKs.'),
    values: readList(c, 'Value', (each) =>
      `${readWasmName(each, 'Name', 'One language, tool or SDK.')} ${readWasmName(each, 'Version', 'Its version.')}`.trim(),
    ),
  }),
  heading: ({ field, values }) => ({
    label: field,
    about: 'What had a part in making the module.',
    value: values.join(', '),
  }),
};

export const FEATURES: EntryType<string> = {
  noun: 'feature',
  read: (c) =>
    c.text(
      'Policy',
      1,
      'Whether the feature is used, or ruled out for the whole program.',
      latin1,
      (sign) => ({ meaning: { '+': 'used', '-': 'ruled out', '=': 'required' }[sign] ?? 'unknown' }),
    ) + readWasmName(c, 'Name', 'An extension of WebAssembly.'),
  heading: (feature) => ({ label: feature, about: 'One extension of WebAssembly.' }),
};
