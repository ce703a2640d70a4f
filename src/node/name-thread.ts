// Starts the thread that demangles names under Node. `name-thread-main.ts` is what runs in it.
import { join } from 'node:path';
import type { NameThread, ThreadListener } from '../core/demangle/name-worker';

/** As on the main thread, so that a name that is nested too deeply for one is so for the other. */
const STACK_SIZE_MB = 1;
/** The thread keeps nothing, so the default would only add to the peak of memory. */
const YOUNG_GENERATION_MB = 12;

/** `distFolder` holds the built scripts. */
export async function startNameThread(
  distFolder: string,
  { onAnswer, onFailure }: ThreadListener,
): Promise<NameThread> {
  // Node 16 cannot tell how many cores the process may use.
  const os: { availableParallelism?: () => number } = await import('node:os');
  if (os.availableParallelism?.() === 1) throw new Error('On one core, a thread would only add work.');
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(join(distFolder, 'name-thread.js'), {
    resourceLimits: { stackSizeMb: STACK_SIZE_MB, maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    // Otherwise Node opens the process's own streams for the thread, which makes a pipe among them non-blocking.
    stdout: true,
    stderr: true,
  });
  worker.on('message', onAnswer).on('error', onFailure).on('exit', onFailure);
  // Nothing waits for the thread, so it must not keep the process alive.
  worker.unref();
  return {
    send: (names) => worker.postMessage(names),
    end: () => void worker.off('exit', onFailure).terminate(),
  };
}
