// The layouts of `Elf_Rel` and `Elf_Rela`.
import type { Cursor, Explain } from '../../core/decode/cursor';
import { asHex } from '../../core/decode/explain';
import type { InputFile } from '../../core/decode/input-file';
import { EM_MIPS } from './constants';
import { addressAt, uint32At } from './record-tables';
import { recordSizes, type ElfHeader } from './records';
import { relocationName } from './relocation-types';

/** An `Elf_Rel` or `Elf_Rela` of either class, with `r_info` unpacked. */
export interface ElfRelocationRecord {
  /** An offset in the patched section or, in a linked file, an address. */
  r_offset: bigint;
  symbolIndex: number;
  type: number;
  r_addend?: bigint;
}

/** Takes the two halves of `r_info`. In a 32-bit file it has only the low half. */
function unpackInfo(
  high: number,
  low: number,
  { is64Bit, e_machine }: ElfHeader,
  littleEndian: boolean,
): Pick<ElfRelocationRecord, 'symbolIndex' | 'type'> {
  if (!is64Bit) return { symbolIndex: low >>> 8, type: low & 0xff };
  if (e_machine !== EM_MIPS) return { symbolIndex: high, type: low };
  // 64-bit MIPS stores r_sym as a word, and then the bytes r_ssym, r_type3, r_type2 and r_type.
  // Only r_type is used here.
  return littleEndian ? { symbolIndex: low, type: high >>> 24 } : { symbolIndex: high, type: low & 0xff };
}

export function readRelocation(
  cursor: Cursor,
  header: ElfHeader,
  hasAddend: boolean,
  explainOffset?: Explain<number | bigint>,
): ElfRelocationRecord {
  const { is64Bit, e_machine } = header;
  const unpack = (info: bigint): ReturnType<typeof unpackInfo> =>
    unpackInfo(Number(info >> 32n), Number(info & 0xffffffffn), header, cursor.littleEndian);
  const r_offset = cursor.address(is64Bit, 'Offset', 'Where the field to patch is.', explainOffset);
  const r_info = cursor.address(is64Bit, 'Info', 'The symbol, and the kind of patch.', (value) => {
    const { symbolIndex, type } = unpack(BigInt(value));
    return { ...asHex(value), meaning: `symbol ${symbolIndex}, ${relocationName(e_machine, type)}` };
  });
  const signed = (value: number | bigint): bigint => BigInt.asIntN(is64Bit ? 64 : 32, BigInt(value));
  const about = "A constant added to the symbol's address.";
  const r_addend = hasAddend
    ? signed(cursor.address(is64Bit, 'Addend', about, (value) => ({ value: String(signed(value)) })))
    : undefined;
  return { r_offset, ...unpack(r_info), r_addend };
}

/** Does what `readRelocation` does, without a cursor. The file must have the whole record. */
export function relocationRecordAt(
  file: InputFile,
  header: ElfHeader,
  hasAddend: boolean,
  offset: number,
): ElfRelocationRecord {
  const { is64Bit } = header;
  const { littleEndian } = file;
  const word = recordSizes(is64Bit).address;
  const at = file.buffer.load(offset, word * (hasAddend ? 3 : 2));
  const first = uint32At(file, at + word);
  const second = is64Bit ? uint32At(file, at + word + 4) : first;
  const { symbolIndex, type } = littleEndian
    ? unpackInfo(second, first, header, littleEndian)
    : unpackInfo(first, second, header, littleEndian);
  const r_addend = hasAddend ? BigInt.asIntN(8 * word, addressAt(file, is64Bit, at + 2 * word)) : undefined;
  return { r_offset: addressAt(file, is64Bit, at), symbolIndex, type, r_addend };
}

/** Takes apart the `r_info` at an index of the file's buffer, as every processor but 64-bit MIPS lays it out. */
export function relocationInfoAt(
  file: InputFile,
  is64Bit: boolean,
  at: number,
): Pick<ElfRelocationRecord, 'type' | 'symbolIndex'> {
  const first = uint32At(file, at);
  const second = is64Bit ? uint32At(file, at + 4) : 0;
  const type = file.littleEndian ? first : second;
  const symbolIndex = file.littleEndian ? second : first;
  return { type: is64Bit ? type : first & 0xff, symbolIndex: is64Bit ? symbolIndex : first >>> 8 };
}
