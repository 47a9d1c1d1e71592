import { Remote } from '../../bindings/worker/remote.js';
import type { service } from './service.js';

export type Lab = Remote<typeof service>;

export function openLab(): Lab {
  return new Remote(new Worker(new URL('./thread.ts', import.meta.url), { type: 'module' }));
}
