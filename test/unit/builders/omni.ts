import { bytes, type Piece } from './bytes';

export interface File {
  name: string;
  data: Piece;
}

export const header = (...lines: string[]) => lines.map((line) => `${line}\0`).join('') + '\0';

export function omni(items: (File | { name: string; data?: undefined })[], lines = ['platform-dependent=0']) {
  return bytes(
    header('OMNI=1', ...lines),
    items.map(({ name, data }) => [
      header(
        'type=source-file',
        `file-name=${name}`,
        ...(data === undefined ? [] : [`data-length=${bytes(data).length}`]),
      ),
      data ?? '',
    ]),
  );
}

export function oar(files: File[]) {
  return bytes(
    files.map(({ name, data }) => [header(`filename=${name}`, `size=${bytes(data).length}`), data]),
  );
}

/** With `writerBug`, the headers of empty files are left out of the offsets, as the real tool does. */
export function car(files: File[], { writerBug = false, lengthPrefixed = false } = {}) {
  const sizes = files.map(({ data }) => bytes(data).length);
  const headerOf = (index: number, start: number) => {
    const lines = [`file-name:${files[index].name}`, `size:${sizes[index].toString(16)}`];
    if (sizes[index] > 0) lines.push(`start:${start.toString(16).padStart(8, '0')}`);
    return lengthPrefixed
      ? bytes(
          lines.map((line) => bytes([Buffer.byteLength(line)], line)),
          [0],
        )
      : bytes(header(...lines));
  };
  let start =
    1 +
    files.reduce(
      (sum, _, index) => sum + (writerBug && sizes[index] === 0 ? 0 : headerOf(index, 0).length),
      0,
    );
  const headers = files.map((_, index) => headerOf(index, (start += sizes[index]) - sizes[index]));
  return bytes(
    headers,
    [0],
    files.map(({ data }) => bytes(data)),
  );
}
