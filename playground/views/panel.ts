// What the views of a line and of a box share.
import type { Colour } from '../../bindings/formats/picture/colours.js';
import type { Samples } from '../../bindings/samples.js';
import { byId, element } from '../dom.js';
import type { Snapshot } from '../lab/comparison.js';

/** In the order of a snapshot's fields. Each has a CSS variable of its name. */
export const contestants = [
  { name: 'transparent', title: 'Transparent' },
  { name: 'walls', title: 'Walls' },
  { name: 'layer', title: 'Absorbing layer' },
] as const;

export interface View {
  show(snapshot: Snapshot): void;
  destroy(): void;
}

/** Adds a contestant's panel to the page, and returns the place for its figure. */
export function addPanel(index: number, measure: string, ...content: HTMLElement[]): HTMLElement {
  const { name, title } = contestants[index];
  const figure = element('b', { id: `${name}-measure` });
  const heading = element('header', {}, element('h3', {}, title), element('span', {}, `${measure} `, figure));
  byId('panels').append(element('div', { className: `panel ${name}` }, heading, ...content));
  return figure;
}

/** |a − b| at each point, or |a| without `b`. */
export function modulus(a: Samples, b?: Samples): Float64Array {
  return a.re.map((re, k) => Math.hypot(re - (b?.re[k] ?? 0), (a.im?.[k] ?? 0) - (b?.im?.[k] ?? 0)));
}

/** Paints rows from `top` down, with the colour of each pixel counted from there. */
export function paintRows(
  canvas: HTMLCanvasElement,
  top: number,
  rows: number,
  colourAt: (column: number, row: number) => Colour,
): void {
  const image = new ImageData(canvas.width, rows);
  const { data, width } = image;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < width; column++, at += 4) {
      [data[at], data[at + 1], data[at + 2]] = colourAt(column, row);
      data[at + 3] = 255;
    }
  }
  canvas.getContext('2d')?.putImageData(image, 0, top);
}
