import { readFileSync } from 'node:fs';
import { Task } from '../../../src/core/base/task';
import { bytesSource } from '../../../src/core/bytes/source';
import { codeDocument } from '../../../src/core/code/document';
import { CodeReader } from '../../../src/core/code/reader';
import type { CodeOptions, CodeRequest } from '../../../src/core/model/code';
import type { Library } from '../../../src/core/model/library';
import { decoder } from '../../../src/formats';

const task = new Task();

export const reader = new CodeReader(decoder, async () =>
  readFileSync('node_modules/@alexaltea/capstone-js/dist/capstone.wasm'),
);

export const documentOf = (library: Library, request: CodeRequest & CodeOptions = {}) =>
  codeDocument(reader, library, request, task);

/** The text of each line of code, without headings, offsets or bytes, and the codes of what was wrong. */
export async function codeOf(data: Uint8Array, request: CodeRequest & CodeOptions = {}) {
  const { lines, code } = await documentOf(
    await decoder.open(bytesSource(new Uint8Array(data)), 'file', task),
    request,
  );
  return {
    lines: lines.flatMap(({ line }) => (line ? (line.label ? `${line.label}: ` : '') + line.text : [])),
    text: lines.map(({ text }) => text).join('\n'),
    codes: code?.diagnostics.toArray().map((each) => each.code),
  };
}
