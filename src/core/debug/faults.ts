// The faults that show when the debug information of several objects is compared, and their messages.
import { quote } from '../base/text';
import { diagnose, warning, type Diagnostic } from '../model/diagnostic';
import type { ConflictSide, TypeConflict } from './conflicts';
import { positionText } from './source-path';
import { typeSummary } from './type-text';

export const debugFaults = {
  typeConflict: warning(
    'LIB3640',
    'One type defined in two ways',
    'Two members disagree about the size or the fields of a type that they share. They link without a message, and each then misreads the data of the other. Mostly one was compiled with other macros or packing, or with an older header. Rebuild both alike, or rename one type if the two are not meant to be the same.',
  ),
};

function sideText({ entry, member }: ConflictSide): string {
  const place = entry.source ? ` (${positionText(entry.source)})` : '';
  return `${quote(member.name)}${place} has \`${typeSummary(entry)}\`.`;
}

export function conflictWarning({ name, first, second, difference, reason }: TypeConflict): Diagnostic {
  const { offset, size } = second.entry.record;
  const claim = `Two members define ${quote(name)} differently: ${difference}. It is one type, since ${reason}.`;
  return diagnose(debugFaults.typeConflict, offset, size, `${claim} ${sideText(first)} ${sideText(second)}`);
}
