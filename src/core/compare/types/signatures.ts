// Says how the signature of a function, or the type of a variable, changed.
import { counted } from '../../base/text';
import { spellType } from '../../debug/spelling';
import { unqualified } from '../../debug/type-chain';
import type { Definition } from '../../model/debug-info';
import type { FunctionType } from '../../model/debug-types';
import type { Versions } from '../change';
import { comparableName } from './names';
import { declaredParameters, thisOf, type UseComparison } from './type-uses';

/** Sentences on each change that breaks a caller. */
export function signatureChanges({ before, after }: Versions<FunctionType>, uses: UseComparison): string[] {
  const changes = uses.change('The result', before.result(), after.result(), 'passed');
  const oldThis = thisOf(before);
  const newThis = thisOf(after);
  if (oldThis && newThis) uses.mismatch(oldThis.type(), newThis.type(), 'passed');
  else if (oldThis ?? newThis) changes.push(oldThis ? 'It became static.' : 'It is no longer static.');
  const old = declaredParameters(before);
  const current = declaredParameters(after);
  if (old.length !== current.length)
    changes.push(`It takes ${counted(current.length, 'parameter')} instead of ${old.length}.`);
  for (const [index, { name, type }] of old.slice(0, current.length).entries()) {
    const { name: newName, type: newType } = current[index]!;
    const subject =
      name !== undefined && name === newName ? `The parameter ${name}` : `Parameter ${index + 1}`;
    const typeChanges = uses.change(subject, type(), newType(), 'passed');
    // After an insertion, each later parameter would be reported too.
    if (old.length === current.length) changes.push(...typeChanges);
  }
  if (!before.isVariadic !== !after.isVariadic)
    changes.push(`It ${after.isVariadic ? 'now takes' : 'no longer takes'} a variable list of arguments.`);
  return changes.length > 0 ? changes : reorderedParameters({ before, after });
}

/** Parameters of one type that trade places show only in their names. */
function reorderedParameters({ before, after }: Versions<FunctionType>): string[] {
  const [old, current] = [before, after].map((type) => declaredParameters(type).map(({ name }) => name));
  const positions = new Map(current!.map((name, index) => [name, index]));
  const isPermutation = positions.size === old!.length && old!.every((name) => name && positions.has(name));
  if (!isPermutation || old!.every((name, index) => positions.get(name) === index)) return [];
  return [`The order of the parameters changed from ${old!.join(', ')} to ${current!.join(', ')}.`];
}

export function definitionChanges({ before, after }: Versions<Definition>, uses: UseComparison): string[] {
  if (before.kind === 'function' && after.kind === 'function')
    return signatureChanges({ before: before.type!, after: after.type! }, uses);
  if (before.kind === 'variable' && after.kind === 'variable')
    return uses.change('The variable', before.type!(), after.type!(), 'embedded');
  return [];
}

/** The type as a caller writes it, without what concerns only the body: the names and qualifiers of parameters. */
export function callersSpelling({ kind, type, language }: Definition): string {
  if (kind === 'variable') return comparableName(spellType(type!(), language).text);
  const types = [type!.result, ...declaredParameters(type!).map((parameter) => parameter.type)];
  return comparableName(types.map((each) => spellType(unqualified(each()), language).text).join());
}
