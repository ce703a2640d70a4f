// Compares what two files say of themselves and of their members: format, properties, order, and the traces of a build.
import { contentsAs, isModule, objectOf } from '../model/contents';
import type { NestedFile } from '../decode/nested-files';
import type { LibraryProperty } from '../model/library';
import { changeWord, mapVersions, SIDES, type Change, type Versions } from './change';
import { fileName, inMember, type Survey } from './survey';

const COMPRESSION_REMEDY = 'Compress both with one tool and level, and give gzip the option -n.';
const ORDER_REMEDY = 'Give the librarian its members in sorted order, and make the library afresh each time.';

function propertyChange(
  files: Versions<NestedFile>,
  name: string,
  values: Partial<Versions<string>>,
  breaks?: string,
): Change {
  const { before = 'not stated', after = 'not stated' } = values;
  const versionOf = (side: keyof typeof values): Change['before'] =>
    values[side] === undefined ? undefined : { lines: [`${name}: ${values[side]}`], path: files[side].path };
  return {
    change: changeWord(values),
    kind: 'property',
    name,
    breaking: breaks !== undefined,
    message: [
      `It was ${before}${inMember(files.before)}, and is now ${after}.`,
      ...(breaks ? [breaks] : []),
    ].join(' '),
    before: versionOf('before'),
    after: versionOf('after'),
  };
}

function compareFormats(files: Versions<NestedFile>, survey: Survey): void {
  const { before, after } = mapVersions(files, ({ library }) => library);
  const ties = mapVersions(files, ({ library }) => contentsAs(library, 'archive')?.compilerTie);
  if (before.format !== after.format) {
    // A linker takes an object as it takes an archive, but a compiler reads only its own kind of library.
    const isForCompiler = isModule(before.contents) || isModule(after.contents) || ties.before !== undefined;
    const breaks = isForCompiler ? 'What reads the old format cannot read the new one.' : undefined;
    survey.changes.push(
      propertyChange(files, 'Format', { before: before.title, after: after.title }, breaks),
    );
  } else if (ties.before && ties.after && ties.before.compiler !== ties.after.compiler) {
    const compilers = { before: ties.before.compiler, after: ties.after.compiler };
    survey.changes.push(propertyChange(files, 'Compiler', compilers, ties.after.consequence));
  }
}

/** Says which platforms a list has lost, if any. A library without a list makes no claim. */
function lostPlatforms({ before, after }: Partial<Versions<LibraryProperty>>): string | undefined {
  if (!before?.listsPlatforms || !after) return undefined;
  const platformsOf = ({ value }: LibraryProperty): string[] =>
    String(value)
      .split(',')
      .map((platform) => platform.trim())
      .filter(Boolean);
  const lost = platformsOf(before).filter((platform) => !platformsOf(after).includes(platform));
  return lost.length > 0 ? `The library is no longer for ${lost.join(', ')}.` : undefined;
}

/** Those of an object only restate its contents, and those of a module are judged with its declarations. */
function compareProperties(files: Versions<NestedFile>, survey: Survey): void {
  const libraries = SIDES.map((side) => files[side].library);
  if (libraries.some((library) => objectOf(library) ?? isModule(library.contents))) return;
  if (libraries[0]!.format !== libraries[1]!.format) return;
  for (const key of new Set(libraries.flatMap(({ properties }) => properties.map(({ key }) => key)))) {
    const properties = mapVersions(files, ({ library }) =>
      library.properties.find((found) => found.key === key),
    );
    const { label, incidental } = (properties.before ?? properties.after)!;
    if (incidental || properties.before?.value === properties.after?.value) continue;
    const values = mapVersions(properties, (property) => property && String(property.value));
    survey.changes.push(propertyChange(files, label, values, lostPlatforms(properties)));
  }
}

/** Compares the traces in the headers of two members or, without `positions`, in those of the files themselves. */
export function compareTraces(
  files: Versions<NestedFile>,
  survey: Survey,
  positions?: Versions<number>,
): void {
  const traces = mapVersions(files, ({ library }, side) => library.buildTraces?.(positions?.[side]) ?? []);
  const all = [...traces.before, ...traces.after];
  for (const { subject, remedy, affectsUse } of new Map(
    all.map((trace) => [trace.subject, trace]),
  ).values()) {
    const values = mapVersions(traces, (list) =>
      list.flatMap((trace) => (trace.subject === subject ? trace.value : [])),
    );
    const longer = values.before.length > values.after.length ? values.before : values.after;
    const first = longer.findIndex((_, index) => values.before[index] !== values.after[index]);
    if (first < 0) continue;
    const { before, after } = mapVersions(values, (list) => list[first] ?? 'not stated');
    const member = positions && files.after.library.members.at(positions.after)!.name;
    const owner = member ?? fileName(files.after);
    if (affectsUse) {
      const message = `Its ${subject} was ${before}, and is now ${after}.`;
      survey.changes.push({ change: 'changed', kind: 'member', name: owner, breaking: false, message });
    } else
      survey.addIncidental({
        subject,
        example: `For ${owner}, the old version has ${before} and the new one ${after}.`,
        remedy,
      });
  }
}

/** `pairs` has the members that both versions have. */
export function compareMemberOrder(pairs: Versions<number>[], { library }: NestedFile, survey: Survey): void {
  const inNewOrder = [...pairs].sort((a, b) => a.after - b.after);
  const moved = inNewOrder.findIndex(
    ({ before }, index) => index > 0 && before < inNewOrder[index - 1]!.before,
  );
  if (moved < 0) return;
  const nameAt = (index: number): string => library.members.at(inNewOrder[index]!.after)!.name;
  const example = `${nameAt(moved)} now comes after ${nameAt(moved - 1)}.`;
  survey.addIncidental({ subject: 'the order of members', example, remedy: ORDER_REMEDY });
}

export function compareCompression(
  files: Versions<NestedFile>,
  survey: Survey,
  isContentEqual: boolean,
): void {
  const { before, after } = mapVersions(files, ({ library }) => library.compression ?? 'none');
  if (before === after && !isContentEqual) return;
  const example =
    before === after
      ? `Both are ${before} streams of the same content.`
      : `It was ${before}${inMember(files.before)}, and is now ${after}.`;
  survey.addIncidental({ subject: 'compression', example, remedy: COMPRESSION_REMEDY });
}

export function compareHeaders(files: Versions<NestedFile>, survey: Survey): void {
  compareFormats(files, survey);
  compareProperties(files, survey);
  compareTraces(files, survey);
  compareCompression(files, survey, false);
}
