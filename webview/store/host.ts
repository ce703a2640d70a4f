import { useEffect, useState } from 'preact/hooks';
import type {
  ButtonCommand,
  HostEvent,
  MenuContext,
  Method,
  Params,
  Result,
  Subject,
  ToHost,
  ToWebview,
} from '../../src/protocol';
import { state, update, vscode } from './state';

/** Work that is done sooner shows no progress bar, which would only flicker. */
const SLOW_MS = 300;
interface Pending {
  method: Method;
  resolve(result: unknown): void;
  reject(reason: Error): void;
  isQuiet: boolean;
  isSlow: boolean;
  timer: ReturnType<typeof setTimeout>;
}

const pending = new Map<number, Pending>();
// An answer to the page that stood here before must not be taken for one to this page.
let lastId = Date.now();

function post(message: ToHost): void {
  vscode.postMessage(message);
}

/** The host could not answer. The page says so itself, so callers need not. */
class RequestFailed extends Error {}

function send<M extends Method>(
  method: M,
  params: unknown,
  isQuiet: boolean,
  signal?: AbortSignal,
): Promise<Result<M>> {
  const id = ++lastId;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      entry.isSlow = !isQuiet;
      if (entry.isSlow && !state.busy) update({ busy: {} });
    }, SLOW_MS);
    const entry: Pending = { method, resolve, reject, isQuiet, isSlow: false, timer };
    pending.set(id, entry);
    post({ type: 'request', id, method, params, isQuiet });
    signal?.addEventListener('abort', () => {
      entry.isQuiet = true;
      if (pending.has(id)) post({ type: 'cancel', id });
    });
  });
}

export function request<M extends Method>(
  method: M,
  ...[params]: Params<M> extends undefined ? [] : [Params<M>]
): Promise<Result<M>> {
  // A search shows its progress in the find box.
  return send(method, params, method === 'find');
}

export interface AnswerOptions {
  /** Lets what is on screen go ahead, and spares the work for a selection that is only passed over. */
  delay?: number;
  /** Shows no progress bar, and no failure. */
  isQuiet?: boolean;
}

/** The answer to a request, once it is there. With `false` for its `params` nothing is asked, and new ones cancel the old. */
export function useAnswer<M extends Method>(
  method: M,
  params: Params<M> | false,
  { delay = 0, isQuiet = false }: AnswerOptions = {},
): Result<M> | undefined {
  const key = JSON.stringify([params, state.generation]);
  const [answer, setAnswer] = useState<{ key: string; result: Result<M> } | undefined>(undefined);
  useEffect(() => {
    if (params === false) return;
    const abort = new AbortController();
    const timer = setTimeout(
      () =>
        void send(method, params, isQuiet, abort.signal).then(
          (result) => abort.signal.aborted || setAnswer({ key, result }),
        ),
      delay,
    );
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [key]);
  return answer?.key === key ? answer.result : undefined;
}

export function cancel(which: 'find' | 'slow'): void {
  for (const [id, { method, isSlow }] of pending)
    if (which === 'find' ? method === 'find' : isSlow) post({ type: 'cancel', id });
}

export function listen(onEvent: (event: HostEvent) => void): void {
  window.addEventListener(
    'unhandledrejection',
    (event) => event.reason instanceof RequestFailed && event.preventDefault(),
  );
  window.addEventListener('message', ({ data: message }: MessageEvent<ToWebview>) => {
    if (message.type !== 'response') return onEvent(message);
    const entry = pending.get(message.id);
    if (!entry) return;
    pending.delete(message.id);
    clearTimeout(entry.timer);
    if (state.busy && ![...pending.values()].some(({ isSlow }) => isSlow)) update({ busy: undefined });
    if (message.error === undefined) return entry.resolve(message.result);
    if (!entry.isQuiet) update({ interruption: message.error });
    entry.reject(new RequestFailed(message.error));
  });
}

export function runCommand(command: ButtonCommand, subject?: Subject): void {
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
export function menuContext(subject: Subject | undefined, offers: MenuOffers): string | undefined {
  if (!subject) return undefined;
  const context: MenuContext = {
    libscopeEditor: document.getElementById('editor')!.dataset.id!,
    libscopeVersion: state.summary!.version,
    subject,
  };
  // Every key is set, because VS Code merges in those of the enclosing elements.
  const {
    name = false,
    value = false,
    bytes = false,
    member = false,
    compressed = false,
    code = false,
  } = offers;
  return JSON.stringify({
    ...context,
    libscopeName: name,
    libscopeValue: value,
    libscopeBytes: bytes,
    libscopeMember: member,
    libscopeCompressed: compressed,
    libscopeCode: code,
  });
}
