// Walks the types of two builds in step, from the exports on, and keeps who uses whom.
import type { Task } from '../../base/task';
import { isRecord } from '../../debug/type-chain';
import type { Definition } from '../../model/debug-info';
import type { Versions } from '../change';
import type { Body, BuildTypes, Export } from './build-types';
import { passingChanges } from './classes';
import { bodyDifferences, type Differences } from './layouts';
import {
  comparableName,
  fileNameOf,
  isReserved,
  isTemplateInstance,
  mayDifferInCastsOnly,
  namesInArguments,
  partNamesOf,
} from './names';
import { definitionChanges } from './signatures';
import { UseComparison, type BodyUse, type Holding, type Mismatch } from './type-uses';

/** How many types of other names are compared to tell whether one was only renamed. */
const MAX_RENAMED = 1024;

interface Use {
  type: TypePair;
  holding: Holding;
}

export interface ExportPair extends Versions<Export> {
  uses: Use[];
  /** Sentences on the changes that break a caller. */
  breaking: string[];
}

/** The old and the new definition of one type. */
export interface TypePair extends Versions<Body>, Differences {
  /** The old name. An anonymous type that no typedef names has none. */
  name?: string;
  uses: Use[];
  users: Set<ExportPair | TypePair>;
  isPassed?: boolean;
}

export const isExportPair = (pair: ExportPair | TypePair): pair is ExportPair => !('users' in pair);

/** A format that records no positions of types may record no tags either, and then only its parts identify a type. */
function shareAPart({ before, after }: Versions<Body>): boolean {
  if (before.source || after.source) return false;
  const names = new Set(partNamesOf(before));
  return partNamesOf(after).some((name) => names.has(name));
}

class PairMap<T> {
  private readonly values = new Map<Body, Map<Body, T>>();

  get({ before, after }: Versions<Body>): T | undefined {
    return this.values.get(before)?.get(after);
  }

  set({ before, after }: Versions<Body>, value: T): void {
    this.values.set(before, (this.values.get(before) ?? new Map<Body, T>()).set(after, value));
  }
}

export class Reach {
  readonly exports: ExportPair[] = [];
  readonly types: TypePair[] = [];
  /** The symbols whose type one build or both do not give. They are not among `exports`. */
  readonly undescribed = new Set<string>();
  /** The names of the types that one build or both only declare. */
  readonly undefinedTypes = new Set<string>();
  /** The exports and types that have a part whose type cannot be read. */
  readonly unreadable = new Set<ExportPair | TypePair>();
  private readonly pairs = new PairMap<TypePair>();
  private readonly renamings = new PairMap<{ difference?: string }>();

  constructor(readonly builds: Versions<BuildTypes>) {}

  addExport(exports: Versions<Export>): void {
    const before = exports.before.definition;
    const after = exports.after.definition;
    if (!before || !after) return void this.undescribed.add(exports.before.symbol);
    const pair: ExportPair = { ...exports, uses: [], breaking: [] };
    pair.breaking = definitionChanges({ before, after }, this.usesOf(pair, before));
    this.exports.push(pair);
  }

  async compareTypes(task: Task): Promise<void> {
    const { types, builds } = this;
    let next = 0;
    await task.repeat(() => {
      const pair = types[next++];
      if (pair) Object.assign(pair, bodyDifferences(pair, builds, this.usesOf(pair, pair.before)));
      return pair !== undefined;
    });
    await task.each(types.length, (index) => {
      const { before, after, isPassed, breaking } = types[index]!;
      if (isPassed && isRecord(before) && isRecord(after))
        breaking.push(...passingChanges({ before, after }, builds));
    });
  }

  private usesOf(user: ExportPair | TypePair, { language }: Body | Definition): UseComparison {
    const giveUp = (): void => void this.unreadable.add(user);
    return new UseComparison({ meet: (use) => this.meet(user, use), giveUp }, language);
  }

  private meet(user: ExportPair | TypePair, use: BodyUse): Mismatch | undefined {
    const definitions = this.definitionsOf(use);
    if (!this.haveOneName(use)) {
      if (this.areKnownApart(use, definitions.length > 0)) return use;
      const detail = definitions[0] && this.differenceOfRenamed(definitions[0]);
      if (detail !== undefined) return { ...use, detail };
    }
    if (definitions.length === 0) this.meetUndefined(user, use);
    this.link(user, definitions, use);
    return undefined;
  }

  /** Clang leaves out the definition of a class that the unit does not construct, as it may for a vector of records. */
  private meetUndefined(user: ExportPair | TypePair, use: BodyUse): void {
    const { before, after } = this.namesOf(use);
    const name = before ?? after ?? '';
    // In C, a type that both builds only declare is opaque on purpose.
    const isOpaque =
      use.before.language === 'C' && use.before.size === undefined && use.after.size === undefined;
    if (!isOpaque && !isReserved(name)) this.undefinedTypes.add(name);
    for (const argument of namesInArguments(name)) {
      const [old] = this.builds.before.definitionsOf(argument);
      const current = this.builds.after
        .definitionsOf(argument)
        .find((body) => isRecord(body) === isRecord(old));
      if (old && current) this.link(user, [{ before: old, after: current }], { holding: 'pointed at' });
    }
  }

  private link(
    user: ExportPair | TypePair,
    definitions: Versions<Body>[],
    use: Pick<BodyUse, 'holding' | 'typedefName'>,
  ): void {
    for (const bodies of definitions) {
      let type = this.pairs.get(bodies);
      if (!type) {
        const name = this.namesOf(bodies).before ?? use.typedefName;
        type = { ...bodies, name, uses: [], users: new Set(), breaking: [], harmless: [] };
        this.pairs.set(bodies, type);
        this.types.push(type);
      }
      type.users.add(user);
      type.isPassed ||= use.holding === 'passed';
      user.uses.push({ type, holding: use.holding });
    }
  }

  private namesOf({ before, after }: Versions<Body>): Versions<string | undefined> {
    return { before: this.builds.before.listed(before).name, after: this.builds.after.listed(after).name };
  }

  private haveOneName(use: BodyUse): boolean {
    const { before, after } = this.namesOf(use);
    if (before !== undefined && after !== undefined && comparableName(before) === comparableName(after))
      return true;
    if (before === undefined && after === undefined && shareAPart(use)) return true;
    // Callers know a type by its typedef, whatever tag stands behind that.
    return use.typedefName !== undefined && !isTemplateInstance(before);
  }

  /** Whether the names alone show two types, as they do if both builds have both. */
  private areKnownApart(use: BodyUse, areDefined: boolean): boolean {
    const { before, after } = this.namesOf(use);
    if (before === undefined || after === undefined || mayDifferInCastsOnly(before, after)) return false;
    const oldRemains = this.builds.after.knows(before);
    const newExisted = this.builds.before.knows(after);
    return areDefined ? oldRemains && newExisted : oldRemains || newExisted || isTemplateInstance(before);
  }

  /** A type that a member only declares stands for the definitions of its name, which pair up by their files. */
  private definitionsOf(use: Versions<Body>): Versions<Body>[] {
    const names = this.namesOf(use);
    const [old, current] = (['before', 'after'] as const).map((side) =>
      use[side].size === undefined
        ? this.builds[side]
            .definitionsOf(names[side])
            .filter((body) => isRecord(body) === isRecord(use[side]))
        : [use[side]],
    ) as [Body[], Body[]];
    if (old.length === 0 || current.length === 0) return [];
    const namesakes = names.before === names.after ? this.builds.after.definitionsOf(names.after) : [];
    const pairs = old.flatMap((before) => {
      const isFromSameFile = (body: Body): boolean =>
        isRecord(body) === isRecord(before) && fileNameOf(body) === fileNameOf(before);
      const candidates = current.filter(isFromSameFile);
      const isReplaced = use.before.size !== undefined && use.after.size !== undefined;
      const after =
        candidates.find(({ size }) => size === before.size) ??
        candidates[0] ??
        (isReplaced ? namesakes.find(isFromSameFile) : undefined);
      return after ? { before, after } : [];
    });
    return pairs.length > 0 ? pairs : [{ before: old[0]!, after: current[0]! }];
  }

  /** Types of different names are one if they are laid out alike. Gives a sentence on the first difference. */
  private differenceOfRenamed(first: Versions<Body>): string | undefined {
    const known = this.renamings.get(first);
    if (known) return known.difference;
    const assumed = new PairMap<true>();
    const pending = [first];
    assumed.set(first, true);
    const meet = (use: BodyUse): Mismatch | undefined => {
      if (this.haveOneName(use)) return undefined;
      const [bodies] = this.definitionsOf(use);
      if (this.areKnownApart(use, bodies !== undefined)) return use;
      if (bodies && !assumed.get(bodies) && pending.length < MAX_RENAMED) {
        assumed.set(bodies, true);
        pending.push(bodies);
      }
      return undefined;
    };
    const uses = new UseComparison({ meet, giveUp: () => undefined }, first.before.language);
    for (const bodies of pending) {
      const [difference] = bodyDifferences(bodies, this.builds, uses).breaking;
      if (difference === undefined) continue;
      this.renamings.set(first, { difference });
      return difference;
    }
    for (const bodies of pending) this.renamings.set(bodies, {});
    return undefined;
  }
}
