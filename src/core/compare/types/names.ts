// Evens out the ways in which compilers write one name or one basic type, and tells what kind of file defines a type.
import { fullPathOf, SYSTEM_HEADER } from '../../debug/source-path';
import { ELLIPSIS } from '../../debug/spelled-text';
import { plainScopes, usualBaseName } from '../../debug/type-names';
import type { DebugType, EnumType, NamedType, RecordType } from '../../model/debug-types';

const SHOWN_PARTS = 3;
const INTEGER_WORDS = /\b(?:(?:signed|unsigned|short|long|int|char|__int128)\b ?)+/g;
/** A source file is "name.c", or "c.name" where a dot separates folders. */
const SOURCE_FILE = /\.(c|cc|cp|cpp|cxx|c\+\+|m|mm)$|(^|[/.])(c|cpp|c\+\+)\.[^/.]{2,}(?<!\.h[hpx+]+)$/i;
const SIGNED_INTEGER = /^(signed char|short|int|long|long long|__int128|i\d+|isize)$/;
const UNSIGNED_INTEGER = /^(unsigned .*|u\d+|usize)$/;
const SYNONYMS = new Map([
  ['_Bool', 'bool'],
  ['_Float128', '__float128'],
  ['f32', 'float'],
  ['f64', 'double'],
]);

export const isTemplateInstance = (name: string | undefined): boolean => name?.includes('<') === true;

/** Every qualified name among the arguments of a template instance, at any depth. */
export function namesInArguments(name: string): string[] {
  return isTemplateInstance(name) ? (name.slice(name.indexOf('<')).match(/[A-Za-z_][\w:]*/g) ?? []) : [];
}

/** Whether the name is one of those that the standards keep for the compiler and its library. */
export const isReserved = (name: string): boolean => /^(std::|_[_A-Z])/.test(name);

export function withUsualIntegers(name: string): string {
  return name.replace(
    INTEGER_WORDS,
    (words) => usualBaseName(words.trim()) + (words.endsWith(' ') ? ' ' : ''),
  );
}

/** Whether two instances of one template may be the same, with an argument as "(Mode)1" in one and "fast" in the other. */
export function mayDifferInCastsOnly(a: string, b: string): boolean {
  const hasCast = (name: string): boolean => /\)-?\d/.test(name);
  return hasCast(a) !== hasCast(b) && plainScopes(a).join() === plainScopes(b).join();
}

/** GCC writes "array<long int const*, 4>" where Clang writes "array<const long *, 4UL>". */
export function comparableName(name: string): string {
  if (!isTemplateInstance(name)) return name;
  return withUsualIntegers(name.replace(/\bconst\b ?/g, ''))
    .replace(/\b(\d+)[UL]+\b/gi, '$1')
    .replaceAll(' ', '');
}

/** What the bits of a basic type mean. Together with its size, that is all that a caller relies on. */
export function meaningOf({ name }: Extract<DebugType, { kind: 'base' }>): string {
  const usual = usualBaseName(name);
  if (SIGNED_INTEGER.test(usual)) return 'signed';
  if (UNSIGNED_INTEGER.test(usual)) return 'unsigned';
  return usual.startsWith('complex') ? 'complex' : (SYNONYMS.get(usual) ?? usual);
}

/** The names of a type's fields or enumerators. */
export function partNamesOf(type: RecordType | EnumType): string[] {
  const parts: { name?: string }[] = type.kind === 'enum' ? type.enumerators() : type.contents().fields;
  return parts.flatMap(({ name }) => name ?? []);
}

/** Stands in for the name of a type that has none, as in "struct {x, y, …}". */
export function makeshiftNameOf(type: RecordType | EnumType): string {
  const names = partNamesOf(type);
  const shown = names.length > SHOWN_PARTS ? [...names.slice(0, SHOWN_PARTS), ELLIPSIS] : names;
  return `${type.kind} {${shown.join(', ')}}`;
}

/** The name of the defining file without its folders, which differ from build to build. */
export function fileNameOf({ source }: NamedType): string | undefined {
  return source?.file.name.split(/[/\\]/).at(-1);
}

/** Every file that is not compiled by itself counts as a header, whatever its extension. */
export function originOf({ source }: NamedType): 'source file' | 'header' | 'system header' | undefined {
  if (!source) return undefined;
  if (SOURCE_FILE.test(source.file.name)) return 'source file';
  return SYSTEM_HEADER.test(fullPathOf(source.file)) ? 'system header' : 'header';
}
