import { solve } from 'clearbound';
import 'clearbound/node';
import { runInWorker } from 'clearbound/worker';
import { lastField, lists, problem } from './problem.js';

console.log(JSON.stringify([lists(solve(problem).field), await lastField(runInWorker(problem, { every: 200 }))]));
