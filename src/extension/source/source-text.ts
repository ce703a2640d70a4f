// The lines of a source file, and whether they are those that a compiler saw.
import type { Task } from '../../core/base/task';
import { hexDigits } from '../../core/base/text';
import { isUtf8, latin1, latin1Bytes, utf8 } from '../../core/bytes/encodings';

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
/** No more than this of a line is ever shown. */
const MAX_LINE_BYTES = 4096;

export class SourceText {
  private digests?: Promise<string[]>;

  private constructor(
    private readonly bytes: Uint8Array,
    /** The offset of each line, and lastly the size of the file. */
    private readonly starts: number[],
  ) {}

  static async of(bytes: Uint8Array, task: Task): Promise<SourceText> {
    const starts = [0];
    await task.inRuns(bytes.length, (start, end) => {
      for (let at = start; at < end; at++) {
        const byte = bytes[at];
        if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED))
          starts.push(at + 1);
      }
    });
    if (starts.at(-1) !== bytes.length) starts.push(bytes.length);
    return new SourceText(bytes, starts);
  }

  /** Lines count from 1. A line that is not UTF-8 is read as Latin-1. */
  line(number: number): string | undefined {
    const start = this.starts[number - 1];
    const next = this.starts[number];
    if (start === undefined || next === undefined) return undefined;
    const end = Math.min(next, start + MAX_LINE_BYTES);
    const decode = end < next || isUtf8(this.bytes, start, end) ? utf8 : latin1;
    return decode(this.bytes, start, end).trimEnd();
  }

  /** A file whose line ends were converted on its way to this machine counts as the same. */
  async hasDigest(md5: string, task: Task): Promise<boolean> {
    this.digests ??= this.computeDigests(task).catch((failure: unknown) => {
      this.digests = undefined;
      throw failure;
    });
    return (await this.digests).includes(md5);
  }

  private async computeDigests(task: Task): Promise<string[]> {
    const { md5 } = await import('@noble/hashes/legacy');
    const { bytes } = this;
    const asItIs = md5.create();
    const asOnPosix = md5.create();
    const asOnWindows = md5.create();
    await task.inRuns(bytes.length, (start, end) => {
      asItIs.update(bytes.subarray(start, end));
      const text = latin1(bytes, start, end).replaceAll('\r', '');
      asOnPosix.update(latin1Bytes(text));
      asOnWindows.update(latin1Bytes(text.replaceAll('\n', '\r\n')));
    });
    return [asItIs, asOnPosix, asOnWindows].map((hash) =>
      Array.from(hash.digest(), (byte) => hexDigits(byte, 2).toLowerCase()).join(''),
    );
  }
}
