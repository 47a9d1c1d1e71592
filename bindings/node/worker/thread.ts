// The script of the thread that `runInWorker` starts in Node.
import { parentPort } from 'node:worker_threads';
import { answer } from '../../worker/remote.js';
import { service } from '../../worker/service.js';

parentPort?.on('message', (request) => parentPort?.postMessage(answer(service, request)));
