// Applies the relocations of a debug section as if each other section started at address 0, and remembers which
// section each address leads into.
import type { Sequence } from '../../core/base/sequence';
import type { Task } from '../../core/base/task';
import type { ObjectFile } from '../../core/model/object';
import type { Relocation } from '../../core/model/relocation';
import type { Place } from './sections';

/** Processors whose linkers shorten code store each distance as a pair of these, such as R_RISCV_ADD32 and SUB32. */
const ARITHMETIC = /_(ADD|SUB|SET)(6|_ULEB128|\d+)$/;
/** Stands for the section of a symbol that the object does not define. */
export const ELSEWHERE = -1;

/** Gets one relocation that stores an address: the field's offset and size, and the place that it leads to. */
export type AddressVisitor = (field: number, size: number, section: number, offset: number) => void;

export class SectionRelocator {
  /** For each field that holds an address, the position of the section that it leads into. */
  readonly targetSections = new Map<number, number>();
  private readonly view: DataView;
  private readonly symbolPlaces = new Map<number, Place>();

  constructor(
    private readonly object: ObjectFile,
    private readonly bytes: Uint8Array,
    /** Gives the offset at which a debug section stands among those of its name, and undefined for any other section. */
    private readonly baseOf: (section: number) => number | undefined,
    private readonly sizesOfUnknownRelocations?: ReadonlyMap<string, number>,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** `base` and `size` give the place of the relocated section within the bytes. */
  apply(relocations: Sequence<Relocation>, base: number, size: number, task: Task): Promise<void> {
    return task.inRuns(relocations.length, (start, end) => {
      for (let index = start; index < end; index++) {
        const relocation = relocations.at(index)!;
        if (relocation.kind === 'unknown')
          relocation.size = this.sizesOfUnknownRelocations?.get(relocation.type) ?? 0;
        const isInside = relocation.offset >= 0 && relocation.offset + Math.max(1, relocation.size) <= size;
        if (isInside && relocation.kind !== 'marker') this.patch(relocation, base + relocation.offset);
      }
    });
  }

  private patch({ target, addend, size, type, kind }: Relocation, field: number): void {
    const { section, offset } = this.placeOf(target);
    const [, operation, width] = (kind === 'difference' && ARITHMETIC.exec(type)) || [];
    if (operation) return this.calculate(operation, width!, field, size, offset + (addend ?? 0));
    if (size !== 2 && size !== 4 && size !== 8) return;
    // The model cannot read an addend out of a compressed section, so it is still in the field.
    this.store(field, size, section, offset + (addend ?? this.read(field, size)));
  }

  /** Puts an offset in a section into a field. */
  store(field: number, size: number, section: number, offset: number): void {
    const base = this.baseOf(section);
    if (base === undefined) this.targetSections.set(field, section);
    this.write(field, size, (base ?? 0) + offset);
  }

  private placeOf(target: Relocation['target']): Place {
    if (target?.kind !== 'symbol') return { section: target?.index ?? ELSEWHERE, offset: 0 };
    let place = this.symbolPlaces.get(target.index);
    if (!place) {
      const { storedSymbols, undocumentedSymbols, symbols } = this.object;
      const symbol = (storedSymbols ?? undocumentedSymbols ?? symbols).at(target.index);
      place = { section: symbol?.section ?? ELSEWHERE, offset: symbol?.sectionOffset ?? 0 };
      this.symbolPlaces.set(target.index, place);
    }
    return place;
  }

  private calculate(operation: string, width: string, field: number, size: number, operand: number): void {
    const { bytes } = this;
    const resultOf = (old: number): number =>
      operation === 'SET' ? operand : old + (operation === 'ADD' ? operand : -operand);
    if (width === '6') {
      bytes[field] = (bytes[field]! & 0xc0) | (resultOf(bytes[field]! & 0x3f) & 0x3f);
    } else if (width !== '_ULEB128') {
      if ([1, 2, 4, 8].includes(size)) this.write(field, size, resultOf(this.read(field, size)));
    } else {
      // The number keeps its length, which its continuation bits give.
      let length = 1;
      while (length < 7 && field + length < bytes.length && bytes[field + length - 1]! & 0x80) length++;
      const digits = bytes.subarray(field, field + length);
      const modulus = 128 ** length;
      const result =
        ((resultOf(digits.reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0)) % modulus) + modulus) %
        modulus;
      digits.set(digits.map((byte, index) => (byte & 0x80) | (Math.floor(result / 128 ** index) % 128)));
    }
  }

  private read(field: number, size: number): number {
    const { view } = this;
    const { littleEndian } = this.object.architecture;
    if (size === 8) return Number(view.getBigInt64(field, littleEndian));
    if (size === 4) return view.getUint32(field, littleEndian);
    return size === 2 ? view.getUint16(field, littleEndian) : view.getUint8(field);
  }

  private write(field: number, size: number, value: number): void {
    const { view } = this;
    const { littleEndian } = this.object.architecture;
    if (size === 4) view.setUint32(field, value, littleEndian);
    else if (size === 8) view.setBigInt64(field, BigInt.asIntN(64, BigInt(value)), littleEndian);
    else if (size === 2) view.setUint16(field, value, littleEndian);
    else view.setUint8(field, value);
  }
}
