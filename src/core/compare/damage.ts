// Decides what damage in either version means for the verdict.
import { Malformed } from '../decode/cursor';
import type { NestedFile } from '../decode/nested-files';
import { objectOf } from '../model/contents';
import { commonFaults, isError, type Diagnostic } from '../model/diagnostic';
import type { DynamicInterface } from '../model/object';
import type { Side } from './change';
import { fileName, type Survey } from './survey';

/** In every format, these numbers are for an unsupported version and for a limit of Libscope's. */
const UNSUPPORTED = /35(09|13)$/;
const NOT_DAMAGE = [commonFaults.unknownFormat, commonFaults.unreadable, commonFaults.internal];

/** Whether Libscope cannot read a file that may well be sound. */
function isBeyondLibscope({ code }: Diagnostic): boolean {
  return UNSUPPORTED.test(code) || NOT_DAMAGE.some((fault) => fault.code === code);
}

/** Reports a file's first error, and says whether what could be read of it is still worth comparing. */
export function checkDamage(side: Side, file: NestedFile, survey: Survey): boolean {
  const error = file.library.diagnostics.find(isError);
  if (!error) return true;
  const fault = `${error.code}: ${error.message}`;
  if (side === 'after' && !isBeyondLibscope(error)) {
    survey.changes.push({
      change: 'changed',
      kind: file.path.length > 0 ? 'member' : 'file',
      name: file.path.length > 0 ? fileName(file) : file.library.title,
      breaking: true,
      message: `The new version is damaged. ${fault}`,
    });
    return file.library.contents.kind !== 'opaque';
  }
  survey.isBlind = true;
  survey.note(
    `The ${side === 'before' ? 'old' : 'new'} version of ${fileName(file)} could not be read whole. ${fault}`,
  );
  // Whatever was not read of a new version would seem to have been removed.
  return side === 'before' && file.library.contents.kind !== 'opaque';
}

/** What a shared library offers. Its tables are read only now, so they may still turn out to be damaged. */
export async function dynamicInterfaceOf(
  file: NestedFile,
  survey: Survey,
): Promise<DynamicInterface | undefined> {
  try {
    return await objectOf(file.library)?.dynamicInterface?.();
  } catch (failure) {
    if (!(failure instanceof Malformed)) throw failure;
    survey.isBlind = true;
    survey.note(`The exports of ${fileName(file)} could not be read. ${failure.message}`);
    return undefined;
  }
}
