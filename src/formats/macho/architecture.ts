import type { Architecture } from '../../core/model/architecture';
import { type MachHeader } from './header';
import { processorName } from './processors';

export function architectureIn(
  { cpu, wide, littleEndian }: MachHeader,
  system: string | undefined,
): Architecture {
  return { name: processorName(cpu), bits: wide ? 64 : 32, littleEndian, vendor: 'Apple', system };
}
