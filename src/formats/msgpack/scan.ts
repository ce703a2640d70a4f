import { counted, grouped, hex, quote } from '../../core/base/text';
import { isUtf8, latin1, utf8 } from '../../core/bytes/encodings';
import type { InputFile } from '../../core/decode/input-file';
import type { Fault } from '../../core/model/diagnostic';
import { limits } from '../../core/model/limits';
import { declaredLength, MARKERS, PackedValue } from './value';

/** Up to this many keys, comparing each with the others beats building a set. */
const FEW_KEYS = 24;
const VALUES_PER_STEP = 256;

export interface ScannedRange {
  name: string;
  offset: number;
  /** The file ends inside it, which explains an unfinished value. */
  cut: boolean;
}

/** The codes of the format that holds the MessagePack. */
export type ScanFaults = Record<'invalid' | 'limit' | 'duplicateKey', Fault>;

export interface Scanned {
  root: PackedValue;
  /** Whether the first value was read to its end. */
  complete: boolean;
}

interface Container {
  index: number;
  /** Keys and values still to come. */
  left: number;
  isMap: boolean;
  keys: Set<string> | undefined;
}

/** Validates a section as one value with text keys and valid UTF-8, and finds the range of each value. */
export async function scan(
  file: InputFile,
  bytes: Uint8Array,
  section: ScannedRange,
  faults: ScanFaults,
): Promise<Scanned> {
  const scanner = new Scanner(file, bytes, section, faults);
  await file.task.repeat(
    () => scanner.step(),
    () => scanner.position / bytes.length,
  );
  return scanner.finish();
}

class Scanner {
  position = 0;
  private readonly starts: Uint32Array;
  private readonly nexts: Uint32Array;
  private count = 0;
  private complete = false;
  private readonly open: Container[] = [];

  constructor(
    private readonly file: InputFile,
    private readonly bytes: Uint8Array,
    private readonly section: ScannedRange,
    private readonly faults: ScanFaults,
  ) {
    // Each value takes at least a byte. Pages that are never written cost nothing, unlike growing the arrays.
    const capacity = Math.min(bytes.length, limits.messagePackValues) + 1;
    this.starts = new Uint32Array(capacity);
    this.nexts = new Uint32Array(capacity);
  }

  step(): boolean {
    for (let values = 0; values < VALUES_PER_STEP; values++) if (!this.readValue()) return false;
    return true;
  }

  finish(): Scanned {
    const { bytes, starts, nexts, count, complete, section } = this;
    for (const container of this.open) nexts[container.index] = count;
    starts[count] = this.position;
    const left = bytes.length - this.position;
    if (complete && left > 0 && !section.cut) {
      this.report(
        this.faults.invalid,
        this.position,
        left,
        `expected one value, found ${counted(left, 'more byte')}`,
      );
    }
    return {
      root: count ? new PackedValue({ bytes, base: section.offset, starts, nexts }, 0) : PackedValue.missing,
      complete,
    };
  }

  private readValue(): boolean {
    const { bytes, open, position: start } = this;
    if (start >= bytes.length) return this.unfinished(start);
    const marker = MARKERS[bytes[start]!];
    if (!marker)
      return this.report(
        this.faults.invalid,
        start,
        1,
        'expected a MessagePack value, found the unused byte C1',
      );
    const payload = start + marker.headerSize;
    if (payload > bytes.length) return this.unfinished(start);
    if (this.count === limits.messagePackValues)
      return this.report(this.faults.limit, start, 1, `found more than ${grouped(this.count)} values`);

    const { type } = marker;
    const length = declaredLength(bytes, start, marker);
    const isContainer = type === 'map' || type === 'array';
    const end = isContainer ? payload : payload + length;
    // The start of a cut string is worth keeping: it may be most of a source file.
    if (end > bytes.length && type !== 'string') return this.unfinished(start);
    if (isContainer && open.length >= limits.messagePackNesting) {
      return this.report(
        this.faults.limit,
        start,
        1,
        `values nest more than ${limits.messagePackNesting} deep`,
      );
    }
    const index = this.count++;
    this.starts[index] = start;
    this.nexts[index] = this.count;
    this.position = Math.min(end, bytes.length);
    if (end > bytes.length) return this.unfinished(start);
    if (type === 'string' && !isUtf8(bytes, payload, end)) {
      this.report(this.faults.invalid, start, end - start, 'expected UTF-8 in a string, found other bytes');
    }

    const parent = open[open.length - 1];
    if (parent) {
      if (parent.isMap && parent.left % 2 === 0) {
        if (type === 'string') this.checkUnique(parent, index, payload, end);
        else if (type !== 'binary')
          this.report(this.faults.invalid, start, end - start, `expected a string key, found ${type}`);
      }
      parent.left--;
    }
    if (isContainer && length > 0) {
      const isMap = type === 'map';
      open.push({
        index,
        isMap,
        left: isMap ? 2 * length : length,
        keys: isMap && length > FEW_KEYS ? new Set() : undefined,
      });
    }
    while (open.length > 0 && open[open.length - 1]!.left === 0) this.nexts[open.pop()!.index] = this.count;
    this.complete = open.length === 0;
    return !this.complete;
  }

  private checkUnique(map: Container, key: number, from: number, to: number): void {
    const { bytes, starts, nexts } = this;
    let repeated = map.keys !== undefined && map.keys.size === map.keys.add(latin1(bytes, from, to)).size;
    for (let other = map.index + 1; !map.keys && !repeated && other < key; other = nexts[nexts[other]!]!) {
      const otherFrom = starts[other]! + MARKERS[bytes[starts[other]!]!]!.headerSize;
      if (starts[other + 1]! - otherFrom !== to - from) continue;
      let same = 0;
      while (from + same < to && bytes[from + same] === bytes[otherFrom + same]) same++;
      repeated = from + same === to;
    }
    if (!repeated) return;
    const name = quote(utf8(bytes, from, Math.min(to, from + 256)));
    this.report(
      this.faults.duplicateKey,
      starts[key]!,
      to - starts[key]!,
      `the key ${name} comes a second time`,
    );
  }

  private unfinished(start: number): false {
    if (this.section.cut) return false;
    return this.report(
      this.faults.invalid,
      start,
      this.bytes.length - start,
      'expected a whole value, found the end of the section',
    );
  }

  private report(fault: Fault, start: number, length: number, what: string): false {
    const offset = this.section.offset + start;
    this.file.report(fault, offset, length, `${this.section.name}: ${what} at ${hex(offset)}.`);
    return false;
  }
}
