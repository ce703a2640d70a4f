// Says how a C++ class changed in what its layout does not show: its vtable, and the way in which a call passes it.
import { isRecord, resolved } from '../../debug/type-chain';
import type { DebugType, RecordType, VirtualFunction } from '../../model/debug-types';
import type { Versions } from '../change';
import type { BuildTypes } from './build-types';
import { withUsualIntegers } from './names';
import { signatureChanges } from './signatures';
import type { UseComparison } from './type-uses';

const MAX_PARTS = 1024;

interface Vtable {
  /** The functions that the class itself declares, by their slots. */
  own: Map<number, VirtualFunction>;
  /** The slots of the bases that share the vtable. */
  inherited: Set<number>;
  hasDestructor: boolean;
  /** Unset if the definition of such a base is not recorded. */
  isComplete: boolean;
}

function vtableOf(record: RecordType, build: BuildTypes): Vtable {
  const functions = record.methods?.().virtualFunctions ?? [];
  const own = new Map(functions.map((each) => [each.slot, { ...each, name: withUsualIntegers(each.name) }]));
  const vtable: Vtable = { own, inherited: new Set(), hasDestructor: false, isComplete: true };
  const classes = new Set<RecordType | undefined>([record]);
  for (const current of classes) {
    if (!current || classes.size > MAX_PARTS) {
      vtable.isComplete = false;
      continue;
    }
    const methods = current.methods?.();
    vtable.hasDestructor ||= methods?.hasVirtualDestructor === true;
    if (current !== record)
      for (const { slot } of methods?.virtualFunctions ?? []) vtable.inherited.add(slot);
    for (const { type, offset } of current.contents().bases)
      if (offset === 0) classes.add(build.recordOf(type()));
  }
  return vtable;
}

export function virtualFunctionChanges(
  records: Versions<RecordType>,
  builds: Versions<BuildTypes>,
  uses: UseComparison,
): { breaking: string[]; harmless: string[] } {
  const breaking: string[] = [];
  const harmless: string[] = [];
  if (!records.before.methods || !records.after.methods) return { breaking, harmless };
  const before = vtableOf(records.before, builds.before);
  const after = vtableOf(records.after, builds.after);
  const oldNames = new Set([...before.own.values()].map(({ name }) => name));
  const added = new Map(after.own);
  const newSlots = new Map([...after.own.values()].map(({ name, slot }) => [name, slot]));
  /** An override comes and goes without a change to the slots, which belong to the base. */
  const report = ({ name, slot }: VirtualFunction, verb: string, other: Vtable, consequence = ''): void => {
    if (other.inherited.has(slot)) harmless.push(`An override of ${name} was ${verb}.`);
    else if (other.isComplete) breaking.push(`The virtual function ${name} was ${verb}${consequence}.`);
    else
      harmless.push(
        `The virtual function ${name} was ${verb}. It is taken for an override, since the definition of a base is not recorded.`,
      );
  };
  for (const old of before.own.values()) {
    const { name, slot } = old;
    const current = after.own.get(slot);
    const isRenamed = current && !newSlots.has(name) && !oldNames.has(current.name);
    if (current && (current.name === name || isRenamed)) {
      added.delete(slot);
      const changes = signatureChanges({ before: old.type, after: current.type }, uses);
      if (changes.length > 0)
        breaking.push(`The virtual function ${name} in slot ${slot} changed. ${changes.join(' ')}`);
      else if (isRenamed) harmless.push(`The virtual function ${name} is now named ${current.name}.`);
    } else if (newSlots.has(name) && before.own.get(newSlots.get(name)!)?.name !== name) {
      added.delete(newSlots.get(name)!);
      breaking.push(`The virtual function ${name} moved from slot ${slot} to ${newSlots.get(name)}.`);
    } else {
      report(old, 'removed', after);
    }
  }
  for (const each of added.values())
    report(
      each,
      'added',
      before,
      ` in slot ${each.slot}, which the vtable of a caller's derived class lacks`,
    );
  if (before.hasDestructor !== after.hasDestructor && before.isComplete && after.isComplete)
    breaking.push(`The destructor ${after.hasDestructor ? 'became' : 'is no longer'} virtual.`);
  return { breaking, harmless };
}

/** Gives undefined if too little is recorded of a part. */
function isPassedByAddress(record: RecordType, build: BuildTypes): boolean | undefined {
  let isComplete = true;
  const parts = new Set<DebugType | undefined>([record]);
  for (const part of parts) {
    if (parts.size > MAX_PARTS) return undefined;
    if (part?.kind === 'array') parts.add(resolved(part.element()));
    if (!isRecord(part)) continue;
    const definition = build.recordOf(part);
    const methods = definition?.methods?.();
    isComplete &&= definition !== undefined;
    if (!definition || methods?.isPassedByAddress === false) continue;
    const { bases, fields } = definition.contents();
    const hasVtable = methods !== undefined && fields.some(({ isArtificial }) => isArtificial);
    if (methods?.isPassedByAddress || methods?.forbidsBitwiseCopy || hasVtable) return true;
    if (methods && methods.forbidsBitwiseCopy === undefined) isComplete = false;
    for (const { type } of [...bases, ...fields]) parts.add(resolved(type()));
  }
  return isComplete ? false : undefined;
}

/** For a class that some function takes or returns by value. */
export function passingChanges(records: Versions<RecordType>, builds: Versions<BuildTypes>): string[] {
  const before = isPassedByAddress(records.before, builds.before);
  const after = isPassedByAddress(records.after, builds.after);
  if (before === undefined || after === undefined || before === after) return [];
  return [
    after
      ? 'It is no longer trivial to copy or destroy, so calls now pass it by its address.'
      : 'It became trivial to copy and destroy, so calls no longer pass it by its address.',
  ];
}
