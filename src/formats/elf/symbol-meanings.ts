// What the fields of an ELF symbol mean in the terms of the object model.
import { counted, hex } from '../../core/base/text';
import { restrictionsOf } from '../../core/model/object';
import type { ObjectSymbol } from '../../core/model/object-symbol';
import {
  BINDINGS,
  SHN_COMMON,
  SHN_UNDEF,
  STB_LOCAL,
  STB_WEAK,
  SYMBOL_TYPES,
  VISIBILITIES,
} from './constants';
import type { ElfSymbolRecord } from './records';

export function bindingOf(binding: number): ObjectSymbol['binding'] {
  if (binding === STB_LOCAL) return 'local';
  return binding === STB_WEAK ? 'weak' : 'global';
}

export function definitionOf(st_shndx: number): ObjectSymbol['definition'] {
  if (st_shndx === SHN_UNDEF) return 'undefined';
  return st_shndx === SHN_COMMON ? 'common' : 'defined';
}

export function symbolKindOf({ st_shndx, type }: ElfSymbolRecord): string {
  return st_shndx === SHN_UNDEF ? 'undefined' : (SYMBOL_TYPES[type] ?? 'symbol');
}

/** `place` names the symbol's section. */
export function symbolDocumentation(
  record: ElfSymbolRecord,
  place: string,
  version: ObjectSymbol['version'],
): string {
  const { binding, st_shndx, st_value, st_size } = record;
  const bindingName = BINDINGS[binding] ?? 'unknown';
  const description =
    st_shndx === SHN_UNDEF
      ? `${bindingName} reference`
      : `${bindingName} ${symbolKindOf(record)}, ${counted(st_size, 'byte')} at ${hex(st_value)} in ${place}`;
  const visibility = VISIBILITIES[record.visibility];
  return visibility || version
    ? `${description}, ${restrictionsOf({ visibility, version }).join(', ')}`
    : description;
}
