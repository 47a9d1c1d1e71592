// A quantity over position and time, with time running down.
import { colourMaps } from '../../bindings/formats/picture/colours.js';
import { element } from '../dom.js';
import { paintRows } from './panel.js';

const ROWS = 360;
const MOST_COLUMNS = 640;

export class SpaceTime {
  readonly canvas: HTMLCanvasElement;
  private readonly rows: Float32Array[] = [];
  private painted = { rows: 0, top: 0 };

  /** `shade` takes a value, as a share of the top of the scale, to a brightness from 0 to 1. */
  constructor(
    points: number,
    properties: { className: string; ariaLabel: string },
    private readonly shade: (share: number) => number,
  ) {
    this.canvas = element('canvas', {
      ...properties,
      width: Math.min(points, MOST_COLUMNS),
      height: ROWS,
      role: 'img',
    });
  }

  /** Fills the rows down to `fraction` of the run, blending from the last one. A new `top` repaints them all. */
  add(values: Float64Array, fraction: number, top: number): void {
    const { rows, canvas, painted } = this;
    const stride = (values.length - 1) / (canvas.width - 1);
    const row = new Float32Array(canvas.width).map((_, k) => values[Math.round(k * stride)]);
    const before = rows.at(-1) ?? row;
    const count = Math.max(1, Math.round(fraction * ROWS)) - rows.length;
    for (let n = 1; n <= count; n++) rows.push(row.map((value, k) => before[k] + ((value - before[k]) * n) / count));

    const first = top === painted.top ? painted.rows : 0;
    if (first === rows.length) return;
    paintRows(canvas, first, rows.length - first, (column, n) =>
      colourMaps.sequential(this.shade(rows[first + n][column] / top)),
    );
    this.painted = { rows: rows.length, top };
  }
}
