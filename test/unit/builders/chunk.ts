import { bytes, integers, latin1, padded, Strings, zeros, type Piece } from './bytes';

export const STAMP_TIME = Date.UTC(1994, 1, 3, 15, 3, 32, 200);

/** `undefined` makes a free slot. */
export function chunkFile(chunks: ([id: string, content: Piece] | undefined)[], bigEndian = false) {
  const { u32 } = integers(bigEndian);
  const contents = chunks.map((chunk) => bytes(chunk?.[1] ?? ''));
  let offset = 12 + 16 * chunks.length;
  const slots = chunks.map((chunk, slot) => {
    const entry = chunk ? bytes(chunk[0], u32(offset, contents[slot].length)) : bytes('Unused  ', u32(0, 0));
    offset += (contents[slot].length + 3) & ~3;
    return entry;
  });
  return bytes(
    u32(0xc3cbc6c5, chunks.length, chunks.filter(Boolean).length),
    slots,
    contents.map((content) => padded(content, 4)),
  );
}

export const centiseconds = (time: number) => (time + 2_208_988_800_000) / 10;

export function stamp(time: number, bigEndian = false) {
  const count = centiseconds(time);
  return integers(bigEndian).u32(Math.floor(count / 65536), (count % 65536) * 65536);
}

export interface AlfMember {
  name: string;
  data: Piece;
  symbols?: string[];
}

interface AlfOptions {
  bigEndian?: boolean;
  /** `null` makes an old-style library. */
  version?: number | null;
  versionId?: string;
  timeStamp?: Uint8Array;
  /** As Norcroft-NG: the stamp straight after the name. */
  unaligned?: boolean;
  /** Adds a free slot and a free directory entry. */
  holes?: boolean;
}

export function alf(members: AlfMember[], options: AlfOptions = {}) {
  const {
    bigEndian = false,
    version = 1,
    versionId = 'LIB_VRSN',
    timeStamp = stamp(STAMP_TIME, bigEndian),
    unaligned,
    holes,
  } = options;
  const { u32 } = integers(bigEndian);
  const entry = (slot: number, data: Buffer) =>
    bytes(u32(slot, 12 + padded(data, 4).length, data.length), padded(data, 4));
  const described = (name: string) => {
    const stored = latin1(`${name}\0`);
    return version === null
      ? stored
      : bytes(unaligned ? stored : padded(stored, 4), timeStamp, version === 2 ? u32(0xffd) : '');
  };
  const directory = [
    holes ? entry(0, zeros(8)) : '',
    members.map(({ name }, index) => entry(3 + index, described(name))),
  ];
  const index = members.flatMap(({ symbols = [] }, position) =>
    symbols.map((name) => entry(3 + position, padded(latin1(`${name}\0`), 4))),
  );
  return chunkFile(
    [
      ['LIB_TIME', timeStamp],
      version === null ? undefined : [versionId, u32(version)],
      ['LIB_DIRY', directory],
      ...members.map(({ data }): [string, Piece] => ['LIB_DATA', data]),
      ...(holes ? [undefined] : []),
      ...(index.length > 0
        ? ([
            ['OFL_TIME', timeStamp],
            ['OFL_SYMT', index],
          ] as [string, Piece][])
        : []),
    ],
    bigEndian,
  );
}

/** An object with a code area and a zero-filled one. Its relocations refer to the first symbol and the second area. */
export function aof({
  defines = ['start'],
  uses = ['printf'],
  moreSymbols = [] as [name: string, attributes: number, value: number][],
  bigEndian = false,
  codeName = 'C$$code',
  codeAttributes = 0x12202,
  isEntry = false,
  content = undefined as Buffer | undefined,
  relocations = [0x8f000000, 0x82000001, 0x00060000],
  // Each relocation with its offset.
  placed = relocations.map((word, index) => [4 * index + 4, word]),
} = {}) {
  const { u32 } = integers(bigEndian);
  const strings = new Strings(4);
  const [code, data] = [strings.add(codeName), strings.add('C$$zidata')];
  const area = content ?? u32(0xe92d4000, 0xebfffffd, 0xe8bd8000, 0);
  const symbols = [
    ...uses.map((name) => u32(strings.add(name), 2, 0, 0)),
    ...defines.map((name, index) => u32(strings.add(name), 3, (4 * index) % 16, code)),
    ...moreSymbols.map(([name, attributes, value]) => u32(strings.add(name), attributes, value, code)),
  ];
  return chunkFile(
    [
      [
        'OBJ_HEAD',
        u32(
          0xc5e2d080,
          311,
          2,
          symbols.length,
          isEntry ? 1 : 0,
          0,
          code,
          codeAttributes,
          area.length,
          placed.length,
          0,
          data,
          0x1002,
          64,
          0,
          0,
        ),
      ],
      ['OBJ_AREA', [area, placed.map((record) => u32(...record))]],
      ['OBJ_IDFN', 'Example assembler 1.0\0'],
      ['OBJ_SYMT', symbols],
      ['OBJ_STRT', [u32(4 + strings.bytes.length), strings.bytes]],
    ],
    bigEndian,
  );
}
