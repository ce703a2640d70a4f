// Decides what damage in either version means for the verdict.
import type { NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import { commonFaults, isError, type Diagnostic } from '../model/diagnostic';
import type { DynamicInterface } from '../model/object';
import { changeWord, type Versions } from './change';
import { fileName, type Survey } from './survey';

/** In every format, these numbers are for an unsupported version and for a limit of Libscope's. */
const UNSUPPORTED = /35(09|13)$/;
const NOT_DAMAGE = [commonFaults.unknownFormat, commonFaults.unreadable, commonFaults.internal];

/** Whether Libscope cannot read a file that may well be sound. */
function isBeyondLibscope({ code }: Diagnostic): boolean {
  return UNSUPPORTED.test(code) || NOT_DAMAGE.some((fault) => fault.code === code);
}

function firstError(file: NestedFile | undefined): Diagnostic | undefined {
  return file?.library.diagnostics.find(isError);
}

/** The members or declarations of a damaged library may be sound, but a damaged object may have any symbol. */
function hasSoundParts({ library }: NestedFile): boolean {
  return library.contents.kind !== 'opaque' && library.contents.kind !== 'object';
}

/** Reports the first error of each version, and says whether what could be read of them is worth comparing. */
export function checkDamage({ before, after }: Partial<Versions<NestedFile>>, survey: Survey): boolean {
  const oldError = firstError(before);
  const newError = firstError(after);
  function noteUnread(version: string, file: NestedFile, { code, message }: Diagnostic): void {
    survey.isBlind = true;
    survey.note(`The ${version} version of ${fileName(file)} could not be read whole. ${code}: ${message}`);
  }
  if (oldError) noteUnread('old', before!, oldError);
  if (!newError) return !oldError || hasSoundParts(before!);
  if (oldError || isBeyondLibscope(newError)) {
    noteUnread('new', after!, newError);
    // Whatever was not read of the new version would seem to have been removed.
    return false;
  }
  const { path, library } = after!;
  survey.changes.push({
    change: changeWord({ before, after }),
    kind: path.length > 0 ? 'member' : 'file',
    name: path.length > 0 ? fileName(after!) : library.title,
    breaking: true,
    message: `The new version is damaged. ${newError.code}: ${newError.message}`,
    before: before && { lines: [], path: before.path },
    after: { lines: [], path },
  });
  return hasSoundParts(after!);
}

/** What a shared library offers. Its tables are read only now, so they may still turn out to be damaged. */
export async function dynamicInterfaceOf(
  file: NestedFile,
  survey: Survey,
): Promise<DynamicInterface | undefined> {
  const dynamic = await objectOf(file.library)?.dynamicInterface?.();
  if (dynamic?.damage === undefined) return dynamic;
  survey.isBlind = true;
  survey.note(`The exports of ${fileName(file)} could not be read. ${dynamic.damage}`);
  return undefined;
}
