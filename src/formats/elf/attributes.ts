// Reads the build attributes of ARM and RISC-V objects, as in "Addenda to, and Errata in, the ABI for the Arm
// Architecture". The RISC-V ELF psABI takes over the layout, with tags of its own.
import { utf8 } from '../../core/bytes/encodings';
import type { ByteRange } from '../../core/bytes/source';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import { EM_ARM } from './constants';
import type { ElfHeader, ElfSectionHeader } from './records';

/** SHT_ARM_ATTRIBUTES and SHT_RISCV_ATTRIBUTES have the same number. */
const SHT_ATTRIBUTES = 0x70000003;
const FORMAT_VERSION = 0x41;
/** The attributes that follow this tag apply to the whole file, and not to some sections or symbols. */
const Tag_File = 1;
/** Real sections have a few dozen bytes, or a few hundred with a long list of extensions. */
const MAX_SECTION_BYTES = 16 * 1024;

export const ARM_TAGS = {
  CPU_raw_name: 4,
  CPU_name: 5,
  CPU_arch: 6,
  CPU_arch_profile: 7,
  FP_arch: 10,
  Advanced_SIMD_arch: 12,
  ABI_FP_number_model: 23,
  ABI_VFP_args: 28,
  compatibility: 32,
  ABI_FP_16bit_format: 38,
  MVE_arch: 48,
} as const;

export const RISCV_TAGS = { arch: 5 } as const;

export interface BuildAttribute {
  value: number | string;
  record: ByteRange;
}

export interface BuildAttributes {
  /** An attribute that is absent has the value 0. */
  byTag: Map<number, BuildAttribute>;
  /** The whole section, which is the evidence for an attribute's absence. */
  range: ByteRange;
}

/** An odd tag has a string and an even one a number, except among ARM's first 32 tags. */
function readValue(cursor: Cursor, tag: number, isArm: boolean): number | string {
  const readText = (): string => cursor.cString('Value', '', utf8, MAX_SECTION_BYTES);
  if (isArm && tag === ARM_TAGS.compatibility) return `${cursor.uleb('Flag', '')} ${readText()}`;
  const isText =
    isArm && tag < ARM_TAGS.compatibility
      ? tag === ARM_TAGS.CPU_raw_name || tag === ARM_TAGS.CPU_name
      : tag % 2 === 1;
  return isText ? readText() : cursor.uleb('Value', '');
}

/** Reads the length of a part that began at `start`. Returns a cursor on the rest of the part, and moves past it. */
function enterPart(file: InputFile, cursor: Cursor, start: number): Cursor {
  const size = start + cursor.u32('Length', '') - cursor.offset;
  if (size < 0 || size > cursor.left) throw new Malformed(start, 4, 'The length does not fit the section.');
  const part = file.cursor(cursor.offset, size);
  cursor.offset += size;
  return part;
}

function readSection(file: InputFile, range: ByteRange, isArm: boolean): BuildAttributes | undefined {
  const section = file.cursor(range.offset, range.size);
  if (section.u8('Version', '') !== FORMAT_VERSION) return undefined;
  const byTag = new Map<number, BuildAttribute>();
  while (section.left > 0) {
    const subsection = enterPart(file, section, section.offset);
    if (subsection.cString('Vendor', '', utf8, MAX_SECTION_BYTES) !== (isArm ? 'aeabi' : 'riscv')) continue;
    while (subsection.left > 0) {
      const start = subsection.offset;
      const scope = subsection.uleb('Scope', '');
      const attributes = enterPart(file, subsection, start);
      while (scope === Tag_File && attributes.left > 0) {
        const { offset } = attributes;
        const tag = attributes.uleb('Tag', '');
        const value = readValue(attributes, tag, isArm);
        byTag.set(tag, { value, record: { offset, size: attributes.offset - offset } });
      }
    }
  }
  return { byTag, range };
}

/**
 * The attributes of an ARM or RISC-V file. A damaged section gives none, because an attribute that was not reached
 * would pass for one that has its default value.
 */
export function readAttributes(
  file: InputFile,
  { e_machine }: ElfHeader,
  sections: ElfSectionHeader[],
): BuildAttributes | undefined {
  const section = sections.find(({ sh_type }) => sh_type === SHT_ATTRIBUTES);
  if (!section || section.sh_size > MAX_SECTION_BYTES) return undefined;
  const { sh_offset: offset, sh_size: size } = section;
  if (file.available(offset, size) < size) return undefined;
  try {
    return readSection(file, { offset, size }, e_machine === EM_ARM);
  } catch (failure) {
    if (failure instanceof Malformed) return undefined;
    throw failure;
  }
}
