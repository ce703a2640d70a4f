import type { Architecture } from '../../core/model/architecture';
import { MACHINES } from './constants';
import { type ElfHeader } from './records';

export function architectureIn({ machine, wide }: ElfHeader, littleEndian: boolean): Architecture {
  return { name: MACHINES[machine] ?? `machine ${machine}`, bits: wide ? 64 : 32, littleEndian };
}
