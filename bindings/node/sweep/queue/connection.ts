// The way to a Redis server. BullMQ and ioredis are optional, so they are loaded here and nowhere else.
import type { Redis, RedisOptions } from 'ioredis';
import { ClearboundError, refusal } from '../../../errors.js';

export interface Address {
  /** Without the user and the password. Only this form may be shown. */
  shown: string;
  options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'>;
}

export interface Connection {
  bullmq: typeof import('bullmq');
  /** It reconnects by itself, until it is told to disconnect. */
  redis: Redis;
}

export type Notify = (message: string) => void;

const CONNECT_MILLISECONDS = 4000;
const RECONNECT_MILLISECONDS = 250;

/** A refusal never repeats the text, which may hold a password in any place if it is malformed. */
export function readAddress(text: unknown): Address {
  const malformed = refusal(
    'INVALID_ARGUMENT',
    'queue',
    'is not a Redis address. Write redis://[user:password@]host[:port][/database], or rediss:// for TLS, ' +
      'with any of / ? # % in the password percent-encoded.',
  );
  if (typeof text !== 'string' || !URL.canParse(text)) throw malformed;
  const { protocol, host, hostname, port, pathname, search, hash, username, password } = new URL(text);
  const sound = /^rediss?:$/.test(protocol) && hostname && /^(\/\d{0,9})?$/.test(pathname) && !search && !hash;
  if (!sound || port === '0') throw malformed;
  try {
    const options = {
      host: hostname.replace(/^\[|\]$/g, ''),
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || process.env.CLEARBOUND_QUEUE_PASSWORD || undefined,
      tls: protocol === 'rediss:' ? {} : undefined,
    };
    return { shown: `${protocol}//${host}${pathname}`, options };
  } catch {
    throw malformed;
  }
}

/** What went wrong, in words that are safe to show: a server may quote the command that it refuses. */
export function describeFailure({ options }: Address, error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  const secrets = [options.password, options.username].filter((secret) => secret !== undefined);
  const text = secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), message || code || 'no reason given');
  return text.replace(/, with args beginning.*/s, '').slice(0, 200);
}

/** It has no `cause`, since the errors of ioredis carry their commands, passwords and all. */
export function unavailable(address: Address, error: unknown, remedy: string): ClearboundError {
  return refusal(
    'QUEUE_UNAVAILABLE',
    'queue',
    `${address.shown} cannot be used (${describeFailure(address, error)}). ${remedy}`,
  );
}

async function loadLibraries(): Promise<[Connection['bullmq'], { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (cause) {
    if (!String((cause as NodeJS.ErrnoException).code).endsWith('MODULE_NOT_FOUND')) throw cause;
    const message = 'queue: needs two optional packages. Install them with: npm install bullmq ioredis';
    throw new ClearboundError('QUEUE_UNAVAILABLE', message, { key: 'queue', cause });
  }
}

/** Settles as `work` does, or fails after so long. */
export function within<T>(milliseconds: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${milliseconds / 1000} s`)), milliseconds);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Connects, or refuses within seconds. `notify` hears when the server is lost afterwards, and when it is back. */
export async function connect(address: Address, options: RedisOptions, notify?: Notify): Promise<Connection> {
  const [bullmq, { Redis }] = await loadLibraries();
  const redis = new Redis({
    ...address.options,
    ...options,
    connectTimeout: CONNECT_MILLISECONDS,
    disconnectTimeout: RECONNECT_MILLISECONDS,
    retryStrategy: () => RECONNECT_MILLISECONDS,
  });
  try {
    // The listener for errors stays, or ioredis would print them.
    const ready = new Promise((resolve, reject) => redis.once('ready', resolve).on('error', reject));
    await within(CONNECT_MILLISECONDS, ready);
  } catch (error) {
    redis.disconnect();
    throw unavailable(address, error, 'Check the address and the password, and that Redis is running.');
  }
  let lost = false;
  redis.on('reconnecting', () => {
    if (!lost) notify?.(`The connection to ${address.shown} is lost. Waiting for it to come back.`);
    lost = true;
  });
  redis.on('ready', () => {
    if (lost) notify?.(`The connection to ${address.shown} is back.`);
    lost = false;
  });
  return { bullmq, redis };
}
