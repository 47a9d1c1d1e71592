import * as bundle from './node_modules/clearbound/dist/bundle/clearbound.js';
import { lastField, lists, problem } from './problem.js';

globalThis.bundle = bundle;
globalThis.fields = (async () => [
  lists(bundle.solve(problem).field),
  lists(globalThis.clearbound.solve(problem).field),
  await lastField(bundle.runInWorker(problem, { every: 200 })),
])();
