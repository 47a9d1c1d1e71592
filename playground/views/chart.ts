// A uPlot chart that fills its box and takes its colours from the style sheet.
import uPlot from 'uplot';

export interface Curve {
  /** The name of a CSS variable. */
  colour: string;
  width?: number;
  dash?: number[];
  /** The opacity of the area under it, as two hexadecimal digits. */
  fill?: string;
  dots?: boolean;
}

export interface Scale {
  label?: string;
  log?: boolean;
  /** The data's own range by default. */
  range?: () => [number, number];
}

export type Values = ArrayLike<number | null>;

const darkness = matchMedia('(prefers-color-scheme: dark)');
const paint =
  (name: string, opacity = '') =>
  (): string => {
    // The build may shorten a colour to three digits.
    const colour = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
    return (colour.length === 4 ? colour.replace(/\w/g, '$&$&') : colour) + opacity;
  };

export function shortNumber(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 1e4);
  return plain ? `${+value.toPrecision(4)}` : (+value.toPrecision(2)).toExponential().replace('+', '');
}

/** At most six powers of ten, evenly spaced. */
function decades(least: number, most: number): number[] {
  const [low, high] = [Math.ceil(Math.log10(least) - 1e-9), Math.floor(Math.log10(most) + 1e-9)];
  const stride = Math.max(1, Math.ceil((high - low) / 5));
  return Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, k) => 10 ** (high - k * stride)).reverse();
}

function axis({ label, log }: Scale, size: number): uPlot.Axis {
  const font = '11px system-ui, sans-serif';
  return {
    ...{ label, size, font, labelFont: font, labelSize: 16, gap: 3, stroke: paint('soft') },
    ...(log && { splits: (_plot, _axis, least, most) => decades(least, most), filter: (_, splits) => splits }),
    grid: { stroke: paint('grid'), width: 1 },
    ticks: { show: false },
    values: (_, splits) => splits.map(shortNumber),
  };
}

const scale = ({ log, range }: Scale): uPlot.Scale => ({ time: false, distr: log ? 3 : 1, ...(range && { range }) });

function series({ colour, width = 1.75, dash, fill, dots = false }: Curve): uPlot.Series {
  const points = { show: dots, size: 3.5, width: 0, fill: paint(colour) };
  return {
    stroke: paint(colour),
    width: dots ? 0 : width,
    dash,
    fill: fill && paint(colour, fill),
    points,
    pxAlign: false,
  };
}

export class Chart {
  private readonly plot: uPlot;
  private readonly observer: ResizeObserver;
  private readonly redraw = (): void => this.plot.redraw(false, true);

  constructor(box: HTMLElement, x: Scale, y: Scale, curves: Curve[]) {
    const size = (): { width: number; height: number } => ({ width: box.clientWidth, height: box.clientHeight });
    const options: uPlot.Options = {
      ...size(),
      padding: [8, 10, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: scale(x), y: scale(y) },
      axes: [axis(x, 20), axis(y, 40)],
      series: [{}, ...curves.map(series)],
    };
    this.plot = new uPlot(options, undefined, box);
    this.observer = new ResizeObserver(() => this.plot.setSize(size()));
    this.observer.observe(box);
    darkness.addEventListener('change', this.redraw);
  }

  show(x: ArrayLike<number>, curves: Values[]): this {
    this.plot.setData([x, ...curves] as uPlot.AlignedData);
    return this;
  }

  destroy(): void {
    darkness.removeEventListener('change', this.redraw);
    this.observer.disconnect();
    this.plot.destroy();
  }
}
