// The entry 'clearbound/thread': the script of a web worker.
import { answer } from './remote.js';
import { service } from './service.js';

addEventListener('message', ({ data }) => postMessage(answer(service, data)));
