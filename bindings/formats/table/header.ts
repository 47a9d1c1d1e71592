// The names of a table's columns, and what they say each column holds.
import { type Line, type Separator, splitLine } from './lines.js';
import { isNumber } from './numbers.js';

export type Role = 'x' | 'y' | 'z' | 're' | 'im' | 'value' | 'index';

const patterns: readonly [Role, RegExp][] = [
  ['re', /(?:^|[^a-z])(?:re|real|realteil|r[ée]elle|reale)(?:$|[^a-z])/],
  ['im', /(?:^|[^a-z])(?:im|imag|imagin.*)(?:$|[^a-z])/],
  ['x', /^(?:x|pos|position)(?:$|[\s([_/])/],
  ['y', /^y(?:$|[\s([_/])/],
  ['z', /^z(?:$|[\s([_/])/],
  ['value', /^(?:values?|u0?|psi0?|ψ)(?:$|[\s([_/])/],
  ['index', /^(?:|#|index|row|no\.?|unnamed: 0)$/],
];

export function roleOf(name: string): Role | undefined {
  const words = name
    .slice(0, 80)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase();
  return patterns.find(([, pattern]) => pattern.test(words))?.[0];
}

const isTelling = (name: string): boolean => name !== '' && roleOf(name) !== undefined;

/** Two cells or more that can be nothing but the names of columns. */
export function isPlainHeader(cells: readonly string[]): boolean {
  return cells.length > 1 && cells.every(isTelling);
}

/** The names of `width` columns or more, from the lines above the data, which may also be titles, units and comments. */
export function findHeader(above: readonly Line[], separator: Separator, width: number): string[] | undefined {
  const candidates = above.slice(-20).flatMap(({ text, comment }) => {
    // A header in a comment often has other separators than its data, and units in brackets belong to the name before.
    const others: Separator[] = comment || separator === ' ' ? [',', ' '] : [];
    return [separator, ...others].flatMap((between) => {
      const names = splitLine(between === ' ' ? text.replace(/\s(?=[([])/g, '') : text, between);
      // R, and pandas between tabs, give no name to their column of row numbers.
      if (names.length === width - 1 && !comment && isPlainHeader(names) && (between !== ',' || text[0] === '"'))
        names.unshift('');
      if (names.length < width || names.every(isNumber) || (comment && names.length > width)) return [];
      // Prose splits into words too, so it counts only where it starts like a header.
      const prose = comment || between === ' ' || width === 1 || names.length > width;
      return !prose || isTelling(names[0] || names[1] || '') ? [names] : [];
    });
  });
  const complete = candidates.filter((names) => names.slice(1).every(Boolean) || names.some(isTelling));
  return complete.findLast((names) => names.some(isTelling)) ?? complete.at(-1);
}
