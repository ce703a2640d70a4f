import { crc32, deflateSync } from 'node:zlib';
import { bytes, integers, noise, padded, Strings, zeros, type Piece } from './bytes';

/** A relocatable ELF object with one relocation, against its last symbol. */
export function elf({
  defines = ['start'],
  uses = ['printf'],
  wide = true,
  bigEndian = false,
  machine = 62,
} = {}) {
  const { u16, u32, u64 } = integers(bigEndian);
  const word = wide ? u64 : u32;
  const strings = new Strings();
  strings.add('');
  const symbol = (name: string, info: number, section: number) =>
    wide
      ? bytes(u32(strings.add(name)), [info, 0], u16(section), u64(0, 8))
      : bytes(u32(strings.add(name), 0, 8), [info, 0], u16(section));
  const symbols = [
    symbol('', 0, 0),
    symbol('unit.c', 4, 0xfff1),
    ...defines.map((name) => symbol(name, 0x12, 1)),
    ...uses.map((name) => symbol(name, 0x10, 0)),
  ];
  const names = ['.text', '.rela.text', '.symtab', '.strtab'].map((name) => strings.add(name));
  const last = BigInt(symbols.length - 1);
  const sections = [
    { type: 1, flags: 6, link: 0, data: noise(16) },
    { type: 4, flags: 0, link: 3, data: word(4, (last << (wide ? 32n : 8n)) | 2n, -4) },
    { type: 2, flags: 0, link: 4, data: bytes(symbols) },
    { type: 3, flags: 0, link: 0, data: strings.bytes },
  ];
  const [headerSize, sectionSize] = wide ? [64, 64] : [52, 40];
  let offset = headerSize;
  const headers = sections.map(({ type, flags, link, data }, index) => {
    const start = offset;
    offset += padded(data, 8).length;
    return bytes(u32(names[index], type), word(flags, 0, start, data.length), u32(link, 0), word(1, 0));
  });
  return bytes(
    '\x7fELF',
    [wide ? 2 : 1, bigEndian ? 2 : 1, 1],
    zeros(9),
    [u16(1, machine), u32(1), word(0, 0, offset), u32(0), u16(headerSize, 0, 0, sectionSize, 5, 4)],
    sections.map(({ data }) => padded(data, 8)),
    zeros(sectionSize),
    headers,
  );
}

/** An identification block and a module block of filler. */
export function bitcode({ producer = 'LLVM19.1.0', wrapped = false, size = 64 } = {}) {
  const { u32 } = integers();
  let [bits, count] = [0n, 0n];
  const fixed = (value: number, width: number) => {
    bits |= BigInt(value) << count;
    count += BigInt(width);
  };
  const variable = (value: number) => {
    for (; value >= 32; value >>= 5) fixed(32 | (value & 31), 6);
    fixed(value, 6);
  };
  fixed(3, 5);
  [1, producer.length, ...Buffer.from(producer)].forEach(variable);
  fixed(0, 5);
  const identification = Array.from({ length: Number((count + 7n) / 8n) }, (_, index) =>
    Number((bits >> BigInt(8 * index)) & 255n),
  );
  const block = (id: number, body: Buffer) => bytes(u32(1 | (id << 2) | (5 << 10), body.length / 4), body);
  const plain = bytes('BC', [0xc0, 0xde], block(13, padded(identification, 4)), block(8, noise(size)));
  return wrapped ? padded([u32(0x0b17c0de, 0, 20, plain.length, 0x100000c), plain], 16) : plain;
}

/** A green square. */
export function png(side = 8) {
  const { u32 } = integers(true);
  const chunk = (type: string, data: Piece) =>
    bytes(u32(bytes(data).length), type, data, u32(crc32(bytes(type, data))));
  const row = [0, ...Array.from({ length: side }, () => [40, 160, 80]).flat()];
  // Stored, so that the bytes do not depend on the zlib build.
  const pixels = deflateSync(bytes(Array.from({ length: side }, () => row)), { level: 0 });
  return bytes(
    [0x89],
    'PNG\r\n\x1a\n',
    chunk('IHDR', bytes(u32(side, side), [8, 2, 0, 0, 0])),
    chunk('IDAT', pixels),
    chunk('IEND', ''),
  );
}
