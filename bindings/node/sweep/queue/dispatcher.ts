// The caller's side of the queue. The caller alone knows what is done, and keeps comparing that with what Redis holds:
// whatever is missing there is sent again. So Redis needs no persistence, and no event can be missed.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Outcome } from '../job.js';
import type { Parcel } from '../parcel.js';
import type { Plan } from '../plan.js';
import { type Executor, WorkerLost } from '../schedule.js';
import { type Address, connect, type Connection, type Notify, unavailable, within } from './connection.js';
import { decodeReply, queueName, release, type Request, sweepKey } from './messages.js';

const POLL_MILLISECONDS = 50;
const BATCH_MILLISECONDS = 400;
/** How long the server may be away before the sweep gives up. */
const PATIENCE_MILLISECONDS = 60_000;
/** How long no batch may be taken before the user is told. */
const IDLE_MILLISECONDS = 3000;
const CLEAN_UP_MILLISECONDS = 2000;
/** What a killed caller leaves in Redis is dropped after this long. */
const EXPIRY_SECONDS = 600;

interface Sent {
  request: Request;
  resolve(outcomes: Outcome[]): void;
  reject(error: Error): void;
}

class Dispatcher implements Executor {
  readonly milliseconds = BATCH_MILLISECONDS;
  capacity = 4;
  private readonly id = randomUUID();
  private readonly redis: Redis;
  private readonly queue: Queue;
  private readonly sent = new Map<string, Sent>();
  private batches = 0;
  private closed = false;
  /** When a worker was last seen at work. Infinity once the user has been told that none is. */
  private worked = performance.now();

  constructor(
    { bullmq, redis }: Connection,
    private readonly address: Address,
    private readonly parcel: Parcel,
    private readonly plan: Plan,
    private readonly notify?: Notify,
  ) {
    this.redis = redis;
    const expiry = { age: EXPIRY_SECONDS };
    const defaultJobOptions = { removeOnComplete: expiry, removeOnFail: expiry };
    this.queue = new bullmq.Queue(queueName(), { connection: redis, defaultJobOptions });
    // The command that meets an error fails with it too.
    this.queue.on('error', () => {});
  }

  /** A server that answers but will not store anything, such as a replica, is refused at once. */
  async open(): Promise<void> {
    try {
      await this.queue.waitUntilReady();
      await this.publish();
    } catch (error) {
      await this.close();
      throw unavailable(this.address, error, 'Give a Redis server, 6.2 or later, that this user may write to.');
    }
    this.watch().catch((error: Error) => this.sent.forEach(({ reject }) => reject(error)));
  }

  run(jobs: number[], milliseconds: number): Promise<Outcome[]> {
    const request = { run: this.id, fingerprint: this.parcel.fingerprint, jobs, milliseconds };
    return new Promise((resolve, reject) =>
      this.sent.set(`${this.id}-${this.batches++}`, { request, resolve, reject }),
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    const removals = [this.redis.del(sweepKey(this.id)), ...[...this.sent.keys()].map((id) => this.queue.remove(id))];
    // Whatever cannot be removed now expires.
    const tidied = Promise.allSettled(removals).then(() => this.queue.close());
    await within(CLEAN_UP_MILLISECONDS, tidied).catch(() => {});
    this.redis.disconnect();
  }

  private async watch(): Promise<void> {
    for (let answered = performance.now(); !this.closed; await sleep(POLL_MILLISECONDS)) {
      try {
        await this.reconcile();
        answered = performance.now();
      } catch (error) {
        if (performance.now() - answered < PATIENCE_MILLISECONDS) continue;
        throw unavailable(this.address, error, 'When it is back, run the sweep again with the same folder to go on.');
      }
      if (this.closed || performance.now() - this.worked < IDLE_MILLISECONDS) continue;
      this.worked = Infinity;
      this.notify?.(`Waiting for a worker of Clearbound ${release()}: clearbound worker --queue ${this.address.shown}`);
    }
  }

  private async publish(): Promise<void> {
    const key = sweepKey(this.id);
    if ((await this.redis.expire(key, EXPIRY_SECONDS)) || this.closed) return;
    await this.redis.set(key, this.parcel.text, 'EX', EXPIRY_SECONDS);
  }

  private async reconcile(): Promise<void> {
    await this.publish();
    const active = await this.queue.getActiveCount();
    // Twice what is being worked on, so that the number grows until every worker has a batch in reserve.
    this.capacity = 2 * active + 4;
    if (active > 0) this.worked = performance.now();
    const checks = await Promise.allSettled([...this.sent].map(([id, sent]) => this.check(id, sent)));
    for (const check of checks) if (check.status === 'rejected') throw check.reason;
  }

  private async check(id: string, { request, resolve, reject }: Sent): Promise<void> {
    const job = await this.queue.getJob(id);
    if (this.closed) return;
    if (!job) return void (await this.queue.add('batch', request, { jobId: id }));
    if (!job.finishedOn) return;
    await this.queue.remove(id);
    this.sent.delete(id);
    this.worked = performance.now();
    const outcomes = decodeReply(job.returnvalue, this.plan, request.jobs);
    if (outcomes) resolve(outcomes);
    else reject(new WorkerLost(`${(job.failedReason ?? 'its reply made no sense').replace(/\.$/, '')}.`));
  }
}

export async function queueExecutor(address: Address, parcel: Parcel, plan: Plan, notify?: Notify): Promise<Executor> {
  // Commands fail while the server is away, and do not pile up.
  const options = { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: PATIENCE_MILLISECONDS };
  const dispatcher = new Dispatcher(await connect(address, options, notify), address, parcel, plan, notify);
  await dispatcher.open();
  return dispatcher;
}
