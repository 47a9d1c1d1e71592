// A draft as the fragment of an address, which never reaches a server.
import { ClearboundError } from '../bindings/errors.js';
import { type Draft, fieldNames } from './draft.js';

const VERSION = '1';

export function toFragment(draft: Draft): string {
  // The version comes last, so that a link that was cut short is noticed.
  const entries = [...fieldNames.map((name) => [name, draft[name]]), ['v', VERSION]];
  return `#${new URLSearchParams(entries)}`;
}

export function fromFragment(fragment: string): Draft {
  const entries = new URLSearchParams(fragment.replace(/^#/, ''));
  const refuse = (reason: string): Error => new ClearboundError('INVALID_FILE', `This link ${reason}`);
  if (!entries.get('v')) throw refuse('is incomplete. Copy the whole of it again.');
  if (entries.get('v') !== VERSION) throw refuse('is from another version of the playground. Open it there.');
  const draft = Object.fromEntries(fieldNames.map((name) => [name, entries.get(name) ?? ''])) as Draft;
  if (!['1', '2'].includes(draft.axes)) throw refuse('names neither a line nor a box. Copy the whole of it again.');
  return draft;
}
