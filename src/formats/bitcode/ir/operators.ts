import { consecutiveNames } from '../../../core/decode/explain';
import { flagWords, nameIn, unknownMark } from './spelling';
import { scalarOf, type Type } from './types';

const words = (text: string): string[] => text.split(/\s+/);

const BINARY = words('add sub mul udiv sdiv urem srem shl lshr ashr and or xor');
const FLOAT_BINARY = { 0: 'fadd', 1: 'fsub', 2: 'fmul', 4: 'fdiv', 6: 'frem' };
const CASTS = words(
  'trunc zext sext fptoui fptosi uitofp sitofp fptrunc fpext ptrtoint inttoptr bitcast addrspacecast ptrtoaddr',
);
const PREDICATES = consecutiveNames({
  0: 'false oeq ogt oge olt ole one ord uno ueq ugt uge ult ule une true',
  32: 'eq ne ugt uge ult ule sgt sge slt sle',
});
const FIRST_INTEGER_PREDICATE = 32;
const WRAPPING = ['nuw', 'nsw'];
const FLAGS: Record<string, string[]> = {
  ...Object.fromEntries(words('add sub mul shl trunc').map((name) => [name, WRAPPING])),
  ...Object.fromEntries(words('udiv sdiv lshr ashr').map((name) => [name, ['exact']])),
  or: ['disjoint'],
  zext: ['nneg'],
  uitofp: ['nneg'],
};
const CONVENTIONS = consecutiveNames({
  8: 'fastcc coldcc ghccc',
  13: 'anyregcc preserve_mostcc preserve_allcc swiftcc cxx_fast_tlscc tailcc cfguard_checkcc swifttailcc preserve_nonecc',
  64: 'x86_stdcallcc x86_fastcallcc arm_apcscc arm_aapcscc arm_aapcs_vfpcc msp430_intrcc x86_thiscallcc ptx_kernel ptx_device',
  75: 'spir_func spir_kernel intel_ocl_bicc x86_64_sysvcc win64cc x86_vectorcallcc',
  83: 'x86_intrcc avr_intrcc avr_signalcc',
  87: 'amdgpu_vs amdgpu_gs amdgpu_ps amdgpu_cs amdgpu_kernel x86_regcallcc amdgpu_hs',
  95: 'amdgpu_ls amdgpu_es aarch64_vector_pcs aarch64_sve_vector_pcs',
  100: 'amdgpu_gfx',
  106: 'm68k_rtdcc graalcc',
  110: 'riscv_vector_cc',
});

/** Each function here gives an operation with its flags, or words that each follow a space. */
export function fastMathText(flags: number): string {
  if (flags === 0xfe || flags === 0xff || flags === 1) return ' fast';
  if (flags > 0xff) return ` ${unknownMark('flags', flags)}`;
  return (
    (flags & 0x80 ? ' reassoc' : '') +
    flagWords((flags >> 1) & 0x3f, words('nnan ninf nsz arcp contract afn'))
  );
}

export function binaryText(type: Type, code: number, flags: number): string {
  if (scalarOf(type).kind === 'float') return nameIn(FLOAT_BINARY, code, 'operation') + fastMathText(flags);
  const name = nameIn(BINARY, code, 'operation');
  return name + flagWords(flags, FLAGS[name] ?? []);
}

export function castText(code: number, flags: number): string {
  const name = nameIn(CASTS, code, 'cast');
  return (
    name +
    (name === 'fptrunc' || name === 'fpext' ? fastMathText(flags) : flagWords(flags, FLAGS[name] ?? []))
  );
}

export function comparisonText(predicate: number, flags: number): string {
  const operation =
    predicate < FIRST_INTEGER_PREDICATE
      ? `fcmp${fastMathText(flags)}`
      : `icmp${flagWords(flags, ['samesign'])}`;
  return `${operation} ${nameIn(PREDICATES, predicate, 'predicate')}`;
}

/** "inbounds" implies "nusw". */
export function elementPointerText(flags: number): string {
  return `getelementptr${flagWords((flags & 3) === 3 ? flags - 2 : flags, ['inbounds', 'nusw', 'nuw'])}`;
}

export function conventionText(code: number): string {
  return code === 0 ? '' : ` ${CONVENTIONS[code] ?? `cc${code}`}`;
}
