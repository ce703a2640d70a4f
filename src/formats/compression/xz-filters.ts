// Undoes the filters that xz can apply before LZMA2: Delta, and the Branch/Call/Jump (BCJ) filters of section 5.3.2 of
// the format. A BCJ encoder makes the relative targets of calls absolute, so that calls to one function compress well.
// Decoding subtracts each instruction's own address again.
import { viewOf } from '../../core/bytes/data-view';

/**
 * Undoes a filter in place, on bytes that start at `position` in the Block's uncompressed data, and returns how many
 * are finished. The rest must be passed again before the next bytes. At the end of the Block they stay as they are.
 */
export type FilterDecoder = (bytes: Uint8Array, position: number) => number;

/** Makes the decoder for a processor whose instructions are aligned 32-bit words. */
function wordDecoder(
  byteOrder: 'little' | 'big',
  decodeWord: (word: number, address: number) => number,
): FilterDecoder {
  const isLittleEndian = byteOrder === 'little';
  return (bytes, position) => {
    const view = viewOf(bytes);
    const end = bytes.length & ~3;
    for (let index = 0; index < end; index += 4) {
      const word = view.getInt32(index, isLittleEndian);
      view.setInt32(index, decodeWord(word, position + index), isLittleEndian);
    }
    return end;
  };
}

/** Subtracts `amount` from the bits of `word` under `mask`, and leaves the other bits alone. */
function subtractFromField(word: number, mask: number, amount: number): number {
  return (word & ~mask) | ((word - amount) & mask);
}

/** Takes the low `width` bits of `value` for a signed number. */
function signExtend(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

/** Converts `bl`: primary opcode 18, with AA clear and LK set. */
function decodePowerPcWord(word: number, address: number): number {
  const isBl = (word & 0xfc000003) === 0x48000001;
  return isBl ? subtractFromField(word, 0x03fffffc, address) : word;
}

/** Converts an unconditional BL, whose offset counts words from eight bytes after the instruction. */
function decodeArmWord(word: number, address: number): number {
  const isBl = word >>> 24 === 0xeb;
  return isBl ? subtractFromField(word, 0xffffff, (address + 8) >>> 2) : word;
}

/** Converts a CALL whose 30-bit displacement, in words, fits 23 bits with its sign. */
function decodeSparcWord(word: number, address: number): number {
  const isNearCall = word >>> 22 === 0x100 || word >>> 22 === 0x1ff;
  if (!isNearCall) return word;
  const displacement = signExtend(word - (address >>> 2), 23);
  return 0x40000000 | (displacement & 0x3fffffff);
}

/** Converts BL, and an ADRP that reaches less than 512 MiB either way. */
function decodeArm64Word(word: number, address: number): number {
  const isBl = word >>> 26 === 0x25;
  if (isBl) return subtractFromField(word, 0x03ffffff, address >>> 2);
  const isAdrp = ((word >>> 24) & 0x9f) === 0x90;
  if (!isAdrp) return word;
  // The immediate counts pages of 4 KiB. It is split into immlo, in bits 29 and 30, and immhi, in bits 5 to 23.
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  const isNear = ((page + 0x20000) & 0x1c0000) === 0;
  if (!isNear) return word;
  const relativePage = signExtend(page - (address >>> 12), 18);
  return (word & 0x9000001f) | ((relativePage & 3) << 29) | ((relativePage & 0x1ffffc) << 3);
}

/** Converts BL, which is two halfwords with eleven bits each of an offset that counts halfwords. */
function decodeArmThumb(bytes: Uint8Array, position: number): number {
  const view = viewOf(bytes);
  let index = 0;
  while (index + 4 <= bytes.length) {
    const first = view.getUint16(index, true);
    const second = view.getUint16(index + 2, true);
    const isBl = first >> 11 === 0x1e && second >> 11 === 0x1f;
    if (!isBl) {
      index += 2;
      continue;
    }
    const absolute = ((first & 0x7ff) << 11) | (second & 0x7ff);
    const relative = absolute - ((position + index + 4) >>> 1);
    view.setUint16(index, 0xf000 | ((relative >> 11) & 0x7ff), true);
    view.setUint16(index + 2, 0xf800 | (relative & 0x7ff), true);
    index += 4;
  }
  return index;
}

// An IA-64 bundle has 128 bits: a template of five bits, and three slots with an instruction of 41 bits each.
const IA64_BUNDLE_SIZE = 16;
const IA64_TEMPLATE_BITS = 5;
const IA64_SLOT_BITS = 41;
const IA64_FIRST_BRANCH_TEMPLATE = 16;
/** For each template from the first with a branch, a mask of the slots that may hold a branch. */
const IA64_BRANCH_SLOTS = [4, 4, 6, 6, 0, 0, 7, 7, 4, 4, 0, 0, 4, 4];

/** Converts the instruction in one slot if it is an IP-relative call, and returns the whole bundle. */
function decodeIa64Slot(bundle: bigint, slot: number, address: number): bigint {
  const slotStart = IA64_TEMPLATE_BITS + IA64_SLOT_BITS * slot;
  const field = (lowestBit: number, width: number): number =>
    Number(BigInt.asUintN(width, bundle >> BigInt(slotStart + lowestBit)));
  const isCall = field(37, 4) === 5 && field(9, 3) === 0;
  if (!isCall) return bundle;
  // The target counts bundles. Its low 20 bits start at bit 13 of the instruction, and its sign is bit 36.
  const absolute = field(13, 20) | (field(36, 1) << 20);
  const relative = absolute - (address >>> 4);
  const changedBits = absolute ^ relative;
  const changesInSlot = (BigInt(changedBits & 0xfffff) << 13n) | (BigInt((changedBits >> 20) & 1) << 36n);
  return bundle ^ (changesInSlot << BigInt(slotStart));
}

function decodeIa64(bytes: Uint8Array, position: number): number {
  const view = viewOf(bytes);
  const end = bytes.length - (bytes.length % IA64_BUNDLE_SIZE);
  for (let index = 0; index < end; index += IA64_BUNDLE_SIZE) {
    const template = bytes[index]! & 0x1f;
    const branchSlots = IA64_BRANCH_SLOTS[template - IA64_FIRST_BRANCH_TEMPLATE];
    if (!branchSlots) continue;
    let bundle = view.getBigUint64(index, true) | (view.getBigUint64(index + 8, true) << 64n);
    for (let slot = 0; slot < 3; slot++) {
      if ((branchSlots >> slot) & 1) bundle = decodeIa64Slot(bundle, slot, position + index);
    }
    view.setBigUint64(index, bundle, true);
    view.setBigUint64(index + 8, bundle >> 64n, true);
  }
  return end;
}

/** The highest byte of a displacement within 16 MiB is nothing but its sign. */
function isSignByte(byte: number): boolean {
  return byte === 0 || byte === 0xff;
}

/**
 * Converts CALL (E8) and JMP (E9), each of which has a 32-bit displacement after it. Such a byte may also lie inside
 * another instruction, so the encoder takes into account those among the last three bytes that it did not convert.
 */
function createX86Decoder(): FilterDecoder {
  // Bit n is set if the byte n + 1 places back was an E8 or E9 that was not converted.
  let skippedOpcodes = 0;
  return (bytes, position) => {
    const view = viewOf(bytes);
    let index = 0;
    while (index + 5 <= bytes.length) {
      const isOpcode = (bytes[index]! & 0xfe) === 0xe8;
      const distanceToSkipped = 32 - Math.clz32(skippedOpcodes);
      // An opcode is ambiguous after several skipped ones, or after one whose displacement ends in a sign byte.
      const isAmbiguous =
        skippedOpcodes !== 0 &&
        ((skippedOpcodes & (skippedOpcodes - 1)) !== 0 || isSignByte(bytes[index + 4 - distanceToSkipped]!));
      if (!isOpcode || isAmbiguous || !isSignByte(bytes[index + 4]!)) {
        skippedOpcodes = ((skippedOpcodes << 1) | Number(isOpcode)) & 7;
        index++;
        continue;
      }
      const nextAddress = position + index + 5;
      let relative = view.getInt32(index + 1, true) - nextAddress;
      // Where converting would have ended the skipped opcode's displacement in a sign byte, the encoder inverted the
      // bits up to that byte and converted again.
      if (skippedOpcodes !== 0 && isSignByte((relative >>> (24 - 8 * distanceToSkipped)) & 0xff)) {
        const invertedBits = (1 << (32 - 8 * distanceToSkipped)) - 1;
        relative = (relative ^ invertedBits) - nextAddress;
      }
      view.setInt32(index + 1, signExtend(relative, 25), true);
      skippedOpcodes = 0;
      index += 5;
    }
    return index;
  };
}

const RISCV_AUIPC = 0x17;
const RISCV_X0 = 0;
const RISCV_X2 = 2;

/**
 * Converts an AUIPC and the instruction after it that uses its result, and returns how many bytes to move on.
 * The encoder stores such a pair as an AUIPC of x2, whose immediate has the low 20 bits of the second instruction,
 * followed by the absolute address in big-endian order.
 */
function decodeRiscVAuipc(view: DataView, index: number, address: number): number {
  const first = view.getInt32(index, true);
  const second = view.getInt32(index + 4, true);
  const rd = (first >>> 7) & 31;
  if (rd !== RISCV_X0 && rd !== RISCV_X2) {
    const looksLikePair = ((second >>> 15) & 31) === rd && (second & 3) === 3;
    if (!looksLikePair) return 6;
    // The original bytes happened to look like a stored pair, so the encoder rearranged them to look like a real one.
    view.setInt32(index, RISCV_AUIPC | (RISCV_X2 << 7) | (second << 12), true);
    view.setInt32(index + 4, (first & 0xfffff000) + (second >>> 20), true);
    return 8;
  }
  const secondLowBits = first >>> 12;
  const rs1 = first >>> 27;
  const isStoredPair = rd === RISCV_X2 && (secondLowBits & 3) === 3 && rs1 !== RISCV_X0 && rs1 !== RISCV_X2;
  if (!isStoredPair) return 4;
  const relative = view.getInt32(index + 4) - address;
  // The second instruction's 12-bit immediate is signed, so the upper part is rounded to the nearest.
  view.setInt32(index, RISCV_AUIPC | (rs1 << 7) | ((relative + 0x800) & 0xfffff000), true);
  view.setInt32(index + 4, secondLowBits | (relative << 20), true);
  return 8;
}

/** Converts a JAL, whose absolute target the encoder stores in big-endian order in place of the immediate. */
function decodeRiscVJal(view: DataView, index: number, address: number): void {
  const absolute = ((view.getUint8(index + 1) & 0xf0) << 13) | (view.getUint16(index + 2) << 1);
  const relative = absolute - address;
  // A J-type instruction has the bits of its immediate in the order 20, 10-1, 11, 19-12.
  const immediate =
    ((relative & 0x100000) << 11) |
    ((relative & 0x7fe) << 20) |
    ((relative & 0x800) << 9) |
    (relative & 0xff000);
  view.setInt32(index, (view.getInt32(index, true) & 0xfff) | immediate, true);
}

function decodeRiscV(bytes: Uint8Array, position: number): number {
  const view = viewOf(bytes);
  let index = 0;
  while (index + 8 <= bytes.length) {
    const firstByte = bytes[index]!;
    if ((firstByte & 0x7f) === RISCV_AUIPC) {
      index += decodeRiscVAuipc(view, index, position + index);
    } else if (firstByte === 0xef && (bytes[index + 1]! & 0x0d) === 0) {
      // This is a JAL that links through x1 or x5, and so is a call.
      decodeRiscVJal(view, index, position + index);
      index += 4;
    } else {
      index += 2;
    }
  }
  return index;
}

/** The Delta filter stores each byte as its difference from the byte `distance` places earlier. */
function createDeltaDecoder(distance: number): FilterDecoder {
  const history = new Uint8Array(distance);
  return (bytes, position) => {
    let slot = position % distance;
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index]! + history[slot]!;
      bytes[index] = byte;
      history[slot] = byte;
      if (++slot === distance) slot = 0;
    }
    return bytes.length;
  };
}

const FILTER_ID_DELTA = 0x03;

/** The keys are Filter IDs. The x86 decoder has state, so each Block needs a new decoder. */
const BCJ_DECODER_FACTORIES: Record<number, (() => FilterDecoder) | undefined> = {
  0x04: createX86Decoder,
  0x05: () => wordDecoder('big', decodePowerPcWord),
  0x06: () => decodeIa64,
  0x07: () => wordDecoder('little', decodeArmWord),
  0x08: () => decodeArmThumb,
  0x09: () => wordDecoder('big', decodeSparcWord),
  0x0a: () => wordDecoder('little', decodeArm64Word),
  0x0b: () => decodeRiscV,
};

/** Returns undefined if xz has no such filter, or if the Filter Properties have the wrong size for it. */
export function createFilterDecoder(filterId: number, properties: Uint8Array): FilterDecoder | undefined {
  // Delta's one byte of properties is the distance less one.
  if (filterId === FILTER_ID_DELTA)
    return properties.length === 1 ? createDeltaDecoder(properties[0]! + 1) : undefined;
  // A BCJ filter has either no properties, or a start offset that is added to every address.
  const decode = BCJ_DECODER_FACTORIES[filterId]?.();
  if (!decode || (properties.length !== 0 && properties.length !== 4)) return undefined;
  const startOffset = properties.length === 4 ? viewOf(properties).getUint32(0, true) : 0;
  return (bytes, position) => decode(bytes, startOffset + position);
}
