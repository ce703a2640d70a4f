// Tells what a symbol is to the users of a library: something that they link to, a copy that each of them makes for
// itself, or the library's own business.
import { isMangled, type Demangle } from '../../demangle';
import { namespaceOf } from '../../demangle/name-parts';
import { isDefined, isGlobal, type ObjectFile, type ObjectSymbol } from '../../model/object';

export function isGlobalDefinition(symbol: ObjectSymbol): boolean {
  return isDefined(symbol) && isGlobal(symbol);
}

export function isHidden({ visibility }: Pick<ObjectSymbol, 'visibility'>): boolean {
  return visibility === 'hidden' || visibility === 'internal';
}

/** The noun for a symbol in a change. */
export function nounOf({ kind, section }: ObjectSymbol, { sections }: ObjectFile): string {
  const sectionKind = section === undefined ? undefined : sections.at(section)?.kind;
  return kind === 'function' || (sectionKind === 'code' && kind !== 'data') ? 'function' : 'variable';
}

/**
 * Whether a symbol is a copy of an inline function, a template instance or the like. Every object that uses one has a
 * copy of its own. `namespace` is that of the library, where its language has one.
 */
export function isInlineCopy(
  { name, comdat, binding }: ObjectSymbol,
  { toolchain }: ObjectFile,
  namespace: string | undefined,
  demangle: Demangle,
): boolean {
  if (comdat !== undefined) return true;
  if (!isMangled(name)) return false;
  if (binding === 'weak' && toolchain.marksInlineAsWeak) return true;
  if (namespace === undefined) return false;
  const readableName = demangle(name);
  return namespaceOf(readableName, namespace) !== namespace || readableName.includes('::<');
}
