import { hex } from '../../core/base/text';
import { flagNames, type Names } from '../../core/decode/explain';
import type { SectionKind } from '../../core/model/object';

export const AREA = {
  code: 0x200,
  commonDefinition: 0x400,
  commonReference: 0x800,
  zeroFilled: 0x1000,
  readOnly: 0x2000,
  debug: 0x8000,
  wideAddresses: 0x10000,
  reentrant: 0x20000,
  noStackCheck: 0x80000,
  linkOnce: 0x10000000,
  vfpWordOrder: 0x80000000,
  /** One bit, for data and for code. */
  based: 0x100000,
  thumb: 0x100000,
};
export const SYMBOL = {
  defined: 0x1,
  global: 0x2,
  absolute: 0x4,
  anyCase: 0x8,
  weak: 0x10,
  strong: 0x20,
  common: 0x40,
  datum: 0x100,
  floatRegisters: 0x200,
  thumb: 0x1000,
};

const ANY_AREA: Names = {
  0x100: 'absolute',
  0x200: 'code',
  0x400: 'common definition',
  0x800: 'common reference',
  0x1000: 'zero-initialised',
  0x2000: 'read-only',
  0x4000: 'position-independent',
  0x8000: 'debug tables',
  0x80000000: 'VFP word order',
};

const CODE_AREA: Names = {
  ...ANY_AREA,
  0x10000: '32-bit APCS',
  0x20000: 're-entrant',
  0x40000: 'extended FP instructions',
  0x80000: 'no stack check',
  0x100000: 'Thumb',
  0x200000: 'halfword instructions',
  0x400000: 'interworking',
  0x10000000: 'link once',
};

const DATA_AREA: Names = {
  ...ANY_AREA,
  0x100000: 'based',
  0x200000: 'shared library stub',
  0x10000000: 'link once',
};

const SYMBOL_FLAGS: Names = {
  0x4: 'absolute',
  0x8: 'case-insensitive',
  0x10: 'weak',
  0x20: 'strong',
  0x40: 'common',
  0x100: 'datum in code',
  0x200: 'FP arguments in FP registers',
  0x400: 'uses static base',
  0x800: 'leaf function',
  0x1000: 'Thumb',
  0x2000: 'FP arguments in integer registers',
};

export function areaKind(attributes: number): SectionKind {
  if (attributes & AREA.debug) return 'debug';
  if (attributes & AREA.zeroFilled) return 'zero-filled';
  if (attributes & AREA.code) return 'code';
  return attributes & AREA.readOnly ? 'read-only data' : 'data';
}

export function isCode(attributes: number): boolean {
  return (attributes & (AREA.code | AREA.debug)) === AREA.code;
}

/** Before version 300 the upper half was undefined, and one linker left junk in it. */
function definedBits(word: number, version: number): number {
  return version < 300 ? word & 0xffff : word;
}

/** Whether the linker lays all areas of this name over each other. */
export function isCommon(word: number, version: number): boolean {
  return (definedBits(word, version) & (AREA.commonDefinition | AREA.commonReference | AREA.linkOnce)) !== 0;
}

/** Extended FP instructions are left out: the 3DO's own libraries mix freely in that. */
export function callingStandardOf(word: number, version: number): string[] {
  const bits = definedBits(word, version);
  return [
    bits & AREA.wideAddresses ? '32-bit APCS' : '26-bit APCS',
    bits & AREA.noStackCheck ? 'no stack checking' : 'stack checking',
    bits & AREA.reentrant ? 're-entrant calls' : 'non-re-entrant calls',
    bits & AREA.vfpWordOrder ? 'doubles in VFP word order' : 'doubles in FPA word order',
  ];
}

export function areaFlags(word: number, version: number): string[] {
  const defined = definedBits(word, version);
  const isBased = !isCode(defined) && (defined & AREA.based) !== 0;
  const named = (defined & (isBased ? 0xf0ffff00 : 0xffffff00)) >>> 0;
  return [
    ...(word & (AREA.code | AREA.debug) ? [] : ['data']),
    ...flagNames(named, isCode(word) ? CODE_AREA : DATA_AREA),
    ...(isBased ? [`base register r${(word >>> 24) & 15}`] : []),
    ...(defined === word ? [] : [`undefined upper half ${hex(word >>> 16)}`]),
    `aligned to ${2 ** (word & 0xff)}`,
  ];
}

export function symbolFlags(attributes: number): string[] {
  const scope = ['reserved', 'local definition', 'external reference', 'global definition'][attributes & 3]!;
  // Compilers set the absolute bit on references, where it means nothing.
  const ignored = attributes & SYMBOL.defined ? 3 : 3 | SYMBOL.absolute;
  return [scope, ...flagNames((attributes & ~ignored) >>> 0, SYMBOL_FLAGS)];
}

export interface RelocationFlags {
  layout: 1 | 2;
  /** Absent when the target is the containing area. */
  target?: { kind: 'symbol' | 'area'; index: number };
  field: keyof typeof FIELD_SIZES;
  pcRelative: boolean;
  based: boolean;
  /** The most instructions that the linker may alter; 0 for any number. */
  limit: number;
}

export const FIELD_SIZES = {
  byte: 1,
  halfword: 2,
  word: 4,
  instruction: 4,
  'Thumb instruction': 2,
  'dependency only': 0,
};
const FIELDS = ['byte', 'halfword', 'word', 'instruction'] as const;
/** ARM's C++ compiler marks a mere dependency on an area with this top byte. */
const DEPENDENCY_ONLY = 0xf0;

/** Bit 31 picks the layout, record by record. */
export function relocationFlagsOf(word: number, offset: number): RelocationFlags {
  const bit = (number: number): boolean => ((word >>> number) & 1) === 1;
  if (!bit(31)) {
    const target = bit(18) || bit(19) ? ({ kind: 'symbol', index: word & 0xffff } as const) : undefined;
    return {
      layout: 1,
      target,
      field: FIELDS[(word >>> 16) & 3]!,
      pcRelative: bit(18),
      based: false,
      limit: 0,
    };
  }
  const target = { kind: bit(27) ? 'symbol' : 'area', index: word & 0xffffff } as const;
  if (word >>> 24 === DEPENDENCY_ONLY)
    return { layout: 2, target, field: 'dependency only', pcRelative: false, based: false, limit: 0 };
  const width = (word >>> 24) & 3;
  const field = width === 3 && offset % 2 === 1 ? 'Thumb instruction' : FIELDS[width]!;
  return { layout: 2, target, field, pcRelative: bit(26), based: bit(28), limit: (word >>> 29) & 3 };
}

/** AOF gives its relocations no names, so one is put together from the flags. */
export function relocationType({ field, pcRelative, based }: RelocationFlags): string {
  return `${pcRelative ? 'PC-relative ' : ''}${based ? 'based ' : ''}${field}`;
}

export function relocationFlagNames({ layout, field, pcRelative, based, limit }: RelocationFlags): string[] {
  const names = [`type ${layout}`, field];
  if (pcRelative) names.push('PC-relative');
  if (based) names.push('based');
  if (limit) names.push(`at most ${limit} instructions`);
  return names;
}
