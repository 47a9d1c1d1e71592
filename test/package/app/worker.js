import { solve } from 'clearbound';
import { lists, problem } from './problem.js';

postMessage(lists(solve(problem).field));
