// The processors that COFF knows, and the `Machine` and `TimeDateStamp` fields that all its headers have.
import { hex, utcTime } from '../../core/base/text';
import type { Cursor } from '../../core/decode/cursor';
import type { Architecture } from '../../core/model/architecture';
import { TIME_STAMPS, type BuildTrace } from '../../core/model/build-trace';
import { PROCESSORS, unknownProcessor } from '../../core/model/processor';
import { WINDOWS_PLATFORM } from './toolchain';

/** Marks an object without code, which suits every processor. */
export const IMAGE_FILE_MACHINE_UNKNOWN = 0;
const IMAGE_FILE_MACHINE_I386 = 0x14c;
export const IMAGE_FILE_MACHINE_ARM64EC = 0xa641;
const IMAGE_FILE_MACHINE_ARM64X = 0xa64e;

const MACHINES: Record<number, Pick<Architecture, 'processor' | 'bits'>> = {
  [IMAGE_FILE_MACHINE_I386]: { processor: PROCESSORS.x86, bits: 32 },
  0x8664: { processor: PROCESSORS.x86_64, bits: 64 }, // IMAGE_FILE_MACHINE_AMD64
  0x1c0: { processor: PROCESSORS.arm, bits: 32 }, // IMAGE_FILE_MACHINE_ARM
  0x1c2: { processor: PROCESSORS.arm, bits: 32 }, // IMAGE_FILE_MACHINE_THUMB
  0x1c4: { processor: PROCESSORS.arm, bits: 32 }, // IMAGE_FILE_MACHINE_ARMNT
  0xaa64: { processor: PROCESSORS.aarch64, bits: 64 }, // IMAGE_FILE_MACHINE_ARM64
  [IMAGE_FILE_MACHINE_ARM64EC]: { processor: PROCESSORS.arm64ec, bits: 64 },
  [IMAGE_FILE_MACHINE_ARM64X]: { processor: PROCESSORS.arm64x, bits: 64 },
  0x166: { processor: PROCESSORS.mips, bits: 32 }, // IMAGE_FILE_MACHINE_R4000
  0x1f0: { processor: PROCESSORS.powerPc, bits: 32 }, // IMAGE_FILE_MACHINE_POWERPC
  0x200: { processor: PROCESSORS.ia64, bits: 64 }, // IMAGE_FILE_MACHINE_IA64
  0x5064: { processor: PROCESSORS.riscV, bits: 64 }, // IMAGE_FILE_MACHINE_RISCV64
};

export function isKnownMachine(machine: number): boolean {
  return machine in MACHINES;
}

export function coffArchitecture(machine: number): Architecture {
  const { processor, bits } = MACHINES[machine] ?? {
    processor:
      machine === IMAGE_FILE_MACHINE_UNKNOWN ? PROCESSORS.any : unknownProcessor(`machine ${hex(machine)}`),
    bits: 32,
  };
  return { processor, bits, littleEndian: true, ...WINDOWS_PLATFORM };
}

export function readMachine(cursor: Cursor): number {
  return cursor.u16('Machine', 'The processor that the code is for.', (value) => ({
    value: hex(value),
    meaning: coffArchitecture(value).processor.name,
  }));
}

function timeStampText(seconds: number): string {
  return seconds === 0 ? 'not set' : utcTime(1000 * seconds);
}

export function timeStampTrace(seconds: number): BuildTrace {
  const remedy = 'Compile with /Brepro or, with clang, -mno-incremental-linker-compatible.';
  return { subject: `${TIME_STAMPS} in objects`, value: timeStampText(seconds), remedy };
}

export function readTimeStamp(cursor: Cursor): number {
  return cursor.u32(
    'Time stamp',
    'When the file was built, in seconds since 1970. A reproducible build puts 0 or a hash here.',
    (seconds) => ({ meaning: timeStampText(seconds) }),
  );
}

/**
 * The C name behind a symbol. Only x86 decorates names: "_name" for __cdecl, "_name@N" for __stdcall and "@name@N"
 * for __fastcall.
 */
export function coffSourceName(machine: number, name: string): string | undefined {
  return machine === IMAGE_FILE_MACHINE_I386 ? /^[_@]([^@]+)(@\d+)?$/.exec(name)?.[1] : undefined;
}
