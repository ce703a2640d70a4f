// Compares the old and the new type of one parameter, result, field or variable. The comparison ends at records and
// enumerations, which are compared once, however many uses they have.
import { spellType } from '../../debug/spelling';
import { resolved, sizeOf } from '../../debug/type-chain';
import type { DebugType, FunctionType, Parameter } from '../../model/debug-types';
import { limits } from '../../model/limits';
import type { SourceLanguage } from '../../model/source-position';
import type { Versions } from '../change';
import { isBody, type Body } from './build-types';
import { meaningOf } from './names';

/** Function types can share their parameters' types, so that a few of them have more paths than can be walked. */
const MAX_STEPS = 4096;
const POINTERS: (DebugType['kind'] | undefined)[] = ['pointer', 'reference', 'rvalue reference'];

export type MaybeVoid = DebugType | undefined;

/** How a use holds its type. "passed" is for the value of a parameter or a result. */
export type Holding = 'passed' | 'embedded' | 'pointed at';

/** The innermost types at which two uses differ. */
export interface Mismatch extends Versions<MaybeVoid> {
  /** A sentence on how they differ, for types that have no names to show it. */
  detail?: string;
}

export interface BodyUse extends Versions<Body> {
  holding: Holding;
  /** The innermost typedef on the way, if both builds have it. */
  typedefName?: string;
}

export interface UseListener {
  /** Gives a mismatch if the two are different types, and not two versions of one. */
  meet(use: BodyUse): Mismatch | undefined;
  /** Called for a type that cannot be read. */
  giveUp(): void;
}

export const declaredParameters = ({ parameters }: FunctionType): Parameter[] =>
  parameters.filter(({ isArtificial }) => !isArtificial);

/** Compilers differ in the other hidden parameters that they record. */
export const thisOf = ({ parameters: [first] }: FunctionType): Parameter | undefined =>
  first?.isArtificial ? first : undefined;

function typedefNames(type: MaybeVoid): string[] {
  const names: string[] = [];
  for (let step = 0; step < limits.debugNesting; step++) {
    if (type?.kind !== 'typedef' && type?.kind !== 'qualified') break;
    if (type.kind === 'typedef') names.push(type.name);
    type = type.target();
  }
  return names;
}

function isIntegral(type: MaybeVoid): boolean {
  return type?.kind === 'enum' || (type?.kind === 'base' && meaningOf(type).endsWith('signed'));
}

export class UseComparison {
  private stepsLeft = 0;

  constructor(
    private readonly listener: UseListener,
    private readonly language: SourceLanguage,
  ) {}

  mismatch(before: MaybeVoid, after: MaybeVoid, holding: Holding): Mismatch | undefined {
    this.stepsLeft = MAX_STEPS;
    return this.compare({ before, after }, holding, 0);
  }

  /** A sentence about `subject`, such as "The field x", if its type changed. */
  change(subject: string, before: MaybeVoid, after: MaybeVoid, holding: Holding): string[] {
    const mismatch = this.mismatch(before, after, holding);
    if (!mismatch) return [];
    const spell = (type: MaybeVoid): string => spellType(type, this.language).text;
    if (spell(before) !== spell(after))
      return [`${subject} changed from ${spell(before)} to ${spell(after)}.`];
    const old = spell(mismatch.before);
    const current = spell(mismatch.after);
    if (old !== current)
      return [`${subject} is still ${spell(before)}, but in that ${old} became ${current}.`];
    const oldSize = sizeOf(mismatch.before);
    const size = sizeOf(mismatch.after);
    const detail =
      mismatch.detail ?? (oldSize !== size && `The size of ${old} went from ${oldSize} to ${size}.`);
    return [`${subject} changed its type.`, ...(detail ? [detail] : [])];
  }

  private compare(
    uses: Versions<MaybeVoid>,
    holding: Holding,
    depth: number,
    outerTypedef?: string,
  ): Mismatch | undefined {
    const before = resolved(uses.before);
    const after = resolved(uses.after);
    const isPastLimit = --this.stepsLeft < 0 || depth > limits.debugNesting;
    if (isPastLimit || before?.kind === 'unknown' || after?.kind === 'unknown') {
      this.listener.giveUp();
      return undefined;
    }
    const here = { before, after };
    if (!before || !after) return before === after ? undefined : here;
    const newNames = typedefNames(uses.after);
    const typedefName =
      typedefNames(uses.before)
        .reverse()
        .find((name) => newNames.includes(name)) ?? outerTypedef;
    if (isBody(before) && isBody(after) && (before.kind === 'enum') === (after.kind === 'enum'))
      return this.listener.meet({ before, after, holding, typedefName });
    if (before.kind === 'function' && after.kind === 'function')
      return this.callbacks(before, after, depth + 1);
    if (before.kind === 'array' && after.kind === 'array') {
      const [old, current] = [before, after].map(({ counts }) => counts.map((count) => count ?? 0).join());
      if (old !== current || !before.isVector !== !after.isVector) return here;
      const elements = { before: before.element(), after: after.element() };
      return this.compare(elements, holding, depth + 1, typedefName);
    }
    if (sizeOf(before) !== sizeOf(after)) return here;
    if (before.kind === 'base' && after.kind === 'base')
      return meaningOf(before) === meaningOf(after) ? undefined : here;
    if (isIntegral(before) && isIntegral(after)) return undefined;
    if (!('target' in before && 'target' in after)) return here;
    if (POINTERS.includes(before.kind) !== POINTERS.includes(after.kind)) return here;
    const targets = { before: before.target(), after: after.target() };
    // A pointer to void promises nothing about its target.
    if (!resolved(targets.before) || !resolved(targets.after)) return undefined;
    return this.compare(targets, 'pointed at', depth + 1, typedefName);
  }

  private callbacks(before: FunctionType, after: FunctionType, depth: number): Mismatch | undefined {
    let mismatch = this.compare({ before: before.result(), after: after.result() }, 'passed', depth);
    if (before.lacksPrototype || after.lacksPrototype) return mismatch;
    const old = declaredParameters(before);
    const current = declaredParameters(after);
    if (old.length !== current.length || !before.isVariadic !== !after.isVariadic) return { before, after };
    for (const [index, { type }] of old.entries())
      mismatch ??= this.compare({ before: type(), after: current[index]!.type() }, 'passed', depth);
    return mismatch;
  }
}
