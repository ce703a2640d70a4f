import { hex } from '../../core/base/text';
import { Malformed, type Cursor } from '../../core/decode/cursor';
import type { InputFile } from '../../core/decode/input-file';
import type { StringTable } from '../../core/decode/string-table';
import { limits } from '../../core/model/limits';
import type { ObjectSymbol } from '../../core/model/object';
import { SECTION } from './constants';
import { faults } from './faults';
import type { SectionHeader } from './records';
import type { SectionTable } from './sections';

/** Set in a symbol's version number if new links do not bind to it. */
const HIDDEN = 0x8000;
/** 0 and 1 stand for local and for global without a version. */
const FIRST_VERSION = 2;

/** The version of a dynamic symbol, by its index. */
export type VersionAt = (index: number, isDefined: boolean) => ObjectSymbol['version'];

/** Follows records that each give the distance to the next. No more can exist than there are version numbers. */
class VersionChains {
  readonly names = new Map<number, string>();
  private recordsLeft = 2 * HIDDEN;

  constructor(private readonly file: InputFile) {}

  readDefinitions(section: SectionHeader, strings: StringTable): void {
    this.follow(section, section.offset, (c, start) => {
      c.skip('Version and flags', 4, '');
      const number = c.u16('Number', '');
      c.skip('Count and hash', 6, '');
      const [toName, toNext] = [c.u32('Names', ''), c.u32('Next', '')];
      this.add(number, strings, this.cursorIn(section, start + toName).u32('Name', ''));
      return toNext;
    });
  }

  readNeeds(section: SectionHeader, strings: StringTable): void {
    this.follow(section, section.offset, (library, start) => {
      library.skip('Version, count and file', 8, '');
      const [toVersions, toNext] = [library.u32('Versions', ''), library.u32('Next', '')];
      this.follow(section, start + toVersions, (c) => {
        c.skip('Hash and flags', 6, '');
        this.add(c.u16('Number', ''), strings, c.u32('Name', ''));
        return c.u32('Next', '');
      });
      return toNext;
    });
  }

  private add(number: number, strings: StringTable, nameOffset: number): void {
    this.names.set(number & ~HIDDEN, strings.at(nameOffset, limits.cutNameBytes * 4) ?? `version ${number}`);
  }

  private cursorIn({ offset, size }: SectionHeader, at: number): Cursor {
    return this.file.cursor(at, offset + size - at);
  }

  private follow(section: SectionHeader, first: number, read: (c: Cursor, start: number) => number): void {
    for (let [at, step] = [first, 1]; step > 0; at += step) {
      if (this.recordsLeft-- <= 0)
        throw new Malformed(at, 1, `The versions at ${hex(section.offset)} outnumber the numbers for them.`);
      step = read(this.cursorIn(section, at), at);
    }
  }
}

/** Undefined if the symbols of `dynamic` have no versions. */
export async function readVersions(
  file: InputFile,
  sections: SectionTable,
  dynamic: SectionHeader,
): Promise<VersionAt | undefined> {
  const whole = (wanted: number): SectionHeader | undefined =>
    sections.headers.find(
      ({ type, offset, size }) => type === wanted && size > 0 && offset + size <= file.size,
    );
  const numbers = whole(SECTION.symbolVersions);
  const bytes = numbers && (await file.readTable('The symbol versions', numbers.offset, numbers.size));
  const strings = bytes && (await sections.stringsIn(dynamic.link));
  if (!bytes || !strings) return undefined;
  const chains = new VersionChains(file);
  const [definitions, needs] = [whole(SECTION.versionDefinitions), whole(SECTION.versionNeeds)];
  if (definitions) file.attempt(faults.invalid, () => chains.readDefinitions(definitions, strings));
  const own = new Set(chains.names.keys());
  if (needs) file.attempt(faults.invalid, () => chains.readNeeds(needs, strings));

  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return (index, isDefined) => {
    const stored = 2 * index + 2 <= bytes.length ? view.getUint16(2 * index, file.littleEndian) : 0;
    const number = stored & ~HIDDEN;
    const name = number >= FIRST_VERSION ? chains.names.get(number) : undefined;
    return name === undefined
      ? undefined
      : { name, isDefault: isDefined && own.has(number) && stored === number };
  };
}
