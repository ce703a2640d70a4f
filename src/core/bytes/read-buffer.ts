import { available, type ByteSource } from './source';

const SPAN = 64 * 1024;
const NOTHING = new Uint8Array(0);

/** A buffered part of a source, so that reading field by field costs one read for many fields. */
export class ReadBuffer {
  /** Valid until the next `load`. */
  bytes: Uint8Array;
  view: DataView;
  private start = 0;
  private scratch?: Uint8Array;

  constructor(readonly source: ByteSource) {
    this.bytes = source.bytes ?? NOTHING;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Brings a range that lies within the source into `bytes`, and returns its index there. */
  load(offset: number, length: number): number {
    const index = offset - this.start;
    return index >= 0 && index + length <= this.bytes.length ? index : this.refill(offset, length);
  }

  private refill(offset: number, length: number): number {
    this.scratch ??= new Uint8Array(Math.min(SPAN, this.source.size));
    const wanted = available(this.source.size, offset, Math.max(length, SPAN));
    // A read that fails may have half filled the buffer.
    this.bytes = this.scratch.subarray(0, 0);
    this.bytes = this.source.read(offset, wanted, wanted <= this.scratch.length ? this.scratch : undefined);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.start = offset;
    return 0;
  }
}
