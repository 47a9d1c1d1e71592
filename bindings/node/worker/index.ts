// The entry 'clearbound/worker' in Node.
import { Worker } from 'node:worker_threads';
import { streamFrames } from '../../worker/frames.js';
import type * as web from '../../worker/index.js';

function startThread(): web.WorkerLike {
  // The parent's flags are not passed on: some, such as --input-type, stop a thread from loading a file.
  const worker = new Worker(new URL('./thread.js', import.meta.url), { execArgv: [] });
  // An idle thread lets the process end, in case its stream is dropped half read.
  worker.on('message', () => worker.unref());
  return {
    postMessage(message) {
      worker.ref();
      worker.postMessage(message);
    },
    addEventListener: (type, listener) => worker.on(type, (data) => listener(type === 'message' ? { data } : data)),
    terminate: () => worker.terminate(),
  };
}

export const runInWorker: typeof web.runInWorker = (problem, options = {}) =>
  streamFrames(problem, options, startThread);
