import { Cursor } from '../../core/decode/cursor';
import { InputFile } from '../../core/decode/input-file';
import { StringTable } from '../../core/decode/string-table';
import type { Node } from '../../core/model/node';
import { faults } from './faults';
import type { CoffHeader } from './headers';

export function coffSymbolSize({ isBig }: CoffHeader): number {
  return isBig ? 20 : 18;
}

/** The table of long names, which follows the symbols. */
export class CoffStrings {
  table?: StringTable;
  private isCut = false;

  constructor(private readonly file: InputFile) {}

  async read(header: CoffHeader): Promise<void> {
    const { file } = this;
    if (header.symbolsOffset === 0) return;
    const offset = header.symbolsOffset + header.symbolCount * coffSymbolSize(header);
    // Cut symbols are reported as such.
    this.isCut = offset > file.size;
    if (this.isCut) return;
    const readLength = (c: Cursor): number => c.u32('Length', 'The size of the table, this word included.');
    const length = file.attempt(faults.cut, () => readLength(file.cursor(offset)));
    // Some assemblers write 0 for an empty table.
    const size = Math.max(4, length ?? 0);
    this.isCut =
      length === undefined ||
      !file.expectBytes(faults.cut, 'The string table', offset, size, { offset, size: 4 });
    const bytes = await file.readTable('The string table', offset, size);
    const table = (this.table = new StringTable(bytes ?? new Uint8Array(0), offset));
    const about = 'The names of sections and symbols that are longer than 8 bytes.';
    const children = (): Node[] =>
      [...file.fields(offset, 4, readLength), table.node('Strings', about, 4)].filter(
        (node) => node.size > 0,
      );
    file.addNode({ label: 'String table', about, region: 'symbols', offset, size, children });
  }

  /** Reports the field at `field` if `offset` leads to no name. */
  check(offset: number, field: number): void {
    const isFound = offset >= 4 && this.table?.checkReference(offset, this.file);
    if (!isFound && !this.isCut) StringTable.reportMissing(this.file, faults.invalid, field, offset);
  }
}
