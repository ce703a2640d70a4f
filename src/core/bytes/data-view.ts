// Makes a `DataView` of exactly the bytes of an array, which may be only a part of its buffer.

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
