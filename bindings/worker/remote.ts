// Calls to a worker's functions, as promises. Refusals cross over as refusals.
import { ClearboundError, type ErrorCode } from '../errors.js';

/** What is needed of a web `Worker`. */
export interface WorkerLike {
  postMessage(message: unknown): void;
  addEventListener(type: 'message' | 'error', listener: (event: object) => void): void;
  terminate(): unknown;
}

type Service = Record<string, (...args: never[]) => unknown>;

interface Request {
  name: string;
  args: never[];
}

interface Reply {
  value?: unknown;
  refused?: { code: ErrorCode; message: string; key?: string; position?: number };
  thrown?: unknown;
}

/** The worker's side: the reply to one message. */
export function answer(service: Service, request: unknown): Reply {
  const { name, args } = request as Request;
  try {
    return { value: service[name](...args) };
  } catch (thrown) {
    if (!(thrown instanceof ClearboundError)) return { thrown };
    const { code, message, key, position } = thrown;
    return { refused: { code, message, key, position } };
  }
}

/** The caller's side. A worker answers in the order in which it was asked. */
export class Remote<Offered extends Service> {
  private readonly waiting: { resolve(value: unknown): void; reject(error: unknown): void }[] = [];
  private ended?: ClearboundError;

  constructor(private readonly worker: WorkerLike) {
    worker.addEventListener('message', (event) => {
      const { value, refused, thrown } = (event as { data: Reply }).data;
      const caller = this.waiting.shift();
      if (refused) caller?.reject(new ClearboundError(refused.code, refused.message, refused));
      else if (thrown) caller?.reject(thrown);
      else caller?.resolve(value);
    });
    worker.addEventListener('error', (event) => this.close(workerFailure(event)));
  }

  call<Name extends keyof Offered>(name: Name, ...args: Parameters<Offered[Name]>): Promise<ReturnType<Offered[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.ended) throw this.ended;
      this.worker.postMessage({ name, args });
      this.waiting.push({ resolve, reject });
    });
  }

  /** Stops the worker at once, even in the middle of a call. Calls that are still open fail with `reason`. */
  close(reason = new ClearboundError('ABORTED', 'The worker was stopped.')): void {
    this.ended ??= reason;
    this.worker.terminate();
    for (const caller of this.waiting.splice(0)) caller.reject(this.ended);
  }
}

export function workerFailure(cause: unknown): ClearboundError {
  const { message = 'its script could not be loaded' } = cause as { message?: string };
  return new ClearboundError(
    'WORKER_FAILED',
    `The worker failed: ${message}. Serve "clearbound/thread" as thread.js beside this script, from the page's own ` +
      'origin, or start it yourself with the option "createWorker".',
    { cause },
  );
}
