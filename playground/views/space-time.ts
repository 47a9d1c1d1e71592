// |u| over position and time, with time running down.
import { colourMaps } from '../../bindings/formats/picture/colours.js';
import { element } from '../dom.js';
import { paintRows } from './panel.js';

const ROWS = 360;
const MOST_COLUMNS = 640;
/** The logarithmic colours reach this many powers of ten below the top. */
const DECADES = 6;

export class SpaceTime {
  readonly canvas: HTMLCanvasElement;
  private readonly rows: Float32Array[] = [];
  private painted = { rows: 0, top: 0, log: false };

  constructor(points: number, ariaLabel: string) {
    this.canvas = element('canvas', {
      width: Math.min(points, MOST_COLUMNS),
      height: ROWS,
      className: 'space-time',
      role: 'img',
      ariaLabel,
    });
  }

  /** Fills the rows down to `fraction` of the run, blending from the last one. */
  add(values: Float64Array, fraction: number): void {
    const { width } = this.canvas;
    const row = new Float32Array(width).map((_, k) => values[Math.round((k * (values.length - 1)) / (width - 1))]);
    const before = this.rows.at(-1) ?? row;
    const count = Math.max(1, Math.round(fraction * ROWS)) - this.rows.length;
    for (let n = 1; n <= count; n++)
      this.rows.push(row.map((value, k) => before[k] + ((value - before[k]) * n) / count));
  }

  /** Paints the new rows, or all of them if the colours have changed. */
  paint(top: number, log: boolean): void {
    const { rows, painted } = this;
    const first = top === painted.top && log === painted.log ? painted.rows : 0;
    if (first === rows.length) return;
    paintRows(this.canvas, first, rows.length - first, (column, row) => {
      const share = rows[first + row][column] / top;
      return colourMaps.sequential(log ? 1 + Math.log10(share) / DECADES : share ** 0.7);
    });
    this.painted = { rows: rows.length, top, log };
  }
}
