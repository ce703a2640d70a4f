import { sequence, type Sequence } from '../../core/base/sequence';
import { counted, hex, quote } from '../../core/base/text';
import { Cursor, type Explain } from '../../core/decode/cursor';
import { withFlags } from '../../core/decode/explain';
import { InputFile } from '../../core/decode/input-file';
import { relocationTableNode } from '../../core/decode/object-nodes';
import type { Node } from '../../core/model/node';
import type { Relocation } from '../../core/model/object';
import { faults } from './faults';
import type { MachHeader } from './header';
import { CPU, relocationTypeName } from './processors';
import { MachSections, type MachSection } from './sections';
import { MachSymbols } from './symbols';

const RECORD_SIZE = 8;
const SCATTERED = 0x80000000;

interface MachRelocation {
  offset: number;
  type: string;
  pcRelative: boolean;
  /** The field's width, as a power of two. */
  length: number;
  /** A symbol's index, a section's number or, in a scattered record, an address. */
  refersTo: 'symbol' | 'section' | 'address';
  value: number;
}

function unpack(first: number, second: number, { cpu, littleEndian }: MachHeader): MachRelocation {
  const bits = (word: number, from: number, width: number): number => (word >>> from) & (2 ** width - 1);
  // The processors of 64-bit times have no scattered records.
  if (first & SCATTERED && cpu !== CPU.x86_64 && cpu !== CPU.arm64 && cpu !== CPU.arm64_32) {
    const type = relocationTypeName(cpu, bits(first, 24, 4));
    return {
      offset: bits(first, 0, 24),
      type,
      pcRelative: bits(first, 30, 1) === 1,
      length: bits(first, 28, 2),
      refersTo: 'address',
      value: second,
    };
  }
  // These are C bit fields, which a big-endian compiler fills from the other end.
  const field = (from: number, width: number): number =>
    bits(second, littleEndian ? from : 32 - from - width, width);
  return {
    offset: first,
    type: relocationTypeName(cpu, field(28, 4)),
    pcRelative: field(24, 1) === 1,
    length: field(25, 2),
    refersTo: field(27, 1) ? 'symbol' : 'section',
    value: field(0, 24),
  };
}

function readMachRelocation(c: Cursor, header: MachHeader, explainOffset?: Explain<number>): MachRelocation {
  const first = c.u32(
    'Offset',
    'Where in the section the field to patch is. A scattered record has its flags here too.',
    explainOffset,
  );
  const second = c.u32('Info', 'The target, and the kind of patch.', (word) => {
    const { type, pcRelative, length, refersTo, value } = unpack(first, word, header);
    return withFlags(word, [
      type,
      `${refersTo} ${refersTo === 'address' ? hex(value) : value}`,
      counted(2 ** length, 'byte'),
      ...(pcRelative ? ['PC-relative'] : []),
    ]);
  });
  return unpack(first, second, header);
}

/** The relocations that follow the sections. */
export class MachRelocations {
  constructor(
    private readonly file: InputFile,
    private readonly header: MachHeader,
    private readonly sections: MachSections,
    private readonly symbols: MachSymbols,
  ) {}

  /** Reports a table that is cut short, and tells whether the file has any of it. */
  check({ name, relocationsOffset, relocationCount, record }: MachSection): boolean {
    const size = relocationCount * RECORD_SIZE;
    this.file.expectBytes(
      faults.cut,
      `The relocation table of ${quote(name)}`,
      relocationsOffset,
      size,
      record,
    );
    return this.file.available(relocationsOffset, size) > 0;
  }

  patching(section: number): Sequence<Relocation> {
    const { file, header } = this;
    const { relocationsOffset, relocationCount } = this.sections.all[section]!;
    const read = (index: number): MachRelocation =>
      readMachRelocation(file.cursor(relocationsOffset + index * RECORD_SIZE), header);
    const addendIn = ({ type, value }: MachRelocation): bigint | undefined =>
      type === 'ARM64_RELOC_ADDEND' ? BigInt.asIntN(24, BigInt(value)) : undefined;
    return sequence(
      Math.floor(file.available(relocationsOffset, relocationCount * RECORD_SIZE) / RECORD_SIZE),
      (index): Relocation => {
        const entry = read(index);
        const { offset, type, length } = entry;
        // These only carry an operand of their neighbour.
        const isOperand = /_(PAIR|ADDEND)$/.test(type);
        return {
          section,
          offset,
          // ARM's records for half of an address use the length for flags.
          size: isOperand ? 0 : type.startsWith('ARM_RELOC_HALF') ? 4 : 2 ** length,
          type,
          target: isOperand && entry.refersTo !== 'address' ? undefined : this.targetOf(entry),
          addend: addendIn(entry) ?? (index > 0 ? addendIn(read(index - 1)) : undefined),
          record: { offset: relocationsOffset + index * RECORD_SIZE, size: RECORD_SIZE },
        };
      },
    );
  }

  node(section: number): Node {
    const { name, relocationsOffset: offset, relocationCount } = this.sections.all[section]!;
    const table = { offset, size: relocationCount * RECORD_SIZE };
    return relocationTableNode(this.file, name, table, this.patching(section), (c, explainOffset) =>
      readMachRelocation(c, this.header, explainOffset),
    );
  }

  private targetOf({ refersTo, value }: MachRelocation): Relocation['target'] {
    if (refersTo === 'symbol') return this.symbols.targetAt(value);
    const index = refersTo === 'address' ? this.sections.atAddress(BigInt(value)) : value - 1;
    return index === undefined || index < 0 ? undefined : { kind: 'section', index };
  }
}
