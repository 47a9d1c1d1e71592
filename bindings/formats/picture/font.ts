// Turns text into pen strokes.
import { glyphs, placeholder } from './glyphs.js';

export type Point = readonly [x: number, y: number];

/** In the units of glyphs.ts. */
export const EM = 20;
export const CAP_HEIGHT = 14;
const GAP = 3.5;
const SPACE = 5.4;
const CURVE_PIECES = 8;

/** A conic from `from` to `to`. With this weight it is a quarter of an ellipse where the corner is square. */
function curve(from: Point, corner: Point, to: Point): Point[] {
  return Array.from({ length: CURVE_PIECES }, (_, piece): Point => {
    const s = (piece + 1) / CURVE_PIECES;
    const [a, b, c] = [(1 - s) ** 2, 2 * Math.SQRT1_2 * s * (1 - s), s * s];
    const along = (k: number): number => (a * from[k] + b * corner[k] + c * to[k]) / (a + b + c);
    return [along(0), along(1)];
  });
}

function readStroke(text: string): Point[] {
  const points: Point[] = [];
  let corner: Point | undefined;
  for (const word of text.split(' ')) {
    const [x, y] = word.replace('~', '').split(',').map(Number);
    points.push(
      ...(word[0] === '~' ? [] : corner ? curve(points[points.length - 1], corner, [x, y]) : [[x, y] as const]),
    );
    corner = word[0] === '~' ? [x, y] : undefined;
  }
  return points;
}

/** The strokes of one line of text, from the left end of its baseline with y upwards, and its width. */
export function layOut(text: string): { strokes: Point[][]; width: number } {
  const strokes: Point[][] = [];
  let pen = 0;
  for (const character of text) {
    if (/\s/.test(character)) {
      pen += SPACE;
      continue;
    }
    // An accented letter without a glyph of its own is drawn bare.
    const outline = glyphs.get(character) ?? glyphs.get(character.normalize('NFKD')[0]) ?? placeholder;
    const glyph = outline.split('|').map(readStroke);
    strokes.push(...glyph.map((stroke) => stroke.map(([x, y]): Point => [pen + x, y])));
    pen += Math.max(...glyph.flat().map(([x]) => x)) + GAP;
  }
  return { strokes, width: Math.max(0, pen - GAP) };
}

/** The width in pixels of text whose em is `size` pixels. */
export function textWidth(text: string, size: number): number {
  return (layOut(text).width * size) / EM;
}

/** The text, cut short with an ellipsis if it is wider than `room` pixels. */
export function fitText(text: string, size: number, room: number): string {
  const characters = [...text.slice(0, 400)];
  if (textWidth(characters.join(''), size) <= room) return characters.join('');
  let used = textWidth('…', size);
  const count = characters.findIndex((character) => (used += textWidth(character, size) + (GAP * size) / EM) > room);
  return `${characters.slice(0, count).join('').trimEnd()}…`;
}
