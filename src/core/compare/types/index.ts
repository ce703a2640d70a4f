// Compares the signatures of two builds' exports, and the types that those reach, from their debug information.
//
// - `build-types.ts` keeps the exports and types of one build, which `detached-types.ts` copies out of its objects.
// - `reach.ts` walks both builds in step. `signatures.ts`, `type-uses.ts`, `layouts.ts`, `alignment.ts` and
//   `classes.ts` say how one export or type changed, and `names.ts` evens out the habits of compilers.
// - `privacy.ts` decides which types callers never see.
// - `changes.ts` words the changes, and `omissions.ts` what could not be compared.
import { items } from '../../base/sequence';
import type { Task } from '../../base/task';
import { TextAllowance } from '../../debug/text-allowance';
import { pathName, type NestedFile } from '../../decode/nested-files';
import { createDemangleFor } from '../../demangle';
import { architectureText } from '../../model/architecture';
import { objectOf } from '../../model/contents';
import { isDefined, isGlobal, type ObjectSymbol } from '../../model/object';
import { SIDES, type Change, type Findings, type Side, type Versions } from '../change';
import { BuildTypes, type Export } from './build-types';
import { ChangeWriter, hasDifferences } from './changes';
import { Omissions } from './omissions';
import { Reach } from './reach';

/** How many bytes of unchanged objects are searched for more on a changed type. */
const MAX_UNCHANGED_BYTES = 64 * 2 ** 20;

/** Of several definitions of one symbol, those in members of one name belong together. */
function* exportPairs({ before, after }: Versions<BuildTypes>): Generator<Versions<Export>> {
  for (const [symbol, old] of before.exports) {
    const current = after.exports.get(symbol);
    if (!current) continue;
    const byMember = new Map(current.map((each) => [pathName(each), each]));
    const pairs = old.flatMap((before) => {
      const after = byMember.get(pathName(before));
      return after ? { before, after } : [];
    });
    yield* pairs.length > 0 ? pairs : [{ before: old[0]!, after: current[0]! }];
  }
}

export class TypeComparison {
  /** By architecture, since a universal library has a version of each type for each. */
  private readonly builds: Versions<Map<string, BuildTypes>> = { before: new Map(), after: new Map() };
  private readonly omissions = new Omissions();
  private readonly allowance = new TextAllowance();

  /** Takes an object that differs. Gives true if its debug information has types. */
  async add(side: Side, file: NestedFile, exported: readonly ObjectSymbol[], task: Task): Promise<boolean> {
    const object = objectOf(file.library);
    if (!object) return false;
    task = task.withoutProgress();
    const target = architectureText(object.architecture);
    const build = this.builds[side].get(target) ?? new BuildTypes();
    this.builds[side].set(target, build);
    const info = await object.debugInfo?.(task);
    const more = (await info?.types(task)) ?? [];
    const describesExports = await build.add({ path: file.path, info, more }, exported, task);
    if (!info) return false;
    const hasTypes =
      describesExports ||
      more.length > 0 ||
      (await info.definitions(task)).some(({ type }) => type !== undefined);
    this.allowance.grant(file.library.source.size);
    this.omissions.addObject(side, file, info, hasTypes);
    return hasTypes;
  }

  /** `unchangedObjects` is called only if a type changed, since they may show it to be private, or reach it too. */
  async finish(unchangedObjects: () => AsyncIterable<NestedFile>, task: Task): Promise<Findings> {
    task = task.withoutProgress();
    let reaches = await this.walk(task);
    const hasChangedType = reaches.some(({ types }) => types.some(hasDifferences));
    // What unchanged objects fail to describe did not change, so it is no omission.
    for (const reach of reaches) this.omissions.addReach(reach);
    if (hasChangedType && (await this.addUnchanged(unchangedObjects(), task)))
      reaches = await this.walk(task);
    const symbols = reaches.flatMap(({ builds }) => [...builds.before.exports.keys()]);
    const demangle = await createDemangleFor(symbols);
    const changes: Change[][] = [];
    for (const reach of reaches)
      changes.push(await new ChangeWriter(reach, demangle, this.allowance).changes(task));
    return { changes: changes.flat(), notes: this.omissions.sentences(demangle, this.allowance) };
  }

  private pairedBuilds(): Versions<BuildTypes>[] {
    return [...this.builds.before].flatMap(([target, before]) => {
      const after = this.builds.after.get(target);
      return after ? { before, after } : [];
    });
  }

  private async walk(task: Task): Promise<Reach[]> {
    const reaches = this.pairedBuilds().map((builds) => new Reach(builds));
    for (const reach of reaches) {
      for (const pair of exportPairs(reach.builds)) {
        if (task.due) await task.pause();
        reach.addExport(pair);
      }
      await reach.compareTypes(task);
    }
    return reaches;
  }

  /** Gives true if any of them has debug information. */
  private async addUnchanged(files: AsyncIterable<NestedFile>, task: Task): Promise<boolean> {
    let bytes = 0;
    for await (const { library, path } of files) {
      if (task.due) await task.pause();
      const object = objectOf(library);
      const info = await object?.debugInfo?.(task);
      if (!object || !info) continue;
      if (bytes > MAX_UNCHANGED_BYTES) {
        this.omissions.searchedBytes = MAX_UNCHANGED_BYTES;
        break;
      }
      bytes += library.source.size;
      const exported = [...items(object.symbols)].filter(
        (symbol) => isDefined(symbol) && isGlobal(symbol) && !symbol.comdat && symbol.visibility !== 'hidden',
      );
      for (const side of SIDES)
        await this.builds[side]
          .get(architectureText(object.architecture))
          ?.add({ path, info, more: [] }, exported, task);
    }
    return bytes > 0;
  }
}
