import { lastAtOrBefore } from '../../core/base/binary-search';
import type { InputFile } from '../../core/decode/input-file';
import { StringTable } from '../../core/decode/string-table';
import type { Fault } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import type { Detail } from '../../core/model/node';
import { readStringTableHeader, type Strings } from './manifest-records';

const TABLE_HEADER_SIZE = 8;

/** A manifest's string tables, which references treat as one. */
export class StringChain implements Strings {
  /** Whether the whole chain could be read. */
  complete = true;
  private readonly tables: StringTable[] = [];
  /** The reference of each table's first byte. */
  private readonly starts: number[] = [];

  /** Each link counts forward from the end of its table, so a chain cannot loop. */
  async read(file: InputFile, first: number, cut: Fault): Promise<void> {
    const bytes = first ? await file.readTable('The manifest', 0, file.size) : undefined;
    const offsets: number[] = [];
    let [offset, joinedSize] = [first, 0];
    if (!bytes) return;
    await file.task.repeat(() => {
      const header = file.withinEntryLimit(offsets.length + 1, 'string tables', offset)
        ? file.attempt(cut, () => readStringTableHeader(file.cursor(offset)))
        : undefined;
      const start = offset + TABLE_HEADER_SIZE;
      this.complete =
        !!header && file.expectBytes(cut, 'The string table', start, header.extent, { offset, size: 4 });
      if (!header) return false;
      offsets.push(offset);
      this.tables.push(new StringTable(bytes.subarray(start, start + header.extent), start));
      this.starts.push(joinedSize);
      joinedSize += header.extent;
      offset = start + header.extent - 1 + header.next;
      return this.complete && header.next !== 0;
    });
    file.addNodes(offsets.length, (index) => {
      const strings = this.tables[index]!.node('Strings', 'NUL-ended UTF-8.');
      return {
        label: 'String table',
        about: 'Text that the other structures refer to by offset.',
        region: 'directory',
        offset: offsets[index]!,
        size: TABLE_HEADER_SIZE + strings.size,
        children: () => [...file.fields(offsets[index]!, TABLE_HEADER_SIZE, readStringTableHeader), strings],
      };
    });
  }

  /** With `file`, the string counts towards its limit on names. */
  has(reference: number, file?: InputFile): boolean {
    const index = lastAtOrBefore(this.starts, reference);
    const [table, offset] = [this.tables[index], reference - this.starts[index]!];
    return reference === 0 || ((file ? table?.checkReference(offset, file) : table?.has(offset)) ?? false);
  }

  resolve(reference: number): string {
    if (reference === 0) return '';
    const index = lastAtOrBefore(this.starts, reference);
    return this.tables[index]?.at(reference - this.starts[index]!, limits.memberNameBytes) ?? '?';
  }

  explain(reference: number): Detail {
    if (reference === 0) return { meaning: 'empty' };
    const index = lastAtOrBefore(this.starts, reference);
    return (
      this.tables[index]?.explain(reference - this.starts[index]!) ?? { meaning: 'there is no string table' }
    );
  }
}
