import { answer } from '../../bindings/worker/remote.js';
import { service } from './service.js';

addEventListener('message', ({ data }) => postMessage(answer(service, data)));
