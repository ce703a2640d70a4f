// What each ELF relocation type means in the terms of the object model, going by the formulas in the processor
// supplements to the System V ABI. The supplements name their types by rule, so the names are matched by pattern.
import {
  INSTRUCTION_FIELDS,
  INTEGER_FIELDS,
  signExtend,
  type FieldEncoding,
} from '../../core/decode/patched-fields';
import type { RelocationDemand, RelocationKind } from '../../core/model/relocation';
import { EM_386, EM_AARCH64, EM_ARM, EM_RISCV, EM_X86_64 } from './constants';

export interface ElfRelocationMeaning {
  kind: RelocationKind;
  /** How the patched field holds the addend of an `Elf_Rel` record. Absent where Libscope does not read it. */
  encoding?: FieldEncoding;
  /**
   * Present for a field that gets S + A - P (symbol plus addend, less the field's own address). It says how far past P
   * the program counter is when an instruction uses the field.
   * The assembler has subtracted that much from the addend.
   */
  pcBias?: number;
}

/** The first pattern that matches a name gives its kind. All other names are absolute. */
const KINDS: [RegExp, RelocationKind][] = [
  [/^(NONE|V4BX|RELAX|ALIGN|GOTRELAX|GNU_VT\w+)$/, 'marker'],
  [/TLS|TPOFF|TPREL|DTPMOD/, 'thread-local'],
  [/^(COPY|GLOB_DAT|JUMP_SLOT|(I|AUTH_)?RELATIVE(64)?)$/, 'dynamic'],
  [/^(PLT32|PC24|(THM_)?(CALL|JUMP|XPC)\w*|CONDBR19|TSTBR14|BRANCH|JAL|RVC_(BRANCH|JUMP))$/, 'call'],
  [/^(GOTPC(32|64)?|BASE_PREL)$/, 'pc-relative'],
  [/^(GOTOFF\d*|GOTREL\d+|PLTOFF64)$/, 'base-relative'],
  [/GOT/, 'got'],
  [/BREL|_SB_/, 'base-relative'],
  [/PC|PREL|^REL32/, 'pc-relative'],
  [/^(ADD|SUB|SET)(\d+|_ULEB128)$/, 'difference'],
  [/^SIZE/, 'number'],
  // The platform decides what TARGET2 means.
  [/^(TARGET2|PRIVATE_\d+|ME_TOO)$/, 'unknown'],
];

/**
 * The types that are not position-independent, as GNU ld and lld tell them. Of an instruction pair, only the type that
 * supplies the high bits is listed. An absolute field as wide as an address is one that the loader can patch.
 */
const DEMANDS: Record<number, [RegExp, RelocationDemand][]> = {
  [EM_X86_64]: [
    [/^(64|32S?|16|8)$/, 'fixed address'],
    [/^PC(8|16|32)$/, 'local target'],
    [/^TPOFF32$/, 'main program'],
  ],
  [EM_386]: [
    [/^(32|16|8)$/, 'fixed address'],
    [/^(PC32|TLS_IE)$/, 'loader'],
    [/^TLS_LE(_32)?$/, 'main program'],
  ],
  [EM_AARCH64]: [
    [/^(ABS(64|32|16)|MOVW_[US]ABS_G\w+)$/, 'fixed address'],
    [/^(PREL(64|32|16)|LD_PREL_LO19|ADR_PREL_\w+)$/, 'local target'],
    [/^TLSLE_/, 'main program'],
  ],
  [EM_ARM]: [
    [/^(ABS(32|16|12|8)(_NOI)?|TARGET1|(THM_)?MOV[WT]_ABS\w*|THM_ALU_ABS\w+)$/, 'fixed address'],
    [/^(REL32(_NOI)?|(THM_)?MOV[WT]_PREL\w*)$/, 'local target'],
    [/^TLS_LE(32|12)$/, 'main program'],
  ],
  [EM_RISCV]: [
    [/^(64|32|HI20|RVC_LUI)$/, 'fixed address'],
    [/^PCREL_HI20$/, 'local target'],
    [/^TPREL_HI20$/, 'main program'],
  ],
};
const ADDRESS_WORDS = /^(64|32|ABS(64|32)(_NOI)?|TARGET1)$/;

export function relocationDemand(
  e_machine: number,
  name: string,
  isAddressSized: boolean,
): RelocationDemand | undefined {
  if (isAddressSized && ADDRESS_WORDS.test(name)) return 'loader';
  return DEMANDS[e_machine]?.find(([pattern]) => pattern.test(name))?.[1];
}

/** The x86 types that an instruction uses as a displacement from its own end. */
const X86_DISPLACEMENTS = /^(PC(8|16|32)|PLT32|TLS[GL]D|(\w+_)?(GOTPCRELX?|GOTPC32(_TLSDESC)?|GOTTPOFF))$/;

/** MOVW and MOVT both hold the whole addend, as a signed number. */
function signed16(encoding: FieldEncoding): FieldEncoding {
  return { ...encoding, read: (unit, littleEndian) => signExtend(encoding.read(unit, littleEndian)!, 16) };
}

/** The unwind tables of ARM keep a distance in the low 31 bits of a word. */
const PREL31: FieldEncoding = { unitSize: 4, unitCount: 1, read: (word) => signExtend(word(0), 31) };

/**
 * How 32-bit ARM's fields hold their addends. MOVW_PREL_NC and the other PC-relative moves are left out: their
 * distance counts from a later instruction that adds the program counter, so their addend alone does not tell the
 * place meant.
 */
const ARM_FIELDS: [RegExp, Omit<ElfRelocationMeaning, 'kind'>][] = [
  [/^(PC24|PLT32|CALL|JUMP24|XPC25)$/, { encoding: INSTRUCTION_FIELDS.armBranch, pcBias: 8 }],
  [/^THM_(CALL|JUMP24|XPC22)$/, { encoding: INSTRUCTION_FIELDS.thumbBranch24, pcBias: 4 }],
  [/^THM_JUMP19$/, { encoding: INSTRUCTION_FIELDS.thumbBranch20, pcBias: 4 }],
  [/^THM_JUMP11$/, { encoding: INSTRUCTION_FIELDS.thumbBranch11, pcBias: 4 }],
  [/^THM_JUMP8$/, { encoding: INSTRUCTION_FIELDS.thumbBranch8, pcBias: 4 }],
  [/^MOV[WT]_(ABS|BREL)/, { encoding: signed16(INSTRUCTION_FIELDS.armMove) }],
  [/^THM_MOV[WT]_(ABS|BREL)/, { encoding: signed16(INSTRUCTION_FIELDS.thumbMove) }],
  [/^PREL31$/, { encoding: PREL31, pcBias: 0 }],
  [/^(REL32(_NOI)?|BASE_PREL|GOT_PREL|TLS_(GD|LDM|IE)32)$/, { encoding: INTEGER_FIELDS[4], pcBias: 0 }],
  [
    /^(ABS32(_NOI)?|SBREL32|GOTOFF32|GOT_BREL|GOT_ABS|TARGET[12]|TLS_(LDO|LE)32)$/,
    { encoding: INTEGER_FIELDS[4] },
  ],
  [/^ABS16$/, { encoding: INTEGER_FIELDS[2] }],
  [/^ABS8$/, { encoding: INTEGER_FIELDS[1] }],
];

/** `name` has no prefix such as "R_ARM_", and `size` is the width of the patched field. */
export function relocationMeaning(e_machine: number, name: string, size: number): ElfRelocationMeaning {
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? 'absolute';
  if (kind === 'dynamic' || kind === 'marker') return { kind };
  if (e_machine === EM_386 || e_machine === EM_X86_64)
    return { kind, encoding: INTEGER_FIELDS[size], pcBias: X86_DISPLACEMENTS.test(name) ? size : undefined };
  if (e_machine === EM_ARM) return { kind, ...ARM_FIELDS.find(([pattern]) => pattern.test(name))?.[1] };
  // AArch64 and RISC-V always store the addend in the record, and their program counter is the instruction's address.
  return { kind, pcBias: /^(PREL(16|32|64)|32_PCREL|PLT32)$/.test(name) ? 0 : undefined };
}
