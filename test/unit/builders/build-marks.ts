// Builds objects that show how they were compiled.
import { bytes, integers, type Piece } from './bytes';
import { CODE, coffOf } from './coff';
import { elf, SHT_PROGBITS } from './elf';

const { u16, u32 } = integers();

const EM_ARM = 40;
const R_ARM_CALL = 28;
const SHT_NOTE = 7;
const SHT_ARM_ATTRIBUTES = 0x70000003;
const E_FLAGS_OFFSET_32 = 36;
const EABI_VERSION_5 = 0x05000000;
const LINKER_INFORMATION = 0x00100a00;
const DEBUG_DATA = 0x42300040;

/** Pairs of a tag and its value. */
export const ARM = {
  cortexM4: [5, ...Buffer.from('7E-M\0'), 6, 13, 7, 0x4d],
  cortexA9: [6, 10, 7, 0x41],
  vfpV4D16: [10, 6],
  usesFloats: [23, 3],
  hardFloat: [28, 1],
  eitherFloat: [28, 3],
};

export const comment = (text: string) => ({
  name: '.comment',
  type: SHT_PROGBITS,
  data: bytes(`\0${text}\0`),
});

export function attributes(vendor: string, pairs: Piece) {
  const ofFile = bytes([1], u32(5 + bytes(pairs).length), pairs);
  const data = bytes('A', u32(5 + vendor.length + ofFile.length), `${vendor}\0`, ofFile);
  return { name: '.attributes', type: SHT_ARM_ATTRIBUTES, data };
}

export const gnuNote = (name: string, type: number, words: number[]) => ({
  name,
  type: SHT_NOTE,
  data: bytes(u32(4, 4 * words.length, type), 'GNU\0', u32(...words)),
});

/** A 32-bit ELF object with these `e_flags`. */
export function flaggedElf(flags: number, options: Parameters<typeof elf>[0]) {
  const data = elf({ is64Bit: false, ...options });
  data.writeUInt32LE(flags, E_FLAGS_OFFSET_32);
  return data;
}

export const armObject = (pairs: number[][], name = 'start') =>
  flaggedElf(EABI_VERSION_5, {
    machine: EM_ARM,
    relocationType: R_ARM_CALL,
    defines: [name],
    moreSections: [comment('GCC: (Example) 12.2.1'), attributes('aeabi', pairs.flat())],
  });

/** A COFF object with options for the linker, and with the CodeView record that names its compiler. */
export function windowsObject(options: string) {
  const record = bytes(
    u16(0x113c),
    u32(0),
    u16(0xd0, 19, 38, 1, 0, 19, 38, 33130, 0),
    'Example Compiler\0\0\0\0',
  );
  const symbols = bytes(u16(record.length), record);
  return coffOf(
    [
      { name: '.text', flags: CODE, data: bytes([0xc3]) },
      { name: '.drectve', flags: LINKER_INFORMATION, data: bytes(options) },
      { name: '.debug$S', flags: DEBUG_DATA, data: bytes(u32(4, 0xf1, symbols.length), symbols) },
    ],
    [],
  );
}

/** Seeds for the fuzzer, by their names. */
export const buildSeeds = () => ({
  'arm.built': armObject([ARM.cortexM4, ARM.vfpV4D16, ARM.usesFloats, ARM.hardFloat]),
  'riscv.built': flaggedElf(4, { machine: 243, moreSections: [attributes('riscv', '\x05rv32i2p1_m2p0\0')] }),
  'notes.built': elf({
    uses: ['_ZN4text4joinILi2EEEvRKSsA3_cS0_'],
    moreSections: [
      gnuNote('.note.ABI-tag', 1, [0, 3, 2, 0]),
      gnuNote('.note.gnu.property', 5, [0xc0000002, 4, 3, 0, 0xc0008002, 4, 7, 0]),
    ],
  }),
  'windows.built': windowsObject('/DEFAULTLIB:"MSVCRT" /FAILIFMISMATCH:"RuntimeLibrary=MD_DynamicRelease"'),
});
