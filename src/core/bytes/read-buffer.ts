// A window onto a byte source, so that reading field by field costs one read of the source for many fields.
import { available, type ByteSource } from './source';

/** Most readers of a member want only its header, so the window starts small and doubles with each refill. */
const FIRST_WINDOW_BYTES = 2 * 1024;
const WINDOW_BYTES = 64 * 1024;
const NOTHING = new Uint8Array(0);

export class ReadBuffer {
  /** The bytes in the window, which stay valid until the next `load`. A source in memory is one whole window. */
  bytes: Uint8Array;
  view: DataView;
  /** The offset in the source at which the window starts. */
  private start = 0;
  private scratch: Uint8Array = NOTHING;

  constructor(readonly source: ByteSource) {
    this.bytes = source.bytes ?? NOTHING;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Brings a range into `bytes`, and returns its index there. The range must lie within the source. */
  load(offset: number, length: number): number {
    const index = offset - this.start;
    return index >= 0 && index + length <= this.bytes.length ? index : this.refill(offset, length);
  }

  private refill(offset: number, length: number): number {
    const window = Math.min(
      WINDOW_BYTES,
      this.source.size,
      Math.max(FIRST_WINDOW_BYTES, 2 * this.scratch.length),
    );
    if (window > this.scratch.length) this.scratch = new Uint8Array(window);
    const wanted = available(this.source.size, offset, Math.max(length, window));
    // Empty the window first, because a read that throws may have overwritten part of it.
    this.bytes = this.scratch.subarray(0, 0);
    this.bytes = this.source.read(offset, wanted, wanted <= this.scratch.length ? this.scratch : undefined);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.start = offset;
    return 0;
  }
}
