// Maps the records of OBJ_SYMT onto the object model.
import { items, type Sequence } from '../../core/base/sequence';
import { hex } from '../../core/base/text';
import type { StringTable } from '../../core/decode/string-table';
import type { LinkerDirectives, ObjectSymbol } from '../../core/model/object';
import type { Area } from './areas';
import { isCode, isCommon, SYMBOL, symbolFlags } from './attributes';
import { SYMBOL_SIZE, type AofSymbolRecord } from './records';

/** Area names are cut shorter than symbol names, since every symbol's description repeats one. */
export const AREA_NAME_BYTES = 256;
const LIBRARY_REQUEST = 'Lib$$Request$$';

function definitionOf(attributes: number): ObjectSymbol['definition'] {
  if (attributes & SYMBOL.defined) return 'defined';
  return attributes & SYMBOL.common ? 'common' : 'undefined';
}

function bindingOf(attributes: number): ObjectSymbol['binding'] {
  if (attributes & SYMBOL.defined) return attributes & SYMBOL.global ? 'global' : 'local';
  return attributes & SYMBOL.weak ? 'weak' : 'global';
}

/** Gives a function that maps the record at an offset onto the object model. */
export function symbolMapper(
  strings: StringTable,
  areas: Area[],
  version: number,
): (record: AofSymbolRecord, index: number, offset: number) => ObjectSymbol {
  // A symbol refers to its area by name, not by index. Compilers leave one local symbol in an area that does not exist.
  const sectionByName = new Map(areas.map(({ name }, position) => [name, position]));
  return ({ nameOffset, attributes, value, areaNameOffset }, index, offset) => {
    const area =
      areaNameOffset === undefined ? undefined : (strings.at(areaNameOffset, AREA_NAME_BYTES) ?? '?');
    const section = area === undefined ? undefined : sectionByName.get(area);
    const definition = definitionOf(attributes);
    const isInCode = section !== undefined && isCode(areas[section]!.attributes);
    let definedKind = 'data';
    if (area === undefined) definedKind = 'constant';
    else if (isInCode && !(attributes & SYMBOL.datum)) definedKind = 'function';
    const where = area === undefined ? `, value ${hex(value)}` : `, at ${hex(value)} in ${area}`;
    return {
      name: strings.at(nameOffset) ?? `symbol ${index}`,
      kind: definition === 'defined' ? definedKind : definition,
      documentation: symbolFlags(attributes).join(', ') + (definition === 'defined' ? where : ''),
      record: { offset, size: SYMBOL_SIZE },
      definition,
      binding: bindingOf(attributes),
      section,
      value: BigInt(value),
      // The value is signed here, since a few symbols lie before the start of their area.
      sectionOffset: section === undefined ? undefined : value | 0,
      size: definition === 'common' ? value : undefined,
      isThumb: (attributes & SYMBOL.thumb) !== 0,
      isAbsolute: definition === 'defined' && area === undefined,
      comdat: section !== undefined && isCommon(areas[section]!.attributes, version) ? area : undefined,
      overrides: (attributes & SYMBOL.strong) !== 0,
      ignoresCase: (attributes & SYMBOL.caseInsensitive) !== 0,
      usesFloatRegisters: (attributes & SYMBOL.floatRegisters) !== 0,
    };
  };
}

/** ARM's compilers ask for a library, and for a variant of it, through the name of a weak reference. */
export function directivesIn(symbols: Sequence<ObjectSymbol>): LinkerDirectives {
  const libraries: string[] = [];
  for (const { name } of items(symbols))
    if (name.startsWith(LIBRARY_REQUEST) && name.includes('$$', LIBRARY_REQUEST.length))
      libraries.push(name.slice(LIBRARY_REQUEST.length).replace('$$', ''));
  return { required: [], alternates: [], libraries };
}
