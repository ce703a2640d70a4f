export interface Architecture {
  /** Such as "x86-64". Every format spells one processor the same way. */
  name: string;
  bits: 32 | 64;
  littleEndian: boolean;
  /** Whose systems the code is for, where the format tells. */
  vendor?: 'Apple' | 'Windows';
  /** Which of them, where the file tells. */
  system?: string;
  /** Other processors whose objects belong in the same program. */
  linksWith?: readonly string[];
}

/** These names leave the width open. */
const OF_EITHER_WIDTH = ['RISC-V', 'MIPS', 'LoongArch', 'WebAssembly', 'S/390'];
const OF_64_BITS = ['x86-64', 'AArch64'];

/** Such as "AArch64 macOS" or "big-endian ARM". */
export function architectureText({ name, bits, littleEndian, vendor, system }: Architecture): string {
  const showsWidth = OF_EITHER_WIDTH.includes(name) || (bits === 32 && OF_64_BITS.includes(name));
  return [!littleEndian && 'big-endian', showsWidth && `${bits}-bit`, name, system ?? vendor]
    .filter(Boolean)
    .join(' ');
}

/** Whether an object for `other` is at home among objects for `target`. */
export function accepts(target: Architecture, other: Architecture): boolean {
  return (
    (target.name === other.name || target.linksWith?.includes(other.name) === true) &&
    target.bits === other.bits &&
    target.littleEndian === other.littleEndian &&
    target.vendor === other.vendor &&
    (other.system === undefined || target.system === other.system)
  );
}

export function linksTogether(a: Architecture, b: Architecture): boolean {
  return accepts(a, b) || accepts(b, a);
}
