import assert from 'node:assert/strict';
import { items } from '../../../src/core/base/sequence';
import { Task } from '../../../src/core/base/task';
import type { ByteRange } from '../../../src/core/bytes/source';
import { TypeCatalogue } from '../../../src/core/debug/catalogue';
import { spellDefinition } from '../../../src/core/debug/spelling';
import { objectOf } from '../../../src/core/model/contents';
import type { Library } from '../../../src/core/model/library';
import { decoder } from '../../../src/formats';

/** Asks an object's debug information everything, and holds the answers against the file. */
export async function assertSoundDebugInfo(library: Library) {
  const task = new Task();
  const object = objectOf(library);
  const info = await object?.debugInfo?.(task);
  if (!object || !info) return;
  const assertInFile = ({ offset, size }: ByteRange) =>
    assert.ok(offset >= 0 && offset + size <= library.source.size);
  for (const symbol of items(object.symbols)) await info.definitionOf(symbol, task);
  for (const definition of await info.definitions(task)) {
    assertInFile(definition.record);
    assert.doesNotMatch(spellDefinition(definition).text, /\p{Cc}/u);
    for (const range of definition.kind === 'function' ? definition.ranges : []) {
      await info.lines(range, task);
      await info.inlinedCalls(range, task);
    }
  }
  for (const { record } of await info.types(task)) assertInFile(record);
  await TypeCatalogue.of(library, decoder, task);
  for (const { offset, severity } of info.diagnostics.toArray()) {
    assert.equal(severity, 'warning');
    assertInFile({ offset, size: 0 });
  }
}
