// Words the warning for a type that two members define differently.
import { quote } from '../base/text';
import { debugFaults } from '../model/debug-faults';
import { diagnose, type Diagnostic } from '../model/diagnostic';
import type { ConflictSide, TypeConflict } from './conflicts';
import { positionText } from './source-path';
import { typeSummary } from './type-text';

function sideText({ entry, member }: ConflictSide): string {
  const place = entry.source ? ` (${positionText(entry.source)})` : '';
  return `${quote(member.name)}${place} has \`${typeSummary(entry)}\`.`;
}

export function conflictWarning({ name, first, second, difference, reason }: TypeConflict): Diagnostic {
  const { offset, size } = second.entry.record;
  const claim = `Two members define ${quote(name)} differently: ${difference}. It is one type, since ${reason}.`;
  return diagnose(debugFaults.typeConflict, offset, size, `${claim} ${sideText(first)} ${sideText(second)}`);
}
