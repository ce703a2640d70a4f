// Writes AOF objects with ASD tables. Items refer to each other by labels, which a second pass resolves.
import { bytes, integers, latin1, padded, Strings, zeros, type Piece } from './bytes';
import { chunkFile } from './chunk';

/** The code of a base type, or the label of an item. A label or a code may be followed by stars. */
export type AsdType = number | string;
export const [VOID, SHORT, INT, UCHAR, UINT, FUNCTION] = [0, 11, 12, 20, 22, 100];

const CODE_AREA = 0;
const DATA_AREA = 1;
const SYMBOLS: [name: string, attributes: number, value: number, area: string][] = [
  ['move', 3, 0, 'C$$code'],
  ['helper', 1, 0x20, 'C$$code'],
  ['first', 3, 0, 'C$$data'],
  ['count', 1, 4, 'C$$data'],
  ['elsewhere', 2, 0, ''],
  ['shared', 0x42, 8, ''],
];

type Address = { area: number; offset: number } | { symbol: string };
/** A word, the offset of a label, an address that gets a relocation, or bytes. */
type Part = number | { label: string } | Address | Uint8Array;

export interface AsdFragment {
  start: number;
  firstLine: number;
  lastLine: number;
  /** Bytes, among which a number in brackets is a halfword. */
  steps: (number | [number])[] | Uint8Array;
}

export class AsdWriter {
  private readonly pieces: Buffer[] = [];
  private size = 0;
  readonly labels = new Map<string, number>();
  readonly relocations: Buffer[] = [];

  constructor(
    readonly bigEndian: boolean,
    private readonly known: Map<string, number>,
  ) {}

  get bytes() {
    return bytes(this.pieces);
  }

  mark(label: string) {
    this.labels.set(label, this.size);
  }

  put(...parts: Part[]) {
    const { u32 } = integers(this.bigEndian);
    for (const part of parts) {
      let piece: Buffer;
      if (typeof part === 'number') piece = u32(part);
      else if (part instanceof Uint8Array) piece = Buffer.from(part);
      else if ('label' in part) piece = u32(this.known.get(part.label) ?? 0);
      else {
        const target =
          'area' in part ? part.area : 0x08000000 + SYMBOLS.findIndex(([name]) => name === part.symbol);
        this.relocations.push(u32(this.size, 0x82000000 + target));
        piece = u32('area' in part ? part.offset : 0);
      }
      this.pieces.push(piece);
      this.size += piece.length;
    }
  }

  name(text: string) {
    return padded([[text.length], latin1(text)], 4);
  }

  type(type: AsdType) {
    const [, name, stars] = /^([^*]*)(.*)/.exec(String(type))!;
    return (/^-?\d+$/.test(name) ? +name : -(this.known.get(name) ?? 0)) * 256 + stars.length;
  }

  item(label: string, code: number, ...parts: Part[]) {
    const length = parts.reduce<number>(
      (sum, part) => sum + (part instanceof Uint8Array ? part.length : 4),
      4,
    );
    this.mark(label);
    this.put(length * 0x10000 + code, ...parts);
  }

  typeName(name: string, type: AsdType) {
    this.item(name, 5, this.type(type), this.name(name));
  }

  record(label: string, size: number, fields: [name: string, offset: number, type: AsdType][], code = 6) {
    const parts = fields.flatMap(([name, offset, type]) => [offset, this.type(type), this.name(name)]);
    this.item(label, code, fields.length, size, ...parts);
  }

  array(label: string, element: AsdType, count?: number) {
    this.item(label, 7, 0, count === undefined ? 6 : 10, this.type(element), 0, (count ?? 1) - 1);
  }

  /** `before` is how many bits of the word are allocated first. */
  bitField(label: string, type: AsdType, before: number, width: number) {
    const shift = this.bigEndian ? 32 - before - width : before;
    this.item(label, 16, this.type(type), this.type(INT), bytes([width, shift, 0, 0]));
  }

  /** Without an address, the variable is in a register. */
  variable(name: string, type: AsdType, line: number, address?: Address, isStatic = false) {
    const storage = isStatic ? 2 : 1;
    this.item(
      `variable ${name}`,
      4,
      this.type(type),
      line,
      address ? storage : 4,
      address ?? 0,
      this.name(name),
    );
  }

  procedure(
    name: string,
    { result = VOID as AsdType, parameters = 0, lines = [1, 2], code = [0, 0x20], file = 'c.main' },
    body = () => {},
  ) {
    const [start, end] = code.map((offset) => ({ area: CODE_AREA, offset }));
    const [endItem, entry] = [{ label: `end of ${name}` }, { label: file }];
    this.item(
      name,
      2,
      this.type(result),
      parameters,
      lines[0],
      start,
      start,
      endItem,
      entry,
      this.name(name),
    );
    body();
    this.item(endItem.label, 3, lines[1], end, entry, 1, end);
  }

  scope(body: () => void) {
    this.item('scope', 14, { area: CODE_AREA, offset: 0 });
    body();
    this.item('end of scope', 15, { area: CODE_AREA, offset: 0 });
  }

  files(files: Record<string, AsdFragment[]>) {
    const { u16 } = integers(this.bigEndian);
    // The length is left 0, as it is where it does not fit.
    this.mark('files');
    this.put(10);
    for (const [name, fragments] of Object.entries(files)) {
      const start = this.size;
      this.mark(name);
      this.put((this.known.get(`end of ${name}`) ?? start) - start, 0, this.name(name), fragments.length);
      for (const { start: offset, firstLine, lastLine, steps } of fragments) {
        const encode = (step: number | [number]): Piece => (Array.isArray(step) ? u16(step[0]) : [step]);
        const encoded = Array.isArray(steps) ? bytes(steps.map(encode)) : steps;
        this.mark(`fragment at ${offset}`);
        this.put(
          20 + encoded.length,
          firstLine,
          lastLine,
          { area: CODE_AREA, offset },
          0,
          padded(encoded, 4),
        );
      }
      this.mark(`end of ${name}`);
    }
    this.put(0);
  }
}

export const inData = (offset: number) => ({ area: DATA_AREA, offset });

/** A unit with an item of every kind that compilers write. */
export function spriteUnit(asd: AsdWriter) {
  asd.item('macro', 17, { label: 'c.main' }, 1, 0, -1, 0, asd.name('LIMIT'));
  asd.typeName('Mode', 'modes');
  asd.item('modes', 12, asd.type(UINT), 2, 1, asd.name('SHOWN'), 0x80000000, asd.name('FADING'));
  asd.typeName('<Anon1_at_line_2>', 'sides');
  asd.item('sides', 11, asd.type(10), 2, -1, asd.name('LEFT'), asd.name('MIDDLE'));
  asd.typeName('Sprite', 'sprite');
  asd.record('sprite', 28, [
    ['side', 0, '<Anon1_at_line_2>'],
    ['frame', 4, 'five bits'],
    ['depth', 6, 'two bits'],
    ['palette', 8, 'three shorts'],
    ['mode', 16, 'Mode'],
    ['next', 20, 'sprite*'],
    ['draw', 24, `${FUNCTION}*`],
  ]);
  asd.bitField('five bits', UINT, 3, 5);
  asd.bitField('two bits', UCHAR, 9, 2);
  asd.array('three shorts', SHORT, 3);
  asd.variable('first', 'Sprite*', 9, { symbol: 'first' });
  asd.variable('elsewhere', INT, 10, { symbol: 'elsewhere' });
  asd.variable('shared', INT, 11, { symbol: 'shared' });
  asd.procedure('move', { result: INT, parameters: 2, lines: [12, 15] }, () => {
    asd.variable('list', 'Sprite*', 12);
    asd.variable('names', `${UCHAR}**`, 12);
    asd.scope(() => {
      asd.typeName('Local', INT);
      asd.variable('moved', 'Local', 13);
    });
  });
  asd.variable('count', INT, 17, inData(4), true);
  asd.procedure('helper', { lines: [300, 301], code: [0x20, 0x40] });
  asd.files({
    'c.main': [
      { start: 0x20, firstLine: 300, lastLine: 301, steps: [0x20, 1] },
      { start: 0, firstLine: 12, lastLine: 15, steps: [4, 0, 0, 1, 8, 2, 0x14, 1] },
    ],
    'h.sprite': [],
  });
}

/** Gives the object, and the file offset of each label. */
export function asdObject(
  write: (asd: AsdWriter) => void = spriteUnit,
  { bigEndian = false, version = 3, language = 1, detail = 3, areaName = 'C$$debug' } = {},
) {
  const pass = (known: Map<string, number>) => {
    const asd = new AsdWriter(bigEndian, known);
    const flags = bytes([language, detail, 0, version]);
    const code = { area: CODE_AREA, offset: 0 };
    asd.item(
      'section',
      1,
      flags,
      code,
      inData(0),
      0x400,
      16,
      { label: 'files' },
      { label: 'end' },
      asd.name('main'),
    );
    write(asd);
    asd.mark('end');
    return asd;
  };
  const asd = pass(pass(new Map()).labels);
  const { u32 } = integers(bigEndian);
  const strings = new Strings(4);
  const areas = [
    u32(strings.add('C$$code'), 0x12202, 0x400, 0, 0),
    u32(strings.add('C$$data'), 2, 16, 0, 0),
    u32(strings.add(areaName), 0xa002, asd.bytes.length, asd.relocations.length, 0),
  ];
  const symbols = SYMBOLS.map(([name, flags, value, area]) =>
    u32(strings.add(name), flags, value, strings.add(area)),
  );
  const data = chunkFile(
    [
      ['OBJ_HEAD', [u32(0xc5e2d080, 311, areas.length, symbols.length, 0, 0), areas]],
      ['OBJ_AREA', [zeros(0x400 + 16), asd.bytes, asd.relocations]],
      ['OBJ_SYMT', symbols],
      ['OBJ_STRT', [u32(4 + strings.bytes.length), strings.bytes]],
    ],
    bigEndian,
  );
  const table = data.indexOf(asd.bytes);
  return { data, offsetOf: (label: string) => table + asd.labels.get(label)! };
}

export function asdSeeds(): Record<string, Buffer> {
  const steps: AsdFragment['steps'] = [4, 70, 0, 0, [300], [8], 0, 64, [1], [4], [9]];
  const linesOnly = (asd: AsdWriter) =>
    asd.files({ 's.start': [{ start: 0, firstLine: 1, lastLine: 400, steps }] });
  return {
    'little.asd.aof': asdObject().data,
    'big.asd.aof': asdObject(spriteUnit, { bigEndian: true }).data,
    'version-2.asd.aof': asdObject(spriteUnit, { version: 2 }).data,
    'assembler.asd.aof': asdObject(linesOnly, { language: 4, detail: 1, areaName: 'DEBUG_AREA' }).data,
  };
}
