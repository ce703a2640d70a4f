// Tells what a symbol is to the users of a library: something that they link to, a copy that each of them makes for
// itself, or the library's own business.
import type { Task } from '../../base/task';
import { isMangled } from '../../demangle';
import { namespaceOf } from '../../demangle/name-parts';
import { contentsAs } from '../../model/contents';
import type { Library } from '../../model/library';
import { isDefined, isGlobal, type ObjectFile, type ObjectSymbol } from '../../model/object';
import { withoutSymbolPrefix } from '../../model/toolchain';
import type { Survey } from '../survey';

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

/** The mangled name of a generic function's instance need not show its arguments, but its debug information does. */
async function genericInstances({ debugInfo }: ObjectFile, task: Task): Promise<Set<string | undefined>> {
  const definitions = (await (await debugInfo?.(task))?.definitions(task)) ?? [];
  return new Set(definitions.filter(({ name }) => name.endsWith('>')).map(({ linkageName }) => linkageName));
}

/**
 * Gives the test for the symbols of an object that are copies of an inline function, a template's instance or the
 * like. Every object that uses one has a copy of its own. `library` is the one that holds the object.
 */
export async function inlineCopiesIn(
  object: ObjectFile,
  library: Library,
  { demangle, task }: Survey,
): Promise<(symbol: ObjectSymbol) => boolean> {
  const { toolchain } = object;
  const namespace = contentsAs(library, 'archive')?.namespace;
  const instances = namespace === undefined ? undefined : await genericInstances(object, task);
  return ({ name, comdat, binding }) => {
    if (comdat !== undefined) return true;
    if (!isMangled(name)) return false;
    if (binding === 'weak' && toolchain.marksInlineAsWeak) return true;
    if (!instances) return false;
    const readableName = demangle(name);
    const isForeign = namespaceOf(readableName, namespace) !== namespace;
    return (
      isForeign || readableName.includes('::<') || instances.has(withoutSymbolPrefix(toolchain, name) ?? name)
    );
  };
}
