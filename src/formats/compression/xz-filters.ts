/**
 * Undoes a filter in place, on bytes that start at `position` in the block. Returns how many are final; the rest come
 * again with the next bytes, or stay as they are at the end.
 */
export type Unfilter = (bytes: Uint8Array, position: number) => number;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** For processors whose branches are one aligned word. `convert` gets the word and its address. */
function words(littleEndian: boolean, convert: (word: number, address: number) => number): () => Unfilter {
  return () => (bytes, position) => {
    const view = viewOf(bytes);
    const end = bytes.length & ~3;
    for (let at = 0; at < end; at += 4)
      view.setInt32(at, convert(view.getInt32(at, littleEndian), position + at), littleEndian);
    return end;
  };
}

/** A word in which the field under `mask` is less by `amount`. */
const lessened = (word: number, mask: number, amount: number): number =>
  (word & ~mask) | ((word - amount) & mask);

const powerPc = words(false, (word, address) =>
  (word & 0xfc000003) === 0x48000001 ? lessened(word, 0x03fffffc, address) : word,
);

const arm = words(true, (word, address) =>
  word >>> 24 === 0xeb ? lessened(word, 0xffffff, (address + 8) >>> 2) : word,
);

const sparc = words(false, (word, address) => {
  if (word >>> 22 !== 0x100 && word >>> 22 !== 0x1ff) return word;
  return 0x40000000 | ((((word - (address >>> 2)) << 9) >> 9) & 0x3fffffff);
});

const arm64 = words(true, (word, address) => {
  if (word >>> 26 === 0x25) return lessened(word, 0x03ffffff, address >>> 2);
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  // Only an ADRP that reaches less than 512 MiB is converted.
  if ((word & 0x9f000000) !== (0x90000000 | 0) || (page + 0x20000) & 0x1c0000) return word;
  const relative = ((page - (address >>> 12)) << 14) >> 14;
  return (word & 0x9000001f) | ((relative & 3) << 29) | ((relative & 0x1ffffc) << 3);
});

const thumb = (): Unfilter => (bytes, position) => {
  const view = viewOf(bytes);
  let at = 0;
  for (; at + 4 <= bytes.length; at += 2) {
    const [high, low] = [view.getUint16(at, true), view.getUint16(at + 2, true)];
    if (high >> 11 !== 0x1e || low >> 11 !== 0x1f) continue;
    const target = (((high & 0x7ff) << 11) | (low & 0x7ff)) - ((position + at + 4) >>> 1);
    view.setUint16(at, 0xf000 | ((target >> 11) & 0x7ff), true);
    view.setUint16((at += 2), 0xf800 | (target & 0x7ff), true);
  }
  return at;
};

/** For each template of an Itanium bundle from 16 on, which of its three slots may hold a branch. */
const BRANCH_SLOTS = [4, 4, 6, 6, 0, 0, 7, 7, 4, 4, 0, 0, 4, 4];

const itanium = (): Unfilter => (bytes, position) => {
  const view = viewOf(bytes);
  const end = bytes.length & ~15;
  for (let at = 0; at < end; at += 16) {
    const slots = BRANCH_SLOTS[(bytes[at]! & 31) - 16];
    if (!slots) continue;
    let bundle = view.getBigUint64(at, true) | (view.getBigUint64(at + 8, true) << 64n);
    for (let slot = 0; slot < 3; slot++) {
      const field = (from: number, width: number): number =>
        Number(BigInt.asUintN(width, bundle >> BigInt(5 + 41 * slot + from)));
      if (!((slots >> slot) & 1) || field(37, 4) !== 5 || field(9, 3) !== 0) continue;
      const stored = field(13, 20) | (field(36, 1) << 20);
      const changed = stored ^ (stored - ((position + at) >>> 4));
      bundle ^= (BigInt(changed & 0xfffff) | (BigInt((changed >> 20) & 1) << 23n)) << BigInt(18 + 41 * slot);
    }
    view.setBigUint64(at, bundle, true);
    view.setBigUint64(at + 8, bundle >> 64n, true);
  }
  return end;
};

const isSignByte = (byte: number): boolean => byte === 0 || byte === 0xff;

/** A byte E8 or E9 need not start a call, so the encoder weighs those that came just before. */
function x86(): Unfilter {
  // Bit n tells that the byte n + 1 back was such a byte, and was left alone.
  let recent = 0;
  return (bytes, position) => {
    const view = viewOf(bytes);
    let at = 0;
    while (at + 5 <= bytes.length) {
      const isOpcode = (bytes[at]! & 0xfe) === 0xe8;
      const distance = 32 - Math.clz32(recent);
      const isHidden =
        recent !== 0 && ((recent & (recent - 1)) !== 0 || isSignByte(bytes[at + 4 - distance]!));
      if (!isOpcode || isHidden || !isSignByte(bytes[at + 4]!)) {
        recent = ((recent << 1) | Number(isOpcode)) & 7;
        at++;
        continue;
      }
      let target = view.getInt32(at + 1, true) - (position + at + 5);
      if (recent !== 0 && isSignByte((target >>> (24 - 8 * distance)) & 0xff))
        target = (target ^ ((1 << (32 - 8 * distance)) - 1)) - (position + at + 5);
      view.setInt32(at + 1, (target << 7) >> 7, true);
      recent = 0;
      at += 5;
    }
    return at;
  };
}

const AUIPC = 0x17;
const STACK_POINTER = 2;

/** Returns how far to move on from an AUIPC. The encoder stores a pair as an AUIPC of x2 and a big-endian address. */
function unfilterPair(view: DataView, at: number, address: number): number {
  const [first, second] = [view.getInt32(at, true), view.getInt32(at + 4, true)];
  const register = (first >>> 7) & 31;
  if (register !== 0 && register !== STACK_POINTER) {
    if (((second >>> 15) & 31) !== register || (second & 3) !== 3) return 6;
    // What only looked like the stored form was swapped into a pair.
    view.setInt32(at, AUIPC | (STACK_POINTER << 7) | (second << 12), true);
    view.setInt32(at + 4, (first & 0xfffff000) + (second >>> 20), true);
    return 8;
  }
  const base = first >>> 27;
  if (register !== STACK_POINTER || ((first >>> 12) & 3) !== 3 || base === 0 || base === STACK_POINTER)
    return 4;
  const target = view.getInt32(at + 4) - address;
  view.setInt32(at, AUIPC | (base << 7) | ((target + 0x800) & 0xfffff000), true);
  view.setInt32(at + 4, (first >>> 12) | (target << 20), true);
  return 8;
}

const riscV = (): Unfilter => (bytes, position) => {
  const view = viewOf(bytes);
  let at = 0;
  while (at + 8 <= bytes.length) {
    if ((bytes[at]! & 0x7f) === AUIPC) at += unfilterPair(view, at, position + at);
    else if (bytes[at] !== 0xef || bytes[at + 1]! & 0x0d) at += 2;
    else {
      // A JAL that links through x1 or x5.
      const target = (((bytes[at + 1]! & 0xf0) << 13) | (view.getUint16(at + 2) << 1)) - (position + at);
      const field =
        ((target & 0x100000) << 11) | ((target & 0x7fe) << 20) | ((target & 0x800) << 9) | (target & 0xff000);
      view.setInt32(at, (view.getInt32(at, true) & 0xfff) | field, true);
      at += 4;
    }
  }
  return at;
};

function delta(distance: number): Unfilter {
  const history = new Uint8Array(distance);
  return (bytes, position) => {
    for (let at = 0, slot = position % distance; at < bytes.length; at++) {
      bytes[at] = history[slot] = bytes[at]! + history[slot]!;
      if (++slot === distance) slot = 0;
    }
    return bytes.length;
  };
}

const DELTA = 3;
/** In the order of their ids, from 4. */
const BRANCH_FILTERS = [x86, powerPc, itanium, arm, thumb, sparc, arm64, riscV];

/** Undefined for a filter that xz does not have. */
export function unfilterFor(id: number, properties: Uint8Array): Unfilter | undefined {
  if (id === DELTA) return properties.length === 1 ? delta(properties[0]! + 1) : undefined;
  const unfilter = BRANCH_FILTERS[id - DELTA - 1]?.();
  if (!unfilter || (properties.length !== 0 && properties.length !== 4)) return undefined;
  const start = properties.length === 4 ? viewOf(properties).getUint32(0, true) : 0;
  return (bytes, position) => unfilter(bytes, start + position);
}
