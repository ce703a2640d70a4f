// The entry point of the worker that demangles names in the browser.
import { createDemangle } from '../../core/demangle';
import { answerTo, type Batch } from '../../core/demangle/batches';

const loading = createDemangle();

addEventListener('message', ({ data }: MessageEvent<Batch>) => {
  // Only a reported error reaches the extension host, which then does without this worker.
  loading.then((demangle) => postMessage(answerTo(data, demangle))).catch(reportError);
});
