// The worker's side of the queue. Jobs run on threads, so that this one is free to renew its leases however long they take.
import { fingerprintOf } from '../parcel.js';
import { ThreadPool } from '../pool.js';
import { type Address, connect, describeFailure, type Notify, unavailable, within } from './connection.js';
import { encodeReply, isRequest, queueName, type Reply, sweepKey } from './messages.js';

export interface WorkerSettings {
  threads: number;
  /** A batch whose worker has been silent for this many seconds goes to another. */
  lease: number;
  notify: Notify;
}

export interface RunningWorker {
  /** Jobs finished so far. */
  readonly jobs: number;
  /** Takes no more batches, and ends once those in hand are done. */
  close(): Promise<void>;
}

const RETRY_MILLISECONDS = 500;
const START_MILLISECONDS = 4000;

export async function startWorker(
  address: Address,
  { threads, lease, notify }: WorkerSettings,
): Promise<RunningWorker> {
  const { bullmq, redis } = await connect(address, { maxRetriesPerRequest: null }, notify);
  const pool = new ThreadPool(threads);
  let done = 0;
  const runBatch = async ({ data }: { data: unknown }): Promise<Reply> => {
    if (!isRequest(data)) throw new Error('the message is not a batch of a sweep.');
    const { run, fingerprint, jobs, milliseconds } = data;
    // Without its sweep, a batch comes back undone. Its caller, if it is still there, sends both again.
    const outcomes = await pool.run({ fingerprint, jobs, milliseconds }, async () => {
      const text = await redis.get(sweepKey(run));
      if (text !== null && fingerprintOf(text) !== fingerprint) throw new Error('the sweep in Redis is damaged.');
      return text ?? undefined;
    });
    done += outcomes.length;
    return encodeReply(outcomes);
  };
  const worker = new bullmq.Worker(queueName(), runBatch, {
    connection: redis,
    concurrency: threads,
    lockDuration: Math.ceil(1000 * lease),
    stalledInterval: Math.ceil(500 * lease),
    runRetryDelay: RETRY_MILLISECONDS,
  });
  let last: string | undefined;
  const warn = (error: Error): void => {
    const text = describeFailure(address, error);
    // The loss of the server has a notice of its own.
    if (redis.status === 'ready' && text !== last) notify(`warning: ${(last = text)}`);
  };
  worker.on('error', warn).on('failed', (_, error) => warn(error));
  const close = async (force = redis.status !== 'ready'): Promise<void> => {
    await worker.close(force);
    redis.disconnect();
    await pool.close();
  };
  try {
    await within(START_MILLISECONDS, worker.waitUntilReady());
  } catch (error) {
    await close(true);
    throw unavailable(address, error, 'Give a Redis server, 6.2 or later.');
  }
  return {
    get jobs() {
      return done;
    },
    close: () => close(),
  };
}
