import { compareText } from '../core/base/text';
import { Decoder } from '../core/decode/decoder';
import { compressionFaults } from '../core/decode/decompress';
import type { Format } from '../core/decode/format';
import { commonFaults, type Fault } from '../core/model/diagnostic';
import { alf } from './alf';
import { aof } from './aof';
import { bitcode } from './bitcode';
import { chunkFile } from './chunk-file';
import { compressions } from './compression';
import { elf } from './elf';
import { foreign } from './foreign';
import { omni } from './omni';
import { rlib } from './rlib';
import { roomod } from './roomod';
import { slib } from './slib';

/** The registry. The first format to recognise a file gets it, so those without a true magic come last. */
const formats: readonly Format[] = [slib, roomod, chunkFile(alf, aof), rlib, elf, bitcode, omni, foreign];

export const decoder = new Decoder({ formats, compressions });

/** Every diagnostic code, in order. */
export function catalogue(): Fault[] {
  const faults = [
    ...Object.values(commonFaults),
    ...Object.values(compressionFaults),
    ...formats.flatMap((format) => format.faults),
  ];
  return faults.sort((a, b) => compareText(a.code, b.code));
}
