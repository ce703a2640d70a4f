// Sums up what a comparison found: the verdict, its reasons, and how deep it could look.
import { counted, shorten, someOf } from '../base/text';
import { innermostFiles, type NestedFile } from '../decode/nested-files';
import { MemberWalk } from '../decode/member-walk';
import { contentsAs, isModule, objectOf } from '../model/contents';
import { isError } from '../model/diagnostic';
import type { Change, ComparisonDepth, UpdateReport, UpdateVerdict } from './change';
import type { Survey } from './survey';

/** This many objects are asked for debug information where no object differs. */
const PROBED_OBJECTS = 4;
const NAMED_CHANGES = 3;
const NAME_LENGTH = 50;
/** The order within the breaking changes, and within the others. A declaration of any other kind comes first. */
const KIND_ORDER = [
  'file',
  'build fact',
  'property',
  'type',
  'function',
  'variable',
  'string',
  'dependency',
  'member',
];
const PLURALS: Record<string, string | undefined> = { property: 'properties', dependency: 'dependencies' };

/** Lists words with commas and a last "and". */
function listed(words: string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : words.join('');
}

/** Such as "2 functions changed and 1 variable was added". */
function tally(changes: Change[]): string {
  const groups = new Map<string, { first: Change; count: number }>();
  for (const change of changes) {
    const key = `${change.change} ${change.kind}`;
    const group = groups.get(key) ?? { first: change, count: 0 };
    groups.set(key, { ...group, count: group.count + 1 });
  }
  const clauses = Array.from(groups.values(), ({ first: { change, kind }, count }) => {
    const verb = change === 'changed' ? change : `${count === 1 ? 'was' : 'were'} ${change}`;
    return `${counted(count, kind, PLURALS[kind])} ${verb}`;
  });
  return listed(clauses);
}

/** Where nothing that has symbols differs, the depth is that to which a difference could have been followed. */
async function possibleDepth({ library }: NestedFile, { reader, task }: Survey): Promise<ComparisonDepth> {
  if (isModule(library.contents)) return 'types';
  let probed = 0;
  const walk = new MemberWalk(library, reader.decoder, task);
  for await (const file of innermostFiles(library, walk, () => probed++ < PROBED_OBJECTS)) {
    if (isModule(file.library.contents)) return 'types';
    const info = await objectOf(file.library)?.debugInfo?.(task);
    if (info && (await info.definitions(task)).some(({ type }) => type)) return 'types';
  }
  return 'symbols';
}

async function depthOf(file: NestedFile, survey: Survey): Promise<ComparisonDepth> {
  const { types, symbols } = survey.reach;
  if (symbols > 0 || survey.isBlind) return 'symbols';
  return types > 0 ? 'types' : possibleDepth(file, survey);
}

function verdictOf({ changes, isBlind }: Survey, isThin: boolean): UpdateVerdict {
  if (changes.some(({ breaking }) => breaking)) return 'breaking';
  if (isBlind) return 'unknown';
  return changes.length > 0 || isThin ? 'compatible' : 'equivalent';
}

function depthSentence(depth: ComparisonDepth, verdict: UpdateVerdict, { reach }: Survey): string {
  if (depth === 'types') return 'Declarations and types were compared, but not how the code behaves.';
  const where = reach.types > 0 ? 'For a part of the library, there' : 'There';
  const lack = `${where} are no declarations or debug information on both sides`;
  return verdict === 'breaking'
    ? `${lack}, so a changed signature or layout would not be seen.`
    : `${lack}, so this means only that no symbol is missing. A changed signature or layout would not be seen.`;
}

function reasonsFor(
  { verdict, depth, changes, incidental }: Omit<UpdateReport, 'reasons'>,
  survey: Survey,
): string[] {
  if (verdict === 'equivalent')
    return [`The files differ only in ${listed(incidental.map(({ subject }) => subject))}.`];
  if (verdict === 'unknown')
    return ['No breaking change was seen, but not all of the two files could be read.'];
  const breaking = changes.filter((change) => change.breaking);
  const names = someOf(
    breaking.slice(0, NAMED_CHANGES).map(({ name }) => shorten(name, NAME_LENGTH)),
    NAMED_CHANGES,
    breaking.length,
  );
  const findings =
    verdict === 'breaking'
      ? [`What was built against the old version may no longer link or work: ${tally(breaking)} (${names}).`]
      : [`No breaking change was seen${changes.length > 0 ? `, but ${tally(changes)}` : ''}.`];
  return [...findings, depthSentence(depth, verdict, survey)];
}

function breakingFirst(changes: Change[]): Change[] {
  return changes.sort(
    (a, b) =>
      Number(b.breaking) - Number(a.breaking) || KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind),
  );
}

function isThinArchive({ library }: NestedFile): boolean {
  return contentsAs(library, 'archive')?.thin !== undefined;
}

/** `file` is the new version. */
export async function reportOf(file: NestedFile, survey: Survey): Promise<UpdateReport> {
  const verdict = verdictOf(survey, isThinArchive(file));
  if (verdict === 'equivalent' && survey.incidental.length === 0)
    survey.addIncidental({ subject: 'the way that the same contents are stored' });
  const { changes, incidental, notes } = survey;
  const report = {
    verdict,
    depth: await depthOf(file, survey),
    changes: breakingFirst(changes),
    incidental,
    notes,
  };
  return { ...report, reasons: reasonsFor(report, survey) };
}

export async function identicalReport(file: NestedFile, survey: Survey): Promise<UpdateReport> {
  const error = file.library.diagnostics.find(isError);
  if (error) survey.note(`Both have the error ${error.code}: ${error.message}`);
  if (isThinArchive(file))
    survey.note(
      'A thin archive holds only the paths of its members, and the files at those paths were not compared.',
    );
  return {
    verdict: 'identical',
    depth: await possibleDepth(file, survey),
    reasons: ['The two files have the same bytes.'],
    changes: [],
    incidental: [],
    notes: survey.notes,
  };
}
