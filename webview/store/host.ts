// The page's side of the protocol: sends requests to the extension host, matches the responses to them, shows the
// progress of slow requests, and describes context menus to VS Code.
import { useEffect, useRef, useState } from 'preact/hooks';
import type {
  ButtonCommand,
  HostEvent,
  MenuContext,
  AnyMethod,
  RequestParams,
  RequestResult,
  CommandSubject,
  ToHost,
  ToWebview,
} from '../../src/protocol';
import { state, update, vscode } from './state';

/** Work that is done sooner shows no progress bar, which would only flicker. */
export const SLOW_MS = 300;

interface PendingRequest {
  method: AnyMethod;
  resolve(result: unknown): void;
  reject(reason: Error): void;
  /** Whether the request's progress and failure are kept from the user. */
  isQuiet: boolean;
  /** Whether the request is one for which the progress bar is showing. */
  isSlow: boolean;
  timer: ReturnType<typeof setTimeout>;
  onGrown?: (fraction: number) => void;
}

const pending = new Map<number, PendingRequest>();
// Starting from the time keeps a late response to an earlier page in this tab from matching a request of this page.
let lastRequestId = Date.now();

function post(message: ToHost): void {
  vscode.postMessage(message);
}

/** The host could not answer. The page shows the reason itself, so callers need not catch this. */
class RequestFailed extends Error {}

/** Sends a request with all its options. Most callers want `request`, `useAnswer` or `useGrowth`. */
export function send<M extends AnyMethod>(
  method: M,
  params: unknown,
  isQuiet: boolean,
  signal?: AbortSignal,
  onGrown?: (fraction: number) => void,
): Promise<RequestResult<M>> {
  const id = ++lastRequestId;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      entry.isSlow = !isQuiet;
      if (entry.isSlow && !state.busy) update({ busy: {} });
    }, SLOW_MS);
    const entry: PendingRequest = { method, resolve, reject, isQuiet, isSlow: false, timer, onGrown };
    pending.set(id, entry);
    post({ type: 'request', id, method, params, isQuiet, grows: onGrown !== undefined });
    signal?.addEventListener('abort', () => {
      entry.isQuiet = true;
      if (pending.has(id)) post({ type: 'cancel', id });
    });
  });
}

export function request<M extends AnyMethod>(
  method: M,
  ...[params]: RequestParams<M> extends undefined ? [] : [RequestParams<M>]
): Promise<RequestResult<M>> {
  // A search shows its own progress, in the find box. Declarations only add to rows that are already there.
  const isQuiet = method === 'find' || method === 'declarations';
  return send(method, params, isQuiet);
}

export interface AnswerOptions {
  /**
   * Milliseconds to wait before asking, so that requests for visible rows go first and a passing selection costs
   * nothing.
   */
  delay?: number;
  /** Whether to show neither a progress bar nor a failure. */
  isQuiet?: boolean;
}

/** Passed to `useAnswer` in place of the parameters when nothing should be asked yet. */
export const SKIP_REQUEST = false;

/**
 * Sends a request and gives its result, which is undefined until the response arrives. New parameters, or a new
 * `state.generation`, cancel the request and send another.
 */
export function useAnswer<M extends AnyMethod>(
  method: M,
  params: RequestParams<M> | typeof SKIP_REQUEST,
  { delay = 0, isQuiet = false }: AnswerOptions = {},
): RequestResult<M> | undefined {
  const key = JSON.stringify([params, state.generation]);
  const [answer, setAnswer] = useState<{ key: string; result: RequestResult<M> } | undefined>(undefined);
  useEffect(() => {
    if (params === SKIP_REQUEST) return;
    const abort = new AbortController();
    const timer = setTimeout(() => {
      void send(method, params, isQuiet, abort.signal).then((result) => {
        if (!abort.signal.aborted) setAnswer({ key, result });
      });
    }, delay);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [key]);
  return answer?.key === key ? answer.result : undefined;
}

/** Gives an answer or, while that is awaited, the one before it, so that what shows it does not flash. */
export function useLatest<T>(answer: T | undefined): T | undefined {
  const latest = useRef(answer);
  latest.current = answer ?? latest.current;
  return latest.current;
}

/** Whether a request for any of `methods` has yet to be answered. */
export function isAwaiting(methods: AnyMethod[]): boolean {
  return [...pending.values()].some(({ method }) => methods.includes(method));
}

/** Cancels the running search, or every request for which the progress bar is showing. */
export function cancel(which: 'find' | 'slow'): void {
  for (const [id, { method, isSlow }] of pending) {
    const isAffected = which === 'find' ? method === 'find' : isSlow;
    if (isAffected) post({ type: 'cancel', id });
  }
}

function settleRequest({ id, result, error }: Extract<ToWebview, { type: 'response' }>): void {
  const entry = pending.get(id);
  if (!entry) return;
  pending.delete(id);
  clearTimeout(entry.timer);
  if (state.busy && ![...pending.values()].some(({ isSlow }) => isSlow)) update({ busy: undefined });
  if (error === undefined) {
    entry.resolve(result);
  } else {
    if (!entry.isQuiet) update({ interruption: error });
    entry.reject(new RequestFailed(error));
  }
}

/** Starts receiving the host's messages. No request is settled before this has been called. */
export function listen(onEvent: (event: HostEvent) => void): void {
  window.addEventListener('unhandledrejection', (event) => {
    if (event.reason instanceof RequestFailed) event.preventDefault();
  });
  window.addEventListener('message', ({ data: message }: MessageEvent<ToWebview>) => {
    if (message.type === 'response') settleRequest(message);
    else if (message.type === 'grown') pending.get(message.id)?.onGrown?.(message.fraction);
    else onEvent(message);
  });
}

export function runCommand(command: ButtonCommand, subject?: CommandSubject): void {
  void request('runCommand', { command, subject, version: state.summary!.version });
}

/** What the native context menu offers for a subject. */
export interface MenuOffers {
  name?: boolean;
  value?: boolean;
  bytes?: boolean;
  member?: boolean;
  compressed?: boolean;
  code?: boolean;
}

/** The `data-vscode-context` attribute, from which VS Code builds the menu and the command's argument. */
export function menuContext(subject: CommandSubject | undefined, offers: MenuOffers): string | undefined {
  if (!subject) return undefined;
  const context: MenuContext = {
    libscopeEditor: document.getElementById('editor')!.dataset.id!,
    libscopeVersion: state.summary!.version,
    subject,
  };
  // Every key is set, even to false, because VS Code merges in the keys of the enclosing elements.
  return JSON.stringify({
    ...context,
    libscopeName: offers.name ?? false,
    libscopeValue: offers.value ?? false,
    libscopeBytes: offers.bytes ?? false,
    libscopeMember: offers.member ?? false,
    libscopeCompressed: offers.compressed ?? false,
    libscopeCode: offers.code ?? false,
  });
}
