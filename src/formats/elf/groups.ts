// Reads SHT_GROUP sections. Each holds a word of flags and then the indexes of its member sections. They lie all over
// a C++ object, so they are read only when something first asks for the group of a section.
import { once } from '../../core/base/once';
import type { InputFile } from '../../core/decode/input-file';
import { SHF_GROUP, SHT_GROUP } from './constants';
import { uint32At } from './record-tables';
import type { ElfSectionHeader } from './records';

const GRP_COMDAT = 1;
const WORD_SIZE = 4;
/** Reading on demand cannot pause, so the groups of an object with more sections than this are read at once. */
const MOST_SECTIONS_ON_DEMAND = 20_000;

export class ElfGroups {
  /** For each section in a COMDAT group, the index of the symbol whose name is the group's signature. */
  private readonly symbolIndexes = new Map<number, number>();
  private sectionsRead = 0;
  /** Where a producer sets SHF_GROUP, a section without it needs no group to be read. */
  private readonly areMembersFlagged = once(() => this.headers.some(({ sh_flags }) => sh_flags & SHF_GROUP));
  /**
   * No section is in two groups, so all groups together have at most two words for each section. This limit keeps a
   * file whose groups overlap from having the same bytes read over and over.
   */
  private wordsLeft: number;

  private constructor(
    private readonly file: InputFile,
    private readonly headers: ElfSectionHeader[],
    private readonly nameOf: (symbolIndex: number) => string | undefined,
  ) {
    this.wordsLeft = 2 * headers.length;
  }

  static async of(
    file: InputFile,
    headers: ElfSectionHeader[],
    nameOf: (symbolIndex: number) => string | undefined,
  ): Promise<ElfGroups> {
    const groups = new ElfGroups(file, headers, nameOf);
    if (headers.length > MOST_SECTIONS_ON_DEMAND)
      await file.task.each(headers.length, () => groups.readNext());
    return groups;
  }

  /** The signature of the COMDAT group that a section is in. */
  signatureOf(section: number): string | undefined {
    if (this.areMembersFlagged() && !((this.headers[section]?.sh_flags ?? 0) & SHF_GROUP)) return undefined;
    while (this.sectionsRead < this.headers.length) this.readNext();
    const symbolIndex = this.symbolIndexes.get(section);
    return symbolIndex === undefined ? undefined : this.nameOf(symbolIndex);
  }

  private readNext(): void {
    const { file } = this;
    const { sh_type, sh_offset, sh_size, sh_info } = this.headers[this.sectionsRead]!;
    const words = sh_type === SHT_GROUP ? Math.floor(file.available(sh_offset, sh_size) / WORD_SIZE) : 0;
    const count = Math.min(this.wordsLeft, words);
    if (count > 0) {
      const at = file.buffer.load(sh_offset, count * WORD_SIZE);
      if (uint32At(file, at) & GRP_COMDAT)
        for (let word = 1; word < count; word++)
          this.symbolIndexes.set(uint32At(file, at + word * WORD_SIZE), sh_info);
    }
    this.wordsLeft -= count;
    this.sectionsRead++;
  }
}
