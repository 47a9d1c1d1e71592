// A problem as the text of the form's fields, and its translation into the library's problem.
import { type ClearboundError, invalid, show } from '../bindings/errors.js';
import type { Problem } from '../bindings/problem/types.js';

export const fieldNames = [
  'scheme',
  'potential',
  'parameters',
  'initial',
  'axes',
  'from',
  'to',
  'points',
  'dt',
  'until',
] as const;
export type FieldName = (typeof fieldNames)[number];
export type Draft = Record<FieldName, string>;

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

function readNumber(key: string, text: string): number {
  if (DECIMAL.test(text.trim())) return Number(text);
  throw invalid(key, `got ${show(text)}. Give a number such as 0.25 or 1e-3.`);
}

/** The parts of a field, which stand on lines of their own or between semicolons. */
const parts = (text: string): string[] => text.split(/[;\r\n]/).flatMap((part) => part.trim() || []);

function oneOrList(text: string): string | string[] {
  const list = parts(text);
  return list.length > 1 ? list : (list[0] ?? '');
}

const readValue = (text: string): number | string => (DECIMAL.test(text) ? Number(text) : text);

function readParameters({ scheme, potential, parameters }: Draft): Record<string, number | string> {
  const values = new Map<string, number | string>();
  if (potential.trim()) values.set('V', readValue(potential.trim()));
  for (const part of parts(parameters)) {
    const [, name, value] = /^(\w+)\s*=\s*(.+)$/.exec(part) ?? [];
    if (!name) throw invalid('parameters', `got ${show(part)}. Write each as name = value.`);
    if (values.has(name)) throw invalid('parameters', `${show(name)} is given twice. Keep one.`);
    values.set(name, readValue(value));
  }
  if (/\bV\b/.test(scheme) && !values.has('V')) values.set('V', 0);
  return Object.fromEntries(values);
}

export function toProblem(draft: Draft): Problem {
  const number = (name: 'from' | 'to' | 'points'): number => readNumber(`grid.x.${name}`, draft[name]);
  const x = { from: number('from'), to: number('to'), points: number('points') };
  return {
    scheme: oneOrList(draft.scheme),
    parameters: readParameters(draft),
    grid: draft.axes === '2' ? { x, y: { ...x } } : { x },
    dt: readNumber('dt', draft.dt),
    initial: oneOrList(draft.initial),
    until: readNumber('until', draft.until),
  };
}

/** The field that a refusal blames. */
export function fieldAtFault({ key = '' }: ClearboundError, draft: Draft): FieldName | undefined {
  const onlyPotential = key === 'parameters' && !draft.parameters.trim();
  if ((key === 'parameters.V' || onlyPotential) && draft.potential.trim()) return 'potential';
  if (key === 'steps' || key === 'count') return 'until';
  const [first, , last = 'points'] = key.split(/[.[]/);
  return fieldNames.find((name) => name === (first === 'grid' ? last : first));
}
