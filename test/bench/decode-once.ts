// Decodes one file in a process of its own, and prints its time, longest stall and held memory.
import { Task } from '../../src/core/base/task';
import { Outline } from '../../src/core/decode/outline';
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
  let [last, stall] = [start, 0];
  const tick = () => (stall = Math.max(stall, -last + (last = performance.now())));
  setInterval(tick, 1).unref();
  const library = await decoder.open(new FileSource(path), path, task);
  const outline = new Outline(library, decoder, task);
  await outline.enclosing(library.source.size - 1, 1);
  await task.each(library.symbols.length, (index) => library.symbols.at(index));
  const time = performance.now() - start;
  tick();
  console.log(
    JSON.stringify({ time, stall, memory: used() - before, problems: outline.library.diagnostics }),
  );
}

void measure(process.argv[2]);
