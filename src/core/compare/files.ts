// Walks two versions of a library together, and hands each part that differs to the comparison that suits it.
import type { Task } from '../base/task';
import { counted } from '../base/text';
import { areSourcesEqual } from '../bytes/equality';
import type { NestedFile } from '../decode/nested-files';
import { contentsAs, isModule, objectOf } from '../model/contents';
import { changeWord, mapVersions, SIDES, type Versions } from './change';
import { pairMembers, separateRenamed, type MemberPair, type MemberPairing } from './changed-members';
import { checkDamage } from './damage';
import { compareDeclarations } from './declarations';
import { compareCompression, compareHeaders, compareMemberOrder, compareTraces } from './headers';
import { ObjectSet } from './objects';
import { fileName, type Survey } from './survey';

/** The share of the progress that reading and pairing the members stands for. */
const PAIRING_SHARE = 0.3;

type OpenPair = Partial<Versions<NestedFile>>;

function isLibrary({ library }: NestedFile): boolean {
  return library.members.length > 0 || isModule(library.contents) || library.contents.kind === 'archive';
}

/** Without a symbol index, an archive is a collection whose users ask for a member by its name. */
function isFetchedByName({ library }: NestedFile): boolean {
  return contentsAs(library, 'archive')?.index.length === 0;
}

function objectsAmong({ before, after }: OpenPair): OpenPair {
  return mapVersions({ before, after }, (file) => (file && objectOf(file.library) ? file : undefined));
}

function memberMessage({ before, after }: OpenPair, breaks: boolean): string {
  const sizeOf = ({ library }: NestedFile): string => counted(library.storedSource.size, 'byte');
  if (!before) return `It is new, and has ${sizeOf(after!)}.`;
  if (!after) return breaks ? 'It is gone, and whatever asks for it fails.' : 'It is gone.';
  if (breaks) return `It was: ${before.library.title}. It is now: ${after.library.title}.`;
  return sizeOf(before) === sizeOf(after)
    ? `Its content differs, in the same ${sizeOf(after)}.`
    : `Its content differs. It had ${sizeOf(before)}, and now has ${sizeOf(after)}.`;
}

class FileComparison {
  private objects!: ObjectSet;

  constructor(
    private readonly files: Versions<NestedFile>,
    private readonly survey: Survey,
    private readonly progress: Task,
  ) {}

  async run(): Promise<void> {
    const { files, survey } = this;
    const firstChange = survey.changes.length;
    compareHeaders(files, survey);
    const declared = await compareDeclarations(files, survey.task);
    if (declared) {
      survey.add(declared);
      survey.reach.types++;
    }
    const libraries = mapVersions(files, ({ library }) => library);
    const pairing = await pairMembers(libraries, survey.reader.decoder, this.progress.part(0, PAIRING_SHARE));
    const { renamed, others } = await separateRenamed(libraries, pairing.changed, survey.task);
    await this.compareKept(pairing, renamed);

    this.objects = await ObjectSet.of(files, [...pairing.equal, ...renamed], survey, firstChange);
    await this.objects.add(objectsAmong(files));
    if (!declared && SIDES.some((side) => !isLibrary(files[side]) && !objectOf(files[side].library))) {
      survey.isBlind = true;
      survey.note(`Libscope reads no symbols or declarations in ${fileName(files.after)}.`);
    }
    const progress = this.progress.part(PAIRING_SHARE, 1);
    for (const [index, pair] of others.entries()) {
      progress.report(index / others.length);
      await this.compareMember(pair);
    }
    await this.objects.finish();
  }

  /** Compares what the library says of the members that both versions have. */
  private async compareKept({ equal, changed }: MemberPairing, renamed: Versions<number>[]): Promise<void> {
    const { files, survey } = this;
    const kept = equal.concat(
      changed.filter(
        (pair): pair is Versions<number> => pair.before !== undefined && pair.after !== undefined,
      ),
    );
    compareMemberOrder(kept, files.after, survey);
    await survey.task.each(kept.length, (index) => compareTraces(files, survey, kept[index]));
    for (const positions of renamed) {
      const names = mapVersions(files, ({ library }, side) => library.members.at(positions[side])!.name);
      if (
        isFetchedByName(files.before) &&
        !objectOf((await survey.open('before', files.before, positions.before)).library)
      ) {
        const message = `It is now called ${names.after}, and whatever asks for it by its old name fails.`;
        survey.changes.push({
          change: 'changed',
          kind: 'member',
          name: names.before,
          breaking: true,
          message,
        });
      } else if (isModule(files.before.library.contents)) {
        const message = `It is now called ${names.after}.`;
        survey.changes.push({
          change: 'changed',
          kind: 'member',
          name: names.before,
          breaking: false,
          message,
        });
      } else
        survey.addIncidental({
          subject: 'the names of members',
          example: `${names.before} is now called ${names.after}.`,
          remedy: 'Give the librarian the same file names in both builds.',
        });
    }
    if (SIDES.some((side) => contentsAs(files[side].library, 'archive')?.thin)) {
      survey.reach.symbols++;
      survey.note(
        'A thin archive holds only the paths of its members, so only their sizes and the index were compared.',
      );
    }
  }

  private async compareMember(positions: MemberPair): Promise<void> {
    const { survey } = this;
    const pair: OpenPair = {};
    for (const side of SIDES) {
      const position = positions[side];
      if (position !== undefined) pair[side] = await survey.open(side, this.files[side], position);
    }
    const { before, after } = pair;
    if (!checkDamage(pair, survey)) {
      this.objects.passOver(positions);
      return;
    }
    if (before && after && before.library.compression !== null) {
      const isContentEqual = await areSourcesEqual(before.library.source, after.library.source, survey.task);
      if (isContentEqual) return compareCompression({ before, after }, survey, true);
    }
    if (before && after && isLibrary(before) && isLibrary(after)) {
      await new FileComparison({ before, after }, survey, survey.task).run();
      return;
    }
    const objects = objectsAmong(pair);
    await this.objects.add(objects);
    if (objects.before && objects.after)
      compareHeaders({ before: objects.before, after: objects.after }, survey);
    else this.reportMember(pair);
  }

  /** Reports a member that was added or removed, or whose content Libscope does not understand. */
  private reportMember(pair: OpenPair): void {
    const { before, after } = pair;
    const { survey, files } = this;
    const isNeeded =
      before !== undefined &&
      (isLibrary(before) || (!after && isFetchedByName(files.before) && !objectOf(before.library)));
    survey.changes.push({
      change: changeWord(pair),
      kind: 'member',
      name: fileName((after ?? before)!),
      breaking: isNeeded,
      message: memberMessage(pair, isNeeded),
      before: before && { lines: [], path: before.path },
      after: after && { lines: [], path: after.path },
    });
    // The declarations of a module already tell what its source offers.
    if (before && after && !isModule(files.before.library.contents)) {
      survey.reach.symbols++;
      survey.noteOn(
        after,
        'Libscope reads no symbols or declarations in FILES, and so cannot tell what the change there means.',
      );
    }
  }
}

/** Compares two files that are sound, or at least readable. */
export function compareFiles(files: Versions<NestedFile>, survey: Survey, progress: Task): Promise<void> {
  return new FileComparison(files, survey, progress).run();
}
