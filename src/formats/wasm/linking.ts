import { concat } from '../../core/base/sequence';
import { counted, hex } from '../../core/base/text';
import type { ByteRange } from '../../core/bytes/source';
import { Cursor } from '../../core/decode/cursor';
import { asEnum, asFlags, type Names } from '../../core/decode/explain';
import { InputFile } from '../../core/decode/input-file';
import type { Node } from '../../core/model/node';
import { faults } from './faults';
import { WasmModule } from './module';
import type { WasmSection } from './sections';
import { WasmSymbols } from './symbols';
import { readList, readWasmName } from './values';
import { attemptIn, Vector, type EntryType, type OutlinedVector } from './vector';

const LINKING_VERSION = 2;
const PART = { segments: 5, constructors: 6, comdats: 7, symbols: 8 };
const PARTS: Names = {
  [PART.segments]: 'Segments',
  [PART.constructors]: 'Constructors',
  [PART.comdats]: 'COMDAT groups',
  [PART.symbols]: 'Symbols',
};
/** There is one of each sort. */
const MOST_PARTS = 64;

const SEGMENTS: EntryType<string> = {
  noun: 'segment',
  read(c) {
    const name = readWasmName(c, 'Name', 'What the segment would be called as a section of another format.');
    c.uleb('Alignment', 'What its address must be a multiple of, as a power of two.');
    c.uleb('Flags', 'How it is linked.', (value) =>
      asFlags({ 1: 'strings', 2: 'thread-local', 4: 'retained' })(value >>> 0),
    );
    return name;
  },
  heading: (label) => ({ label, about: 'Describes one data segment.' }),
};

const CONSTRUCTORS: EntryType<number> = {
  noun: 'constructor',
  read(c) {
    c.uleb('Priority', 'Lower numbers run first.');
    return c.uleb('Symbol', 'The function, as an index into the symbols.');
  },
  heading: (symbol) => ({ label: `Symbol ${symbol}`, about: 'A function that runs before the program.' }),
};

const COMDAT_KINDS = ['data', 'function', 'global', 'tag', 'table', 'section'];

/** Each member is its kind and index, as "function 3". */
const COMDATS: EntryType<{ name: string; members: string[] }> = {
  noun: 'group',
  read(c) {
    const name = readWasmName(c, 'Name', 'The linker keeps one group of each name.');
    c.uleb('Flags', 'Reserved; 0.');
    const members = readList(c, 'Member', (each) => {
      const kind = each.u8(
        'Kind',
        'What sort of member it is.',
        asEnum(['data segment', ...COMDAT_KINDS.slice(1)]),
      );
      const index = each.uleb('Index', 'Which of its kind it is.');
      return `${COMDAT_KINDS[kind]} ${index}`;
    });
    return { name, members };
  },
  heading: ({ name }) => ({ label: name, about: 'Definitions that the linker keeps or drops together.' }),
};

function readLinkingVersion(c: Cursor): number {
  return c.uleb('Version', 'The version of the linking conventions.');
}

function readPartHead(c: Cursor): { type: number; payload: ByteRange } {
  const type = c.u8('Type', 'What this part of the section holds.', asEnum(PARTS));
  const size = c.uleb('Size', 'How many bytes of it follow.');
  return { type, payload: { offset: c.offset, size } };
}

/** The custom section that makes a module an object. */
export async function readLinking(
  file: InputFile,
  section: WasmSection,
  module: WasmModule,
  symbols: WasmSymbols,
): Promise<void> {
  const { payload } = section;
  const cursor = file.cursor(payload.offset, payload.size);
  const version = attemptIn(file, payload, () => readLinkingVersion(cursor));
  if (version === undefined) return;
  if (version !== LINKING_VERSION)
    return file.report(
      faults.version,
      payload.offset,
      1,
      `Expected linking version ${LINKING_VERSION} at ${hex(payload.offset)}, found ${version}.`,
    );

  async function readPart(type: number, range: ByteRange): Promise<OutlinedVector | undefined> {
    if (type === PART.symbols) return symbols.read(range);
    if (type === PART.segments) return (module.segmentNames = await Vector.read(file, range, SEGMENTS));
    if (type === PART.constructors) return Vector.read(file, range, CONSTRUCTORS);
    if (type !== PART.comdats) return undefined;
    return Vector.read(file, range, COMDATS, ({ name, members }) => {
      for (const member of members) symbols.comdats.set(member, name);
    });
  }

  const parts: Node[] = [];
  const seen = new Set<number>();
  while (cursor.left > 0 && parts.length < MOST_PARTS) {
    const { offset } = cursor;
    const head = attemptIn(file, payload, () => readPartHead(cursor));
    if (!head) break;
    const room = payload.offset + payload.size - head.payload.offset;
    if (head.payload.size > room) {
      file.report(
        faults.invalid,
        offset,
        2,
        `Expected a part of at most ${counted(room, 'byte')} at ${hex(offset)}, found ${head.payload.size}.`,
      );
      break;
    }
    const vector = seen.has(head.type) ? undefined : await readPart(head.type, head.payload);
    seen.add(head.type);
    cursor.offset = head.payload.offset + head.payload.size;
    parts.push({
      label: PARTS[head.type] ?? `Part of type ${head.type}`,
      about: 'One part of the linking section.',
      meaning: vector?.meaning,
      offset,
      size: cursor.offset - offset,
      children: () =>
        concat([file.fields(offset, head.payload.offset - offset, readPartHead), vector?.nodes() ?? []]),
    });
  }
  const nodes = (): Node[] => [...file.fields(payload.offset, payload.size, readLinkingVersion), ...parts];
  section.outline = { about: 'The symbols, and what else a linker needs.', region: 'symbols', nodes };
}
