// The name of each ELF relocation type and the size of the field that it patches, as in the processor supplements to
// the System V ABI.
import { consecutiveNames, type NamesByValue } from '../../core/decode/explain';
import type { RelocationDemand } from '../../core/model/relocation';
import { EM_386, EM_AARCH64, EM_ARM, EM_RISCV, EM_X86_64 } from './constants';
import { relocationDemand, relocationMeaning, type ElfRelocationMeaning } from './relocation-meanings';

interface ProcessorAbi {
  prefix: string;
  /** The names of the types, without the prefix. */
  names: NamesByValue;
  /** The first pattern that matches a name gives the size of the patched field. Any other field has 4 bytes. */
  sizes: [RegExp, number][];
}

/** On every processor, the dynamic linker fills the fields of these types with an address. */
const ADDRESS_SIZED = /^(GLOB_DAT|JUMP_SLOT|I?RELATIVE|TLSDESC)$/;
const PATCHES_NOTHING = /^(NONE|COPY|TLS_?DESC_CALL|RELAX|ALIGN|TPREL_ADD|GNU_VT\w+)$/;

const ABIS: Record<number, ProcessorAbi> = {
  [EM_X86_64]: {
    prefix: 'R_X86_64_',
    names: consecutiveNames({
      0: `NONE 64 PC32 GOT32 PLT32 COPY GLOB_DAT JUMP_SLOT RELATIVE GOTPCREL 32 32S 16 PC16 8 PC8 DTPMOD64
      DTPOFF64 TPOFF64 TLSGD TLSLD DTPOFF32 GOTTPOFF TPOFF32 PC64 GOTOFF64 GOTPC32 GOT64 GOTPCREL64
      GOTPC64 GOTPLT64 PLTOFF64 SIZE32 SIZE64 GOTPC32_TLSDESC TLSDESC_CALL TLSDESC IRELATIVE
      RELATIVE64`,
      41: `GOTPCRELX REX_GOTPCRELX CODE_4_GOTPCRELX CODE_4_GOTTPOFF CODE_4_GOTPC32_TLSDESC`,
    }),
    sizes: [
      [/64$/, 8],
      [/16$/, 2],
      [/8$/, 1],
    ],
  },
  [EM_386]: {
    prefix: 'R_386_',
    names: consecutiveNames({
      0: `NONE 32 PC32 GOT32 PLT32 COPY GLOB_DAT JUMP_SLOT RELATIVE GOTOFF GOTPC 32PLT`,
      14: `TLS_TPOFF TLS_IE TLS_GOTIE TLS_LE TLS_GD TLS_LDM 16 PC16 8 PC8 TLS_GD_32 TLS_GD_PUSH TLS_GD_CALL
      TLS_GD_POP TLS_LDM_32 TLS_LDM_PUSH TLS_LDM_CALL TLS_LDM_POP TLS_LDO_32 TLS_IE_32 TLS_LE_32
      TLS_DTPMOD32 TLS_DTPOFF32 TLS_TPOFF32 SIZE32 TLS_GOTDESC TLS_DESC_CALL TLS_DESC IRELATIVE GOT32X`,
    }),
    sizes: [
      [/16$/, 2],
      [/8$/, 1],
    ],
  },
  [EM_AARCH64]: {
    prefix: 'R_AARCH64_',
    names: consecutiveNames({
      0: `NONE`,
      257: `ABS64 ABS32 ABS16 PREL64 PREL32 PREL16 MOVW_UABS_G0 MOVW_UABS_G0_NC MOVW_UABS_G1 MOVW_UABS_G1_NC
      MOVW_UABS_G2 MOVW_UABS_G2_NC MOVW_UABS_G3 MOVW_SABS_G0 MOVW_SABS_G1 MOVW_SABS_G2 LD_PREL_LO19
      ADR_PREL_LO21 ADR_PREL_PG_HI21 ADR_PREL_PG_HI21_NC ADD_ABS_LO12_NC LDST8_ABS_LO12_NC TSTBR14
      CONDBR19`,
      282: `JUMP26 CALL26 LDST16_ABS_LO12_NC LDST32_ABS_LO12_NC LDST64_ABS_LO12_NC MOVW_PREL_G0
      MOVW_PREL_G0_NC MOVW_PREL_G1 MOVW_PREL_G1_NC MOVW_PREL_G2 MOVW_PREL_G2_NC MOVW_PREL_G3`,
      299: `LDST128_ABS_LO12_NC MOVW_GOTOFF_G0 MOVW_GOTOFF_G0_NC MOVW_GOTOFF_G1 MOVW_GOTOFF_G1_NC
      MOVW_GOTOFF_G2 MOVW_GOTOFF_G2_NC MOVW_GOTOFF_G3 GOTREL64 GOTREL32 GOT_LD_PREL19 LD64_GOTOFF_LO15
      ADR_GOT_PAGE LD64_GOT_LO12_NC LD64_GOTPAGE_LO15 PLT32 GOTPCREL32`,
      512: `TLSGD_ADR_PREL21 TLSGD_ADR_PAGE21 TLSGD_ADD_LO12_NC TLSGD_MOVW_G1 TLSGD_MOVW_G0_NC
      TLSLD_ADR_PREL21 TLSLD_ADR_PAGE21 TLSLD_ADD_LO12_NC TLSLD_MOVW_G1 TLSLD_MOVW_G0_NC
      TLSLD_LD_PREL19 TLSLD_MOVW_DTPREL_G2 TLSLD_MOVW_DTPREL_G1 TLSLD_MOVW_DTPREL_G1_NC
      TLSLD_MOVW_DTPREL_G0 TLSLD_MOVW_DTPREL_G0_NC TLSLD_ADD_DTPREL_HI12 TLSLD_ADD_DTPREL_LO12
      TLSLD_ADD_DTPREL_LO12_NC TLSLD_LDST8_DTPREL_LO12 TLSLD_LDST8_DTPREL_LO12_NC
      TLSLD_LDST16_DTPREL_LO12 TLSLD_LDST16_DTPREL_LO12_NC TLSLD_LDST32_DTPREL_LO12
      TLSLD_LDST32_DTPREL_LO12_NC TLSLD_LDST64_DTPREL_LO12 TLSLD_LDST64_DTPREL_LO12_NC
      TLSIE_MOVW_GOTTPREL_G1 TLSIE_MOVW_GOTTPREL_G0_NC TLSIE_ADR_GOTTPREL_PAGE21
      TLSIE_LD64_GOTTPREL_LO12_NC TLSIE_LD_GOTTPREL_PREL19 TLSLE_MOVW_TPREL_G2 TLSLE_MOVW_TPREL_G1
      TLSLE_MOVW_TPREL_G1_NC TLSLE_MOVW_TPREL_G0 TLSLE_MOVW_TPREL_G0_NC TLSLE_ADD_TPREL_HI12
      TLSLE_ADD_TPREL_LO12 TLSLE_ADD_TPREL_LO12_NC TLSLE_LDST8_TPREL_LO12 TLSLE_LDST8_TPREL_LO12_NC
      TLSLE_LDST16_TPREL_LO12 TLSLE_LDST16_TPREL_LO12_NC TLSLE_LDST32_TPREL_LO12
      TLSLE_LDST32_TPREL_LO12_NC TLSLE_LDST64_TPREL_LO12 TLSLE_LDST64_TPREL_LO12_NC TLSDESC_LD_PREL19
      TLSDESC_ADR_PREL21 TLSDESC_ADR_PAGE21 TLSDESC_LD64_LO12 TLSDESC_ADD_LO12 TLSDESC_OFF_G1
      TLSDESC_OFF_G0_NC TLSDESC_LDR TLSDESC_ADD TLSDESC_CALL TLSLE_LDST128_TPREL_LO12
      TLSLE_LDST128_TPREL_LO12_NC TLSLD_LDST128_DTPREL_LO12 TLSLD_LDST128_DTPREL_LO12_NC`,
      580: `AUTH_ABS64`,
      1024: `COPY GLOB_DAT JUMP_SLOT RELATIVE TLS_DTPMOD64 TLS_DTPREL64 TLS_TPREL64 TLSDESC IRELATIVE`,
      1041: `AUTH_RELATIVE`,
    }),
    sizes: [
      [/64$/, 8],
      [/^(ABS|PREL)16$/, 2],
    ],
  },
  [EM_ARM]: {
    prefix: 'R_ARM_',
    names: consecutiveNames({
      0: `NONE PC24 ABS32 REL32 LDR_PC_G0 ABS16 ABS12 THM_ABS5 ABS8 SBREL32 THM_CALL THM_PC8 BREL_ADJ
      TLS_DESC THM_SWI8 XPC25 THM_XPC22 TLS_DTPMOD32 TLS_DTPOFF32 TLS_TPOFF32 COPY GLOB_DAT JUMP_SLOT
      RELATIVE GOTOFF32 BASE_PREL GOT_BREL PLT32 CALL JUMP24 THM_JUMP24 BASE_ABS ALU_PCREL_7_0
      ALU_PCREL_15_8 ALU_PCREL_23_15 LDR_SBREL_11_0_NC ALU_SBREL_19_12_NC ALU_SBREL_27_20_CK TARGET1
      SBREL31 V4BX TARGET2 PREL31 MOVW_ABS_NC MOVT_ABS MOVW_PREL_NC MOVT_PREL THM_MOVW_ABS_NC
      THM_MOVT_ABS THM_MOVW_PREL_NC THM_MOVT_PREL THM_JUMP19 THM_JUMP6 THM_ALU_PREL_11_0 THM_PC12
      ABS32_NOI REL32_NOI ALU_PC_G0_NC ALU_PC_G0 ALU_PC_G1_NC ALU_PC_G1 ALU_PC_G2 LDR_PC_G1 LDR_PC_G2
      LDRS_PC_G0 LDRS_PC_G1 LDRS_PC_G2 LDC_PC_G0 LDC_PC_G1 LDC_PC_G2 ALU_SB_G0_NC ALU_SB_G0
      ALU_SB_G1_NC ALU_SB_G1 ALU_SB_G2 LDR_SB_G0 LDR_SB_G1 LDR_SB_G2 LDRS_SB_G0 LDRS_SB_G1 LDRS_SB_G2
      LDC_SB_G0 LDC_SB_G1 LDC_SB_G2 MOVW_BREL_NC MOVT_BREL MOVW_BREL THM_MOVW_BREL_NC THM_MOVT_BREL
      THM_MOVW_BREL TLS_GOTDESC TLS_CALL TLS_DESCSEQ THM_TLS_CALL PLT32_ABS GOT_ABS GOT_PREL
      GOT_BREL12 GOTOFF12 GOTRELAX GNU_VTENTRY GNU_VTINHERIT THM_JUMP11 THM_JUMP8 TLS_GD32 TLS_LDM32
      TLS_LDO32 TLS_IE32 TLS_LE32 TLS_LDO12 TLS_LE12 TLS_IE12GP PRIVATE_0 PRIVATE_1 PRIVATE_2
      PRIVATE_3 PRIVATE_4 PRIVATE_5 PRIVATE_6 PRIVATE_7 PRIVATE_8 PRIVATE_9 PRIVATE_10 PRIVATE_11
      PRIVATE_12 PRIVATE_13 PRIVATE_14 PRIVATE_15 ME_TOO THM_TLS_DESCSEQ16 THM_TLS_DESCSEQ32`,
      132: `THM_ALU_ABS_G0_NC THM_ALU_ABS_G1_NC THM_ALU_ABS_G2_NC THM_ALU_ABS_G3 THM_BF16 THM_BF12 THM_BF18`,
      160: `IRELATIVE GOTFUNCDESC GOTOFFFUNCDESC FUNCDESC FUNCDESC_VALUE TLS_GD32_FDPIC TLS_LDM32_FDPIC
      TLS_IE32_FDPIC`,
    }),
    sizes: [
      [/^ABS8$/, 1],
      [/^(ABS16|THM_(ABS5|PC8|SWI8|JUMP(6|8|11)|TLS_DESCSEQ16|ALU_ABS\w+))$/, 2],
    ],
  },
  [EM_RISCV]: {
    prefix: 'R_RISCV_',
    names: consecutiveNames({
      0: `NONE 32 64 RELATIVE COPY JUMP_SLOT TLS_DTPMOD32 TLS_DTPMOD64 TLS_DTPREL32 TLS_DTPREL64
      TLS_TPREL32 TLS_TPREL64 TLSDESC`,
      16: `BRANCH JAL CALL CALL_PLT GOT_HI20 TLS_GOT_HI20 TLS_GD_HI20 PCREL_HI20 PCREL_LO12_I PCREL_LO12_S
      HI20 LO12_I LO12_S TPREL_HI20 TPREL_LO12_I TPREL_LO12_S TPREL_ADD ADD8 ADD16 ADD32 ADD64 SUB8
      SUB16 SUB32 SUB64 GOT32_PCREL`,
      43: `ALIGN RVC_BRANCH RVC_JUMP RVC_LUI`,
      51: `RELAX SUB6 SET6 SET8 SET16 SET32 32_PCREL IRELATIVE PLT32 SET_ULEB128 SUB_ULEB128 TLSDESC_HI20
      TLSDESC_LOAD_LO12 TLSDESC_ADD_LO12 TLSDESC_CALL`,
    }),
    sizes: [
      [/64$|^CALL/, 8],
      [/16$|^RVC_/, 2],
      [/(ADD|SUB|SET)[68]$|ULEB128$/, 1],
    ],
  },
};

export function relocationName(e_machine: number, type: number): string {
  const abi = ABIS[e_machine];
  const name = abi?.names[type];
  return abi && name !== undefined ? abi.prefix + name : `type ${type}`;
}

export interface ElfRelocationType extends ElfRelocationMeaning {
  name: string;
  /** The size of the patched field in bytes. */
  size: number;
  demand?: RelocationDemand;
  /** Set for a number that is not in Libscope's tables. */
  isUnlisted?: boolean;
}

/** Working out a type means trying several patterns, and all objects of a library use the same few types. */
const knownTypes = new Map<string, ElfRelocationType>();

export function relocationType(e_machine: number, type: number, addressSize: number): ElfRelocationType {
  const abi = ABIS[e_machine];
  const name = abi?.names[type];
  // Of the field that an unknown type patches, only the first byte is certain.
  if (!abi || name === undefined)
    return { name: relocationName(e_machine, type), size: 1, kind: 'unknown', isUnlisted: true };
  const key = `${abi.prefix}${name} ${addressSize}`;
  let known = knownTypes.get(key);
  if (!known) {
    const size = patchedSize(abi, name, addressSize);
    const demand = relocationDemand(e_machine, name, size === addressSize);
    known = { name: abi.prefix + name, size, demand, ...relocationMeaning(e_machine, name, size) };
    knownTypes.set(key, known);
  }
  return known;
}

function patchedSize(abi: ProcessorAbi, name: string, addressSize: number): number {
  if (PATCHES_NOTHING.test(name)) return 0;
  if (ADDRESS_SIZED.test(name)) return addressSize;
  return abi.sizes.find(([pattern]) => pattern.test(name))?.[1] ?? 4;
}
