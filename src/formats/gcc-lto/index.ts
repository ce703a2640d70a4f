// Reads the symbol tables that `gcc -flto` puts into ELF and COFF objects for its linker plug-in. A "slim" object has
// no machine code, and its real symbols are only in these tables. GCC defines the layout in lto-streamer-out.cc, and
// the constants in plugin-api.h and lto-symtab.h.
import { hex } from '../../core/base/text';
import { utf8 } from '../../core/bytes/encodings';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import { asEnum } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { symbolNode } from '../../core/decode/object-nodes';
import { objectOf } from '../../core/model/contents';
import { error } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import { contiguousNodes, type Node } from '../../core/model/node';
import { restrictionsOf, type ObjectSymbol, type Section } from '../../core/model/object';

export const ltoFaults = {
  invalid: error(
    'LIB3613',
    'Damaged LTO symbol table',
    'An object from "gcc -flto" has a symbol table that cannot be read to its end. The symbols before the damage are shown. Compile it again.',
  ),
};

const SYMTAB_PREFIX = '.gnu.lto_.symtab';
const EXT_SYMTAB_PREFIX = '.gnu.lto_.ext_symtab';
/** The only ordinary symbol of an object that has no machine code beside GCC's intermediate code. */
const SLIM_MARKER = /^_?__gnu_lto_slim$/;
/** A librarian sees the symbols of a slim object only through GCC's plug-in, which gcc-ranlib loads. */
const INDEX_REMEDY = 'Run gcc-ranlib on the archive.';

/** An extension table has a version byte, and then two bytes for each symbol, of which the first is its type. */
const EXT_SYMTAB_VERSION = 1;
const EXT_SYMTAB_ENTRY_SIZE = 2;

/** The values of `gcc_plugin_symbol_kind`, in order. */
const SYMBOL_KINDS: ({ text: string } & Pick<ObjectSymbol, 'definition' | 'binding'>)[] = [
  { text: 'definition', definition: 'defined', binding: 'global' }, // GCCPK_DEF
  { text: 'weak definition', definition: 'defined', binding: 'weak' }, // GCCPK_WEAKDEF
  { text: 'reference', definition: 'undefined', binding: 'global' }, // GCCPK_UNDEF
  { text: 'weak reference', definition: 'undefined', binding: 'weak' }, // GCCPK_WEAKUNDEF
  { text: 'common', definition: 'common', binding: 'global' }, // GCCPK_COMMON
];
const explainKind = asEnum(SYMBOL_KINDS.map(({ text }) => text));
/** The values of `gcc_plugin_symbol_visibility`, whose order is not that of ELF. */
const VISIBILITIES = [undefined, 'protected', 'internal', 'hidden'] as const;
/** The values of `gcc_plugin_symbol_type`: GCCST_UNKNOWN, GCCST_FUNCTION and GCCST_VARIABLE. */
const SYMBOL_TYPES = ['symbol', 'function', 'data'];

/** `type` comes from the extension table, and becomes the kind of a defined symbol. */
function readLtoSymbol(cursor: Cursor, type: string): ObjectSymbol {
  const { offset } = cursor;
  const name = cursor.cString('Name', "The symbol's name.", utf8, limits.textBytes);
  const comdat = cursor.cString(
    'Group',
    'The COMDAT group that defines it, if one does.',
    utf8,
    limits.textBytes,
  );
  const kindOffset = cursor.offset;
  const kind = SYMBOL_KINDS[cursor.u8('Kind', 'Whether it is defined here, and how strongly.', explainKind)];
  if (!kind)
    throw new Malformed(kindOffset, 1, `Expected a kind of LTO symbol from 0 to 4 at ${hex(kindOffset)}.`);
  const visibilityCode = cursor.u8(
    'Visibility',
    'Whether it can be seen outside the linked program.',
    (value) => ({
      meaning: VISIBILITIES[value] ?? 'default',
    }),
  );
  const visibility = VISIBILITIES[visibilityCode];
  const size = Number(cursor.u64('Size', 'The size of a common block.'));
  cursor.u32('Slot', "Its number in GCC's intermediate code.");
  const { text, definition, binding } = kind;
  return {
    name,
    kind: definition === 'defined' ? type : definition,
    documentation: [`${text} in GCC's intermediate code`, ...restrictionsOf({ visibility })].join(', '),
    record: { offset, size: cursor.offset - offset },
    definition,
    binding,
    visibility,
    value: 0n,
    size: definition === 'common' ? size : undefined,
    comdat: comdat || undefined,
  };
}

/** Reads up to `maxCount` symbols. GCC writes the extension table, which has their types, from version 10 on. */
async function readTable(
  file: InputFile,
  table: Section,
  extension: Section | undefined,
  maxCount: number,
): Promise<ObjectSymbol[]> {
  const symbols: ObjectSymbol[] = [];
  const types =
    extension && (await file.readTable('The LTO symbol types', extension.offset, extension.bytes.size));
  const typeOf = (index: number): string => {
    const code = types?.[0] === EXT_SYMTAB_VERSION ? types[1 + EXT_SYMTAB_ENTRY_SIZE * index] : undefined;
    return SYMBOL_TYPES[code ?? 0] ?? 'symbol';
  };
  const cursor = file.cursor(table.offset, table.bytes.size);
  await file.task.repeat(() => {
    if (cursor.left === 0) return false;
    // Asking for Infinity entries makes the file report that the limit is reached.
    if (symbols.length === maxCount && !file.withinEntryLimit(Infinity, 'symbols', cursor.offset))
      return false;
    const symbol = file.attempt(ltoFaults.invalid, () => readLtoSymbol(cursor, typeOf(symbols.length)));
    if (!symbol) return false;
    symbols.push(symbol);
    return true;
  });
  return symbols;
}

const DEFINITION_STRENGTHS = { undefined: 0, common: 2, defined: 4 };

/** Among symbols of one name the strongest wins: first by how it is defined, and then by not being weak. */
function strength({ definition, binding }: ObjectSymbol): number {
  return DEFINITION_STRENGTHS[definition] + (binding === 'weak' ? 0 : 1);
}

/** The symbols of all tables, and the outline of each table by its offset. */
interface LtoTables {
  symbols: ObjectSymbol[];
  outlines: Map<number, Partial<Node>>;
}

/** Merges the tables, since "ld -r" keeps one for each of its inputs. */
async function readTables(file: InputFile, sectionsByName: Map<string, Section>): Promise<LtoTables> {
  const outlines: LtoTables['outlines'] = new Map();
  const strongestByName = new Map<string, ObjectSymbol>();
  let symbolsLeft: number = limits.entries;
  // Tables that overlap could be read over and over, so no more bytes are read than the file has.
  let bytesLeft = file.size;
  for (const [name, table] of sectionsByName) {
    if (!name.startsWith(SYMTAB_PREFIX)) continue;
    bytesLeft -= table.bytes.size;
    if (bytesLeft < 0) break;
    const extension = sectionsByName.get(EXT_SYMTAB_PREFIX + name.slice(SYMTAB_PREFIX.length));
    const symbols = await readTable(file, table, extension, symbolsLeft);
    symbolsLeft -= symbols.length;
    await file.task.each(symbols.length, (index) => {
      const symbol = symbols[index]!;
      const rival = strongestByName.get(symbol.name);
      if (!rival || strength(symbol) > strength(rival)) strongestByName.set(symbol.name, symbol);
    });
    const nodeOf = (index: number): Node =>
      symbolNode(file, symbols[index]!, (cursor) => readLtoSymbol(cursor, ''));
    if (symbols.length > 0)
      outlines.set(table.offset, {
        region: 'symbols',
        children: () => contiguousNodes(symbols.length, nodeOf),
      });
  }
  return { symbols: [...strongestByName.values()], outlines };
}

/**
 * Gives an object from `gcc -flto` the symbols that a linker sees. `candidates` are the indexes of the sections that
 * may hold them. Returns the outline of each table, by its offset.
 */
export async function readLtoSymbols(
  file: InputFile,
  candidates: number[],
): Promise<Map<number, Partial<Node>>> {
  const object = objectOf(file)!;
  const sectionsByName = new Map<string, Section>();
  await file.task.each(candidates.length, (index) => {
    const section = object.sections.at(candidates[index]!)!;
    if (section.name.startsWith(SYMTAB_PREFIX) || section.name.startsWith(EXT_SYMTAB_PREFIX))
      sectionsByName.set(section.name, section);
  });
  if (sectionsByName.size === 0) return new Map();

  const { symbols, outlines } = await readTables(file, sectionsByName);
  let isSlim = false;
  await file.task.each(object.symbols.length, (index) => {
    isSlim ||= SLIM_MARKER.test(object.symbols.at(index)!.name);
  });
  file.property(
    'lto',
    'Link-time code',
    isSlim ? "GCC's, without machine code" : "GCC's, beside the machine code",
  );
  if (isSlim)
    file.setObject({
      ...object,
      storedSymbols: object.symbols,
      symbols,
      undocumentedSymbols: undefined,
      symbolColumns: undefined,
      indexRemedy: INDEX_REMEDY,
    });
  return outlines;
}
