// Which relocations each linker refuses in an image that can be loaded at any address. The linkers agree on the usual
// cases and differ on the rest. `npm run compare:link` holds every combination against them.
import type { RelocationSituation, RelocationVerdict } from '../../core/link/plan';
import { PROCESSORS } from '../../core/model/processor';
import type { GnuLinkerName } from './linker';
import type { GnuSettings } from './settings';

type Outcome = RelocationVerdict['outcome'] | 'fine';

interface Case extends RelocationSituation {
  linker: GnuLinkerName;
  isShared: boolean;
}

function ofFixedAddress({ linker, target, isShared, processor }: Case): Outcome {
  const isX86 = processor === PROCESSORS.x86_64;
  if (target === 'constant') {
    if (linker === 'lld') return 'fine';
    return linker === 'GNU ld' && isX86 ? 'fails' : 'cannot tell';
  }
  if (linker === 'mold' && !isX86) return 'cannot tell';
  return isShared || target === 'local' || linker === 'GNU ld' ? 'fails' : 'cannot tell';
}

/** GNU ld for x86-64 leaves a distance in writable data to the loader. For other processors it knows no one rule. */
function ofDistanceInGnuLd({ target, isShared, isWritable, processor }: Case): Outcome {
  if (processor === PROCESSORS.x86_64)
    return isWritable || (!isShared && target === 'shared data') ? 'fine' : 'fails';
  if (processor === PROCESSORS.riscV) return 'cannot tell';
  if (target.startsWith('shared')) return 'fails';
  return processor === PROCESSORS.aarch64 && !isWritable ? 'fails' : 'cannot tell';
}

function ofDistance(situation: Case): Outcome {
  const { linker, target, isShared, isFunction } = situation;
  if (target === 'local') return 'fine';
  if (target === 'constant') return linker === 'lld' ? 'fails' : 'cannot tell';
  if (linker === 'GNU ld') return ofDistanceInGnuLd(situation);
  if (linker === 'mold' && situation.processor !== PROCESSORS.x86_64) return 'cannot tell';
  if (isShared) return linker === 'mold' && isFunction ? 'fine' : 'fails';
  // In a program, a copy of the variable or an entry of the PLT stands in for a shared library's symbol.
  if (target === 'shared data') return 'fine';
  if (target === 'shared function') return linker === 'gold' ? 'fails' : 'fine';
  return linker === 'gold' ? 'fine' : 'fails';
}

function ofAddressForLoader({ linker, target, isShared, isWritable, isPcRelative }: Case): Outcome {
  if (isWritable || target === (isPcRelative ? 'local' : 'constant')) return 'fine';
  if (isPcRelative && (linker === 'mold' || target === 'constant' || (!isShared && target === 'shared data')))
    return 'cannot tell';
  if (isShared || target === 'local' || (linker === 'GNU ld' && target !== 'missing weak'))
    return 'text relocation';
  return linker === 'lld' && target !== 'shared data' ? 'cannot tell' : 'fine';
}

function ofThreadLocalOffset({ linker, isShared, processor }: Case): Outcome {
  if (!isShared) return 'fine';
  if (linker === 'lld' || linker === 'mold') return 'fails';
  if (processor === PROCESSORS.x86) return 'text relocation';
  return processor === PROCESSORS.aarch64 ? 'cannot tell' : 'fails';
}

const JUDGES: Record<RelocationSituation['demand'], (situation: Case) => Outcome> = {
  'fixed address': ofFixedAddress,
  'local target': ofDistance,
  loader: ofAddressForLoader,
  'main program': ofThreadLocalOffset,
  unknown: () => 'cannot tell',
};

export function relocationJudge(
  settings: GnuSettings,
): (situation: RelocationSituation) => RelocationVerdict | undefined {
  const linker = settings.linker.name;
  const isShared = settings.output === 'shared library';
  const textRule = settings.lastOf('z text', 'z notext', 'z textoff');
  const refusesTextRelocations = textRule === undefined ? linker === 'lld' : textRule === 'z text';
  const remedy = isShared
    ? 'Compile it with -fPIC.'
    : 'Compile it with -fPIE or -fPIC, or link the program with -no-pie.';
  return (situation) => {
    let outcome = JUDGES[situation.demand]({ ...situation, linker, isShared });
    if (outcome === 'text relocation' && refusesTextRelocations) outcome = 'fails';
    // With -z notext, the user has asked for them.
    const isFine = outcome === 'fine' || (outcome === 'text relocation' && textRule !== undefined);
    return isFine
      ? undefined
      : { outcome: outcome as RelocationVerdict['outcome'], image: `a ${settings.output}`, remedy };
  };
}
