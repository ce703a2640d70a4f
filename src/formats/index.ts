// Registers every file format, and makes the one `Decoder` that the command line and the extension use.
//
// Each folder here decodes one format, or a container or encoding that several formats share. A format exports a
// `Format` (see `core/decode/format.ts`), and the core knows it only through the registry below. "Adding a format" in
// docs/architecture.md gives the steps.
import { compareText } from '../core/base/text';
import { compressionFaults } from '../core/decode/compression';
import { debugFaults } from '../core/model/debug-faults';
import { Decoder } from '../core/decode/decoder';
import type { Format } from '../core/decode/format';
import { FormatRegistry } from '../core/decode/registry';
import { commonFaults, type Fault } from '../core/model/diagnostic';
import { linkFaults } from '../core/model/link-faults';
import { aif } from './aif';
import { alf } from './alf';
import { aof } from './aof';
import { bitcode } from './bitcode';
import { chunkFile } from './chunk-file';
import { coff } from './coff';
import { compressions } from './compression';
import { dwarfFaults } from './dwarf/faults';
import { elf } from './elf';
import { elfToolchain } from './elf/toolchain';
import { fat } from './fat';
import { foreignFormatOf } from './foreign';
import { ltoFaults } from './gcc-lto';
import { linkerScript } from './ldscript';
import { macho } from './macho';
import { omni } from './omni';
import { relocatableModule } from './riscos-module';
import { rlib } from './rlib';
import { roomod } from './roomod';
import { slib } from './slib';
import { wasm } from './wasm';

/** The first format to recognise a file gets it, so those without a true magic come last. */
const formats: readonly Format[] = [
  slib,
  roomod,
  chunkFile(alf, aof),
  rlib,
  elf,
  macho,
  fat,
  wasm,
  bitcode,
  aif,
  relocatableModule,
  linkerScript,
  omni,
  coff,
];

export const registry = new FormatRegistry({
  formats,
  compressions,
  foreignFormatOf,
  defaultToolchain: elfToolchain,
});
export const decoder = new Decoder(registry);

/** Every fault that Libscope can report, sorted by code. */
export function catalogue(): Fault[] {
  const faults = [
    ...Object.values(commonFaults),
    ...Object.values(linkFaults),
    ...Object.values(debugFaults),
    ...Object.values(compressionFaults),
    ...Object.values(ltoFaults),
    ...Object.values(dwarfFaults),
    ...formats.flatMap((format) => format.faults),
  ];
  return faults.sort((a, b) => compareText(a.code, b.code));
}
