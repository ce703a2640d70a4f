// Names what two objects differ in besides what a linker takes from them: debug information, local symbols, and the
// marks of the compiler.
import { items } from '../../base/sequence';
import type { Task } from '../../base/task';
import { areSourcesEqual } from '../../bytes/equality';
import { fullPathOf, isAbsolutePath } from '../../debug/source-path';
import type { NestedFile } from '../../decode/nested-files';
import { objectOf } from '../../model/contents';
import type { ObjectFile, Section } from '../../model/object';
import type { SourceFile } from '../../model/source-position';
import { awaitVersions, mapVersions, type Versions } from '../change';
import { fileName, inMember, type Survey } from '../survey';

const BUILD_PATHS = 'build paths in debug information';
const SAME_NAME_REMEDY = 'Give the compiler the same path to each source file in both builds.';

async function areWantedSectionsEqual(
  objects: Versions<ObjectFile>,
  isWanted: (section: Section) => boolean,
  task: Task,
): Promise<boolean> {
  const { before, after } = mapVersions(objects, ({ sections }) => [...items(sections)].filter(isWanted));
  let areEqual = before.length === after.length;
  for (let index = 0; areEqual && index < before.length; index++)
    areEqual = await areSourcesEqual(before[index]!.bytes, after[index]!.bytes, task);
  return areEqual;
}

async function firstSourceFile({ debugInfo }: ObjectFile, task: Task): Promise<SourceFile | undefined> {
  const definitions = (await (await debugInfo?.(task))?.definitions(task)) ?? [];
  return definitions.find((definition) => definition.source)?.source?.file;
}

/** Says whether the debug information of two objects has other paths. One example of that is enough for a library. */
export async function compareBuildPaths(files: Versions<NestedFile>, survey: Survey): Promise<boolean> {
  if (survey.hasIncidental(BUILD_PATHS)) return true;
  const objects = mapVersions(files, ({ library }) => objectOf(library)!);
  const sources = await awaitVersions(objects, (object) => firstSourceFile(object, survey.task));
  const { before, after } = mapVersions(sources, (source) => source && fullPathOf(source));
  if (before === after || before === undefined || after === undefined) return false;
  const example = `The source of ${fileName(files.after)} was ${before}, and is now ${after}.`;
  const isFolderAlike =
    sources.before!.compilationFolder === sources.after!.compilationFolder &&
    !isAbsolutePath(sources.after!.name);
  const remedy = isFolderAlike ? SAME_NAME_REMEDY : objects.after.toolchain.buildPathRemedy;
  survey.addIncidental({ subject: BUILD_PATHS, example, remedy });
  return true;
}

/** For two objects that a linker takes alike, names why their bytes differ. Gives false if it finds no reason. */
export async function explainEqualImages(files: Versions<NestedFile>, survey: Survey): Promise<boolean> {
  const { task } = survey;
  const objects = mapVersions(files, ({ library }) => objectOf(library)!);
  const { bookkeepingSections, buildPathRemedy: remedy } = objects.after.toolchain;
  // The comparison of their text has named the reason.
  if (objects.after.intermediateCode) return true;
  if (!(await areWantedSectionsEqual(objects, ({ kind }) => kind === 'debug', task))) {
    const hasNone = Object.values(objects).some(({ sections }) =>
      [...items(sections)].every(({ kind }) => kind !== 'debug'),
    );
    const example = `The same code${inMember(files.after)} is described with other lines, names, paths or options.`;
    // The build facts name debug information that only one side has.
    if (!hasNone && !(await compareBuildPaths(files, survey)))
      survey.addIncidental({ subject: 'debug information', example, remedy });
    return true;
  }
  // The build facts and the comparison of headers name these.
  const marks = await awaitVersions(files, async ({ library }) => {
    const compiler = (await library.buildFacts?.(task))?.find((fact) => fact?.key === 'compiler');
    return JSON.stringify([compiler?.value, library.buildTraces?.()]);
  });
  if (marks.before !== marks.after) return true;
  const localNames = mapVersions(objects, ({ symbols }) =>
    [...items(symbols)].flatMap(({ name, binding }) => (binding === 'local' ? name : [])).join('\n'),
  );
  const isBookkeeping = ({ name }: Section): boolean => bookkeepingSections?.test(name) === true;
  if (localNames.before === localNames.after && (await areWantedSectionsEqual(objects, isBookkeeping, task)))
    return false;
  const example = `Local symbols, the name of the source file or notes on the build differ${inMember(files.after)}.`;
  survey.addIncidental({ subject: 'bookkeeping in objects', example, remedy });
  return true;
}
