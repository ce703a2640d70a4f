// Compares the objects of two versions of one library. They are taken together, because a linker does not care which
// member defines a symbol. `exports.ts` judges the symbols, `symbol-index.ts` the archive's index, `settings.ts` how
// the objects were built, `image.ts` whether a linker would see any difference between two of them, and
// `incidental.ts` what else differs.
import type { NestedFile } from '../../decode/nested-files';
import { contentsAs, isModule, objectOf } from '../../model/contents';
import { mapVersions, SIDES, type Change, type Versions } from '../change';
import type { MemberPair } from '../changed-members';
import { DefinitionComparison } from '../definitions';
import { fileName, type Survey } from '../survey';
import { TypeComparison } from '../types';
import { ExportComparison } from './exports';
import { imageDifference } from './image';
import { compareBuildPaths, explainEqualImages } from './incidental';
import { NamedChanges } from './named-changes';
import { SettingComparison } from './settings';
import { compareIndexes } from './symbol-index';

export class ObjectSet {
  private readonly definitions: DefinitionComparison;
  private readonly settings: SettingComparison;
  private readonly types = new TypeComparison();
  /** What differs in each pair of objects, to be reported unless a function or variable there explains it. */
  private readonly imageChanges: Change[] = [];
  private readonly unreadMembers: Versions<Set<number | undefined>> = { before: new Set(), after: new Set() };
  private buildPathRemedy?: string;

  private constructor(
    private readonly files: Versions<NestedFile>,
    private readonly equalMembers: Versions<number>[],
    private readonly survey: Survey,
    /** A module has none, since its declarations say what it offers. */
    private readonly exports: ExportComparison | undefined,
    /** The changes of the survey from this position on are those of this library. */
    private readonly firstChange: number,
  ) {
    this.definitions = new DefinitionComparison(files, survey);
    this.settings = new SettingComparison(survey);
  }

  static async of(
    files: Versions<NestedFile>,
    equalMembers: Versions<number>[],
    survey: Survey,
    firstChange: number,
  ): Promise<ObjectSet> {
    const exports = isModule(files.before.library.contents)
      ? undefined
      : await ExportComparison.of(files, survey);
    return new ObjectSet(files, equalMembers, survey, exports, firstChange);
  }

  /** Takes an object that differs, was added or was removed. */
  async add(pair: Partial<Versions<NestedFile>>): Promise<void> {
    const { survey } = this;
    for (const side of SIDES) {
      const file = pair[side];
      if (!file) continue;
      await this.settings.add(side, file);
      const exported = (await this.exports?.add(side, file)) ?? [];
      if (exported.length === 0 && !this.exports) continue;
      const hasTypes = await this.types.add(side, file, exported, survey.task);
      // An object that was only added cannot change what was there.
      if (exported.length > 0 && (side === 'before' || pair.before))
        survey.reach[hasTypes ? 'types' : 'symbols']++;
    }
    const { before, after } = pair;
    if (before && after) {
      this.settings.addPair({ before, after });
      const difference = await imageDifference({ before, after }, survey);
      if (difference !== undefined) await compareBuildPaths({ before, after }, survey);
      else if (await explainEqualImages({ before, after }, survey)) return;
      const message = difference ?? 'Its headers differ in something that Libscope does not judge.';
      this.buildPathRemedy = objectOf(after.library)!.toolchain.buildPathRemedy;
      const versions = mapVersions({ before, after }, ({ path }) => ({ lines: [], path }));
      const kind = after.path.length > 0 ? 'member' : 'file';
      const name = after.path.length > 0 ? fileName(after) : after.library.title;
      this.imageChanges.push({ change: 'changed', kind, name, breaking: false, message, ...versions });
    }
    await this.definitions.add(pair);
  }

  /** Takes members that could not be read, so that their symbols are not held to be missing. */
  passOver(positions: MemberPair): void {
    for (const side of SIDES) this.unreadMembers[side].add(positions[side]);
  }

  async finish(): Promise<void> {
    const { survey, files, exports } = this;
    const unchangedObjects = (): AsyncIterable<NestedFile> => this.unchangedObjects();
    await this.settings.finish(unchangedObjects);
    const named = new NamedChanges();
    for (const change of survey.changes.splice(this.firstChange)) named.add(change);
    if (exports) {
      for (const change of await exports.changes(unchangedObjects)) named.add(change);
      for (const change of await compareIndexes(
        files,
        exports,
        this.equalMembers,
        this.unreadMembers,
        survey,
      ))
        named.add(change);
    }
    const typed = await this.types.finish(unchangedObjects, survey.task);
    for (const change of typed.changes) {
      if (change.kind === 'type') named.add(change);
      // The new type of a variable explains its new size.
      else if (change.kind === 'variable' && change.breaking) named.supersede(change);
      else named.merge(change);
    }
    const { changes, globalChanges, explainedFiles } = await this.definitions.finish();
    for (const change of globalChanges) named.merge(change);
    const isMetadataOnly = explainedFiles.size === 0;
    for (const { before, after } of named.all.filter(({ kind }) => kind !== 'member'))
      for (const version of [before, after]) if (version) explainedFiles.add(fileName(version));
    const unexplained = this.imageChanges.filter(({ after }) => !explainedFiles.has(fileName(after!)));
    survey.add({ changes: [...named.all, ...changes, ...unexplained], notes: typed.notes });
    this.noteCompilerTie(isMetadataOnly);
  }

  /** `isMetadataOnly` is set if no function or variable differs. */
  private noteCompilerTie(isMetadataOnly: boolean): void {
    const { survey } = this;
    const tie = contentsAs(this.files.after.library, 'archive')?.compilerTie;
    if (!tie || survey.changes.length === this.firstChange) return;
    survey.note(
      `Only ${tie.compiler} reads this library's metadata, so generic and inline functions, constants and traits were not compared. Libraries that were compiled against the old version must be compiled again.`,
    );
    if (isMetadataOnly && this.buildPathRemedy)
      survey.note(
        `If the source is the same, the metadata may differ only by the folder of the build. ${this.buildPathRemedy}`,
      );
  }

  private async *unchangedObjects(): AsyncGenerator<NestedFile> {
    for (const { after } of this.equalMembers) {
      const file = await this.survey.open('after', this.files.after, after);
      if (objectOf(file.library)) yield file;
    }
  }
}
