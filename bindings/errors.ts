import { distance } from 'fastest-levenshtein';

export type ErrorCode =
  | 'INVALID_PROBLEM'
  | 'INVALID_ARGUMENT'
  | 'INVALID_FILE'
  | 'INVALID_CHECKPOINT'
  | 'UNSTABLE_SCHEME'
  | 'UNSOLVABLE_SCHEME'
  | 'TOO_LARGE'
  | 'UNSUPPORTED'
  | 'OVERFLOW'
  | 'NOT_CONVERGED'
  | 'TOLERANCE_NOT_MET'
  | 'PAST_HORIZON'
  | 'OUT_OF_MEMORY'
  | 'DISPOSED'
  | 'ABORTED'
  | 'WASM_UNAVAILABLE'
  | 'WORKER_FAILED'
  | 'QUEUE_UNAVAILABLE';

/** Every refusal. The message names the cause and a remedy. */
export class ClearboundError extends Error {
  override readonly name = 'ClearboundError';
  readonly code: ErrorCode;
  /** The path of the key at fault, such as `grid.x.points`, where there is one. */
  readonly key?: string;
  /** The offset of a mistake in the text of a formula or an expression, from 0. */
  readonly position?: number;

  constructor(code: ErrorCode, message: string, details: { key?: string; position?: number; cause?: unknown } = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.key = details.key;
    this.position = details.position;
  }
}

/** A refusal that blames one key. The message reads `<key>: <complaint>`. */
export function refusal(code: ErrorCode, key: string, complaint: string): ClearboundError {
  return new ClearboundError(code, `${key}: ${complaint}`, { key });
}

export function invalid(key: string, complaint: string): ClearboundError {
  return refusal('INVALID_PROBLEM', key, complaint);
}

/** A short rendering of any value, for messages. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The remedy for an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const gaps = known.map((name) => distance(word.slice(0, 60).toLowerCase(), name.toLowerCase()));
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  if (least < word.length && least <= Math.max(2, word.length / 3)) {
    return `Did you mean "${known[gaps.indexOf(least)]}"?`;
  }
  return known.length ? `Use one of: ${known.slice(0, 40).join(', ')}.` : 'Remove it.';
}
