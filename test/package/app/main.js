// The three ways in which a page runs a problem: on its own thread, in its own worker, and through the wrapper.
import { solve } from 'clearbound';
import { runInWorker } from 'clearbound/worker';
import { lastField, lists, problem } from './problem.js';

const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
globalThis.fields = Promise.all([
  lists(solve(problem).field),
  new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => reject(new Error('The module worker failed.'));
  }),
  lastField(runInWorker(problem, { every: 200 })),
]);
