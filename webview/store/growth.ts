// Lets a view show partial answers, and fetch them again as they grow.
//
// The host answers the view's ordinary requests at once, from what it has read, and marks such an answer as partial.
// One further request reads the rest: its handler works under its task until all is read, and reports its progress
// as usual. It is cancelled with the view, the tab or the version of the file, so it must be able to resume.
//
//   const growth = useGrowth('readSymbols', { query }, ['symbols']);
//   const rows = useRows(fetchSymbols, [generation, query, growth.step]);
//   return rows.latest?.isPartial && <GrowthStatus growth={growth} />;
import { useEffect, useState } from 'preact/hooks';
import type { AnyMethod, RequestParams } from '../../src/protocol';
import { isAwaiting, send, SKIP_REQUEST } from './host';
import { state } from './state';

export interface Growth {
  /** Goes up whenever the partial answers should be fetched again, and once more when the work ends or stops. */
  step: number;
  /** How much of the work is done, once the host has said so. */
  fraction?: number;
  /** Whether the user has cancelled the work, or it has failed. What was read stays. */
  isStopped: boolean;
  stop(): void;
  resume(): void;
}

/**
 * Keeps the request `method` running while the calling component is shown. New parameters, or a new
 * `state.generation`, start it again, even after a stop. `partialMethods` are the requests whose answers grow: `step`
 * waits while one of them is unanswered, so that slow answers do not pile up.
 */
export function useGrowth<M extends AnyMethod>(
  method: M,
  params: RequestParams<M> | typeof SKIP_REQUEST,
  partialMethods: AnyMethod[],
): Growth {
  const key = JSON.stringify([params, state.generation]);
  const [step, setStep] = useState(0);
  const [progress, setProgress] = useState<{ key: string; fraction: number } | undefined>(undefined);
  const [stoppedKey, setStoppedKey] = useState<string | undefined>(undefined);
  const isStopped = stoppedKey === key;
  const advance = (): void => setStep((last) => last + 1);

  function stop(): void {
    setStoppedKey(key);
    advance();
  }

  useEffect(() => {
    if (params === SKIP_REQUEST || isStopped) return;
    // A stop of other work is forgotten. A stop of this work may have come since the page was drawn.
    setStoppedKey((last) => (last === key ? last : undefined));
    const abort = new AbortController();
    const onGrown = (done: number): void => {
      setProgress({ key, fraction: done });
      if (!isAwaiting(partialMethods)) advance();
    };
    send(method, params, true, abort.signal, onGrown).then(
      () => abort.signal.aborted || advance(),
      () => abort.signal.aborted || stop(),
    );
    return () => abort.abort();
  }, [key, isStopped]);
  const fraction = progress?.key === key ? progress.fraction : undefined;
  return { step, fraction, isStopped, stop, resume: () => setStoppedKey(undefined) };
}
