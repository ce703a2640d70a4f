// Tells whether a new build of a library can take the place of an old one. Start here.
//
// - `files.ts` walks both versions, and `changed-members.ts` tells it which members it need not open.
// - `headers.ts` and `damage.ts` judge a file as a whole, and `declarations/` the interface of a module.
// - `objects/` judges compiled code by its symbols and settings, and `types/` by its debug information.
// - `definitions/` names the functions, variables and strings that differ.
// - `survey.ts` collects the findings, and `verdict.ts` sums them up in the terms of `change.ts`.
import type { Task } from '../base/task';
import { areSourcesEqual } from '../bytes/equality';
import type { CodeReader } from '../code/reader';
import { createDemangle } from '../demangle';
import type { Library } from '../model/library';
import { mapVersions, type UpdateReport, type Versions } from './change';
import { checkDamage } from './damage';
import { compareFiles } from './files';
import { compareCompression } from './headers';
import { Survey } from './survey';
import { identicalReport, reportOf } from './verdict';

export async function judgeUpdate(
  libraries: Versions<Library>,
  reader: CodeReader,
  task: Task,
): Promise<UpdateReport> {
  const { before, after } = libraries;
  const survey = new Survey(libraries, reader, await createDemangle(), task.withoutProgress());
  const files = mapVersions(libraries, (library) => ({ library, path: [] }));
  if (await areSourcesEqual(before.storedSource, after.storedSource, survey.task))
    return identicalReport(files.after, survey);
  if (!checkDamage(files, survey)) return reportOf(files.after, survey);
  const isCompressed = before.compression !== null || after.compression !== null;
  if (isCompressed && (await areSourcesEqual(before.source, after.source, survey.task)))
    compareCompression(files, survey, true);
  else await compareFiles(files, survey, task);
  return reportOf(files.after, survey);
}
