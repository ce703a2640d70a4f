// The float ABI, processor and extensions that ARM and RISC-V objects state in their attributes and flags.
import type { NamesByValue } from '../../core/decode/explain';
import type { BuildFact } from '../../core/model/build';
import { ARM_TAGS, RISCV_TAGS, type BuildAttributes } from './attributes';
import { riscVAbiName, riscVFloatAbi } from './constraints';
import { flagsField, type ElfHeader } from './records';

/** The values of Tag_CPU_arch. */
const ARM_ARCHITECTURES =
  `v3 v4 v4T v5T v5TE v5TEJ v6 v6KZ v6T2 v6K v7 v6-M v6S-M v7E-M v8-A v8-R v8-M.baseline
  v8-M.mainline v8.1-A v8.2-A v8.3-A v8.1-M.mainline v9-A`.split(/\s+/);
/** The only architecture whose number does not tell the profile. */
const ARM_V7 = 10;

const ARM_EXTENSIONS: { tag: number; names: NamesByValue }[] = [
  {
    tag: ARM_TAGS.FP_arch,
    names: ['', 'VFPv1', 'VFPv2', 'VFPv3', 'VFPv3-D16', 'VFPv4', 'VFPv4-D16', 'FP-ARMv8', 'FPv5-D16'],
  },
  { tag: ARM_TAGS.Advanced_SIMD_arch, names: ['', 'NEON', 'NEON-FMA', 'NEON-ARMv8', 'NEON-ARMv8.1'] },
  { tag: ARM_TAGS.MVE_arch, names: ['', 'MVE', 'MVE-FP'] },
];

function armFloatAbi({ byTag, range }: BuildAttributes): BuildFact | undefined {
  const stated = byTag.get(ARM_TAGS.ABI_VFP_args);
  const evidence = stated?.record ?? range;
  if (stated?.value === 1) {
    const reason = 'Tag_ABI_VFP_args says that floating-point arguments are passed in VFP registers.';
    return { key: 'floatAbi', value: 'hard', evidence, reason };
  }
  // Assemblers state no number model, and their code may suit either ABI.
  if (stated?.value || !byTag.get(ARM_TAGS.ABI_FP_number_model)?.value) return undefined;
  const reason =
    'The attributes do not ask for VFP registers, so all arguments are passed in core registers.';
  return { key: 'floatAbi', value: 'soft', evidence, reason };
}

function armArchitecture({ byTag }: BuildAttributes): BuildFact | undefined {
  const stated = byTag.get(ARM_TAGS.CPU_arch);
  const name = stated && ARM_ARCHITECTURES[Number(stated.value)];
  if (!name) return undefined;
  const profile = String.fromCharCode(Number(byTag.get(ARM_TAGS.CPU_arch_profile)?.value ?? 0));
  const suffix = stated.value === ARM_V7 && /[ARM]/.test(profile) ? `-${profile}` : '';
  const reason = 'Tag_CPU_arch names the architecture that the code may use.';
  return { key: 'processor', value: `ARM${name}${suffix}`, evidence: stated.record, reason };
}

function armExtensions({ byTag, range }: BuildAttributes): BuildFact | undefined {
  const used = ARM_EXTENSIONS.map(({ tag, names }) => names[Number(byTag.get(tag)?.value ?? 0)]);
  const value = used.filter(Boolean).join(' ');
  const reason = 'The attributes name the floating-point and vector instructions that the code may use.';
  return value ? { key: 'features', value, evidence: range, reason } : undefined;
}

export function armFacts(attributes: BuildAttributes): (BuildFact | undefined)[] {
  return [armFloatAbi(attributes), armArchitecture(attributes), armExtensions(attributes)];
}

export function riscVFloatAbiFact(header: ElfHeader): BuildFact {
  const { text, suffix } = riscVFloatAbi(header);
  const value = suffix ? 'hard' : 'soft';
  return {
    key: 'floatAbi',
    value,
    text: `${value} (${riscVAbiName(header)})`,
    evidence: flagsField(header),
    reason: `The header's flags name the ABI for ${text}.`,
  };
}

/** Shortens "rv64i2p1_m2p0_zicsr2p0" to the form that -march takes, which is "rv64im_zicsr". */
export function riscVArchitectureFact({ byTag }: BuildAttributes): BuildFact | undefined {
  const stated = byTag.get(RISCV_TAGS.arch);
  if (typeof stated?.value !== 'string' || !stated.value.startsWith('rv')) return undefined;
  const value = stated.value.replace(/\d{1,3}p\d{1,3}(?=_|$)/g, '').replace(/_(?=[a-z](?:_|$))/g, '');
  const reason = 'Tag_RISCV_arch lists the extensions that the code may use.';
  return { key: 'features', value, evidence: stated.record, reason };
}
