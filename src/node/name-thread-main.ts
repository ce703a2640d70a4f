// The entry point of the thread that demangles names under Node.
import { parentPort } from 'node:worker_threads';
import { createDemangle } from '../core/demangle';
import { answerTo, type Batch } from '../core/demangle/batches';

const port = parentPort!;

// The port holds its messages back until it has a listener.
void createDemangle().then((demangle) =>
  port.on('message', (names: Batch) => port.postMessage(answerTo(names, demangle))),
);
