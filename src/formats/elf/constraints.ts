// The settings of ARM and RISC-V objects on which GNU ld or lld refuse a link if two objects differ.
import type { InputFile } from '../../core/decode/input-file';
import type { LinkConstraint } from '../../core/model/build';
import { ARM_TAGS, readAttributes, type BuildAttributes } from './attributes';
import { EM_ARM, ET_REL, SHF_EXECINSTR } from './constants';
import { flagsField, type ElfHeader, type ElfSectionHeader } from './records';

/** The values of Tag_ABI_VFP_args. The next value, 3, marks code that passes no floating-point arguments. */
const ARM_FLOAT_ABIS = ['soft float', 'hard float', 'toolchain-specific float'];
const ARM_PROFILES: Record<string, string> = {
  A: 'A (application)',
  R: 'R (real-time)',
  M: 'M (microcontroller)',
};
const ARM_HALF_FORMATS: Record<number, string> = { 1: 'IEEE', 2: "Arm's alternative" };
const EF_ARM_EABI_SHIFT = 24;

const EF_RISCV_RVE = 0x8;
/** The values of the bits EF_RISCV_FLOAT_ABI, with the letter that each adds to the name of the ABI. */
const RISCV_FLOAT_ABIS = [
  { text: 'soft float', suffix: '' },
  { text: 'single-precision hard float', suffix: 'f' },
  { text: 'double-precision hard float', suffix: 'd' },
  { text: 'quad-precision hard float', suffix: 'q' },
];

export function riscVFloatAbi({ e_flags }: ElfHeader): (typeof RISCV_FLOAT_ABIS)[number] {
  return RISCV_FLOAT_ABIS[(e_flags >> 1) & 3]!;
}

/** The name of a RISC-V object's ABI, as -mabi takes it. */
export function riscVAbiName(header: ElfHeader): string {
  const registers = header.e_flags & EF_RISCV_RVE ? 'e' : '';
  return (header.is64Bit ? 'lp64' : 'ilp32') + registers + riscVFloatAbi(header).suffix;
}

/** GNU ld does not compare the flags of an object that has no code section, such as one from `objcopy -I binary`. */
export function hasCodeSection(sections: ElfSectionHeader[]): boolean {
  return sections.some(({ sh_flags }) => sh_flags & SHF_EXECINSTR);
}

function armFloatAbi({ byTag, range }: BuildAttributes): LinkConstraint | undefined {
  // An object without a number model, as assemblers write them, uses no floating-point numbers for GNU ld.
  if (!byTag.get(ARM_TAGS.ABI_FP_number_model)?.value) return undefined;
  const stated = byTag.get(ARM_TAGS.ABI_VFP_args);
  const value = ARM_FLOAT_ABIS[Number(stated?.value ?? 0)];
  if (!value) return undefined;
  return {
    subject: 'float ABI',
    value,
    evidence: stated?.record ?? range,
    remedy: 'Compile all of them with -mfloat-abi=hard, or all with -mfloat-abi=soft or -mfloat-abi=softfp.',
    isImplied: !stated,
  };
}

function armProfile({ byTag }: BuildAttributes): LinkConstraint | undefined {
  const stated = byTag.get(ARM_TAGS.CPU_arch_profile);
  const value = stated && ARM_PROFILES[String.fromCharCode(Number(stated.value))];
  if (!value) return undefined;
  const remedy = 'Compile all of them for the same processor, with -mcpu or -march.';
  return { subject: 'architecture profile', value, evidence: stated.record, remedy, isImplied: true };
}

function armHalfFormat({ byTag }: BuildAttributes): LinkConstraint | undefined {
  const stated = byTag.get(ARM_TAGS.ABI_FP_16bit_format);
  const value = stated && ARM_HALF_FORMATS[Number(stated.value)];
  if (!value) return undefined;
  const remedy = 'Compile all of them with the same -mfp16-format.';
  return { subject: 'half-precision format', value, evidence: stated.record, remedy, isImplied: true };
}

function armEabiVersion(header: ElfHeader): LinkConstraint {
  const version = header.e_flags >>> EF_ARM_EABI_SHIFT;
  // Versions 4 and 5 are one specification, before and after its release.
  const number = version === 4 || version === 5 ? '4 or 5' : version;
  return {
    subject: 'EABI version',
    value: version === 0 ? 'the ABI from before the EABI' : `EABI version ${number}`,
    evidence: flagsField(header),
    remedy: 'Compile all of them with an EABI toolchain, and without -mabi=apcs-gnu.',
    isImplied: true,
  };
}

function armConstraints(file: InputFile, header: ElfHeader, sections: ElfSectionHeader[]): LinkConstraint[] {
  const attributes = readAttributes(file, header, sections);
  const found = attributes ? [armFloatAbi, armProfile, armHalfFormat].map((read) => read(attributes)) : [];
  if (hasCodeSection(sections)) found.push(armEabiVersion(header));
  return found.filter((constraint) => constraint !== undefined);
}

function riscVConstraints(header: ElfHeader): LinkConstraint[] {
  const evidence = flagsField(header);
  const remedy = `Compile all of them with the same -mabi, such as -mabi=${riscVAbiName(header)}.`;
  const registers = header.e_flags & EF_RISCV_RVE ? '16 registers (RVE)' : '32 registers';
  return [
    { subject: 'float ABI', value: riscVFloatAbi(header).text, evidence, remedy },
    { subject: 'register set', value: registers, evidence, remedy },
  ];
}

/** The file must be for ARM or RISC-V. */
export function elfConstraints(
  file: InputFile,
  header: ElfHeader,
  sections: ElfSectionHeader[],
): LinkConstraint[] {
  let constraints: LinkConstraint[] = [];
  if (header.e_machine === EM_ARM) constraints = armConstraints(file, header, sections);
  else if (hasCodeSection(sections)) constraints = riscVConstraints(header);
  // Only GNU ld looks at the flags and attributes of a shared library.
  return header.e_type === ET_REL ? constraints : constraints.map((found) => ({ ...found, isImplied: true }));
}
