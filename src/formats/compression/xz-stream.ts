import { XzReadableStream } from 'xz-decompress';
import { SourceError, type ByteRange, type ByteSource } from '../../core/bytes/source';
import { corrupt, cutShort, INPUT_BYTES } from './streams';

/** Decodes a stream that has no filter but LZMA2. It stands for `range` of the input, to which faults refer. */
export async function* decodePlain(
  stream: ByteSource,
  input: ByteSource,
  { offset, size }: ByteRange,
): AsyncGenerator<Uint8Array> {
  let fed = 0;
  let starved = false;
  // The Node of older VS Code versions has no global ReadableStream.
  const Readable = Object.getPrototypeOf(XzReadableStream) as typeof ReadableStream;
  const compressed = new Readable<Uint8Array>(
    {
      pull(controller): void {
        starved = fed >= stream.size;
        if (starved) return controller.close();
        controller.enqueue(stream.read(fed, INPUT_BYTES));
        fed += INPUT_BYTES;
      },
    },
    { highWaterMark: 0 },
  );
  const reader = new XzReadableStream(compressed).getReader();
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) yield piece.value;
  } catch (failure) {
    if (failure instanceof SourceError) throw failure;
    if (starved && offset + size > input.size) throw cutShort('xz', input);
    throw corrupt('xz', offset + Math.min(fed, size) - 1, 'it cannot be decoded or fails its checksum');
  } finally {
    // The decoder holds a lock for the whole process until its stream ends or is cancelled.
    await reader.cancel().catch(() => undefined);
  }
}
