// Decodes one file in a process of its own, and prints the time taken and the memory that the model holds.
import { Outline } from '../../src/core/outline';
import { Task } from '../../src/core/task';
import { decoder } from '../../src/formats';
import { FileSource } from '../../src/node/file-source';

function used() {
  globalThis.gc!();
  globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

async function measure(path: string) {
  const task = new Task();
  const before = used();
  const start = performance.now();
  const library = await decoder.open(new FileSource(path), path, task);
  const outline = new Outline(library, decoder, task);
  await outline.enclosing(library.source.size - 1, 1);
  await task.each(library.symbols.length, (index) => library.symbols.at(index));
  const time = performance.now() - start;
  console.log(JSON.stringify({ time, memory: used() - before, problems: outline.library.diagnostics }));
}

void measure(process.argv[2]);
