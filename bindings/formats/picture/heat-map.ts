import type { Samples } from '../../samples.js';
import { drawAxes, drawBorder, drawVerticalAxis, plotBox } from './axes.js';
import type { Box, Canvas } from './canvas.js';
import { type Colour, colourMaps, missing, phaseColour } from './colours.js';
import { type AxisStyle, createScale, extent, type Scale } from './scale.js';

export interface HeatMap {
  kind: 'heat';
  title?: string;
  /** The positions of the samples, in rising order. They need not be evenly spaced. */
  x: AxisStyle & { at: ArrayLike<number> };
  y: AxisStyle & { at: ArrayLike<number> };
  /** The value at (x[j], y[k]) has the index j · y.at.length + k. Complex values show their phase as hue, and NaN is grey. */
  values: Samples;
  /** The colour bar. Without a `map`, values of both signs get the diverging one. */
  bar?: AxisStyle & { map?: keyof typeof colourMaps };
  /** The width of the plot over its height. It fills its panel unless this is given. */
  aspect?: number;
}

const BAR_WIDTH = 16;
const BAR_ROOM = 86;

/** The room that the colour bars take on the right of the plot. */
export function barRoom({ values }: HeatMap): number {
  return values.im ? 2 * BAR_ROOM + 12 : BAR_ROOM;
}

/** For each pixel along an axis, the samples that it shows and their weights: a mean where several fall in it, else a linear interpolation. */
function footprints(at: ArrayLike<number>, scale: Scale, pixels: number): [index: number, weight: number][][] {
  const position = (k: number): number => scale.fraction(at[k]) * pixels;
  let next = 0;
  return Array.from({ length: pixels }, (_, pixel) => {
    while (next < at.length && position(next) < pixel) next++;
    const first = next;
    while (next < at.length && position(next) < pixel + 1) next++;
    if (next - first > 1) return Array.from({ length: next - first }, (_, k) => [first + k, 1 / (next - first)]);
    const above = Math.min(at.length - 1, next > first && position(first) < pixel + 0.5 ? next : first);
    const below = Math.max(0, above - 1);
    const share =
      above === below ? 0 : Math.min(1, (pixel + 0.5 - position(below)) / (position(above) - position(below)));
    return [
      [below, 1 - share],
      [above, share],
    ];
  });
}

/** The colour map and scale for real values. Ripples below a fiftieth of the peak do not count as a second sign. */
function realColours(
  values: Float64Array,
  bar: NonNullable<HeatMap['bar']>,
): { scale: Scale; shade: (fraction: number) => Colour } {
  const [low, high] = bar.range ?? extent([values], bar.log);
  const map = bar.map ?? (!bar.log && low < -high / 50 ? 'diverging' : 'sequential');
  const reach = Math.max(-low, high);
  const range = bar.range ?? (map === 'diverging' ? [-reach, reach] : [low, high || 1]);
  return { scale: createScale({ ...bar, range }, []), shade: colourMaps[map] };
}

function drawBar(canvas: Canvas, plot: Box, place: number, scale: Scale, shade: (fraction: number) => Colour): void {
  const box = { ...plot, left: plot.left + plot.width + 18 + place * (BAR_ROOM + 12), width: BAR_WIDTH };
  canvas.paint(box, (_, row) => shade(1 - (row + 0.5) / box.height));
  drawBorder(canvas, box);
  drawVerticalAxis(canvas, box, scale, 1);
}

function drawPhaseBar(canvas: Canvas, plot: Box): void {
  const ticks = ['−π', '−π/2', '0', 'π/2', 'π'].map((label, k) => ({ value: k / 4, label }));
  const scale = createScale({ label: 'phase', range: [0, 1], ticks }, []);
  drawBar(canvas, plot, 1, scale, (fraction) => phaseColour((2 * fraction - 1) * Math.PI, 1));
}

export function drawHeatMap(canvas: Canvas, panel: Box, map: HeatMap, extraRight: number): void {
  const box = plotBox(panel, extraRight, map.aspect);
  const [x, y] = [createScale(map.x, [map.x.at]), createScale(map.y, [map.y.at])];
  const [columns, rows] = [footprints(map.x.at, x, box.width), footprints(map.y.at, y, box.height).reverse()];
  const shown = (values: Float64Array, column: number, row: number): number => {
    let sum = 0;
    for (const [j, across] of columns[column]) {
      for (const [k, up] of rows[row]) if (across * up > 0) sum += across * up * values[j * map.y.at.length + k];
    }
    return sum;
  };
  const { re, im } = map.values;
  if (im) {
    // The modulus is resampled apart from the phase, so that fast oscillation does not darken the picture.
    const moduli = re.map((real, k) => Math.hypot(real, im[k]));
    const scale = createScale({ range: [0, extent([moduli])[1] || 1], ...map.bar }, []);
    canvas.paint(box, (column, row) => {
      const phase = Math.atan2(shown(im, column, row), shown(re, column, row));
      return phaseColour(phase, Math.max(0, scale.fraction(shown(moduli, column, row))));
    });
    drawBar(canvas, box, 0, scale, (fraction) => [255 * fraction, 255 * fraction, 255 * fraction]);
    drawPhaseBar(canvas, box);
  } else {
    const { scale, shade } = realColours(re, map.bar ?? {});
    canvas.paint(box, (column, row) => {
      const value = shown(re, column, row);
      return Number.isNaN(value) ? missing : shade(scale.fraction(value));
    });
    drawBar(canvas, box, 0, scale, shade);
  }
  drawAxes(canvas, box, [x, y], map.title);
}
