import { hex, utcTime } from '../../core/base/text';
import { Cursor } from '../../core/decode/cursor';
import { consecutiveNames, type Names } from '../../core/decode/explain';
import type { Architecture } from '../../core/model/architecture';
import type { Relocation } from '../../core/model/object';

const X86 = 0x14c;
export const ARM64EC = 0xa641;
const ARM64X = 0xa64e;

interface Machine {
  name: string;
  bits: 32 | 64;
  relocations?: { prefix: string; names: Names };
}

const ARM_RELOCATIONS = {
  prefix: 'ARM',
  names: consecutiveNames({
    0: 'ABSOLUTE ADDR32 ADDR32NB BRANCH24 BRANCH11 TOKEN',
    8: 'BLX24 BLX11 REL32',
    14: 'SECTION SECREL MOV32A MOV32T BRANCH20T',
    20: 'BRANCH24T BLX23T PAIR',
  }),
};
const ARM64_RELOCATIONS = {
  prefix: 'ARM64',
  names: consecutiveNames({
    0: `ABSOLUTE ADDR32 ADDR32NB BRANCH26 PAGEBASE_REL21 REL21 PAGEOFFSET_12A PAGEOFFSET_12L SECREL SECREL_LOW12A
      SECREL_HIGH12A SECREL_LOW12L TOKEN SECTION ADDR64 BRANCH19 BRANCH14 REL32`,
  }),
};

const MACHINES: Record<number, Machine> = {
  [X86]: {
    name: 'x86',
    bits: 32,
    relocations: {
      prefix: 'I386',
      names: consecutiveNames({
        0: 'ABSOLUTE DIR16 REL16',
        6: 'DIR32 DIR32NB',
        9: 'SEG12 SECTION SECREL TOKEN SECREL7',
        20: 'REL32',
      }),
    },
  },
  0x8664: {
    name: 'x86-64',
    bits: 64,
    relocations: {
      prefix: 'AMD64',
      names: consecutiveNames({
        0: `ABSOLUTE ADDR64 ADDR32 ADDR32NB REL32 REL32_1 REL32_2 REL32_3 REL32_4 REL32_5 SECTION SECREL SECREL7
          TOKEN SREL32 PAIR SSPAN32`,
      }),
    },
  },
  0x1c0: { name: 'ARM', bits: 32, relocations: ARM_RELOCATIONS },
  0x1c2: { name: 'ARM', bits: 32, relocations: ARM_RELOCATIONS },
  0x1c4: { name: 'ARM', bits: 32, relocations: ARM_RELOCATIONS },
  0xaa64: { name: 'AArch64', bits: 64, relocations: ARM64_RELOCATIONS },
  [ARM64EC]: { name: 'ARM64EC', bits: 64, relocations: ARM64_RELOCATIONS },
  [ARM64X]: { name: 'ARM64X', bits: 64, relocations: ARM64_RELOCATIONS },
  0x166: { name: 'MIPS', bits: 32 },
  0x1f0: { name: 'PowerPC', bits: 32 },
  0x200: { name: 'IA-64', bits: 64 },
  0x5064: { name: 'RISC-V', bits: 64 },
};

export function isKnownMachine(machine: number): boolean {
  return machine in MACHINES;
}

/** Machine 0 is that of an object without code, which suits every processor. */
export function coffArchitecture(machine: number): Architecture {
  const { name, bits } = MACHINES[machine] ?? {
    name: machine === 0 ? 'any' : `machine ${hex(machine)}`,
    bits: 32,
  };
  // Emulation-compatible code runs in one process with x86-64 code, and its libraries hold native objects too.
  const linksWith = machine === ARM64EC || machine === ARM64X ? ['x86-64', 'AArch64', 'ARM64EC'] : undefined;
  return { name, bits, littleEndian: true, vendor: 'Windows', linksWith };
}

export function readMachine(c: Cursor): number {
  return c.u16('Machine', 'The processor that the code is for.', (value) => ({
    value: hex(value),
    meaning: coffArchitecture(value).name,
  }));
}

export function readTimeStamp(c: Cursor): void {
  c.u32(
    'Time stamp',
    'When the file was built, in seconds since 1970. A reproducible build puts 0 or a hash here.',
    (seconds) => ({
      meaning: seconds === 0 ? 'not set' : utcTime(1000 * seconds),
    }),
  );
}

const PATCHED_SIZES: [RegExp, number][] = [
  [/^(ABSOLUTE|PAIR)$/, 0],
  [/^SECREL7$/, 1],
  [/^(SECTION|DIR16|REL16)$/, 2],
  [/^(ADDR64|MOV32.)$/, 8],
];

/** Its name, and how many bytes it patches. Of an unknown type, only the first is certain. */
export function coffRelocationType(machine: number, code: number): Pick<Relocation, 'type' | 'size'> {
  const known = MACHINES[machine]?.relocations;
  const name = known?.names[code];
  if (name === undefined) return { type: `type ${code}`, size: 1 };
  return {
    type: `IMAGE_REL_${known!.prefix}_${name}`,
    size: PATCHED_SIZES.find(([pattern]) => pattern.test(name))?.[1] ?? 4,
  };
}

/** On x86 a C name has an underscore before it, or by its calling convention "@N" after it and perhaps "@" before. */
export function coffSourceName(machine: number, name: string): string | undefined {
  return machine === X86 ? /^[_@]([^@]+)(@\d+)?$/.exec(name)?.[1] : undefined;
}
