// A run in a box: the open box beside a closed one, and how much each still holds.
import { type Colour, colourMaps, phaseColour } from '../../bindings/formats/picture/colours.js';
import { largestGap, type Samples } from '../../bindings/samples.js';
import { byId, element } from '../dom.js';
import type { Setting, Snapshot } from '../lab/comparison.js';
import { Chart } from './chart.js';
import { addPanel, contestants, paintRows, type View } from './panel.js';

/** The brightest colour follows the field down to this share of its peak, so that a spreading wave stays visible. */
const DIMMEST = 0.25;

function colourOf({ re, im }: Samples, at: number, top: number): Colour {
  if (!im) return colourMaps.sequential(Math.abs(re[at]) / top);
  return phaseColour(Math.atan2(im[at], re[at]), Math.sqrt(re[at] ** 2 + im[at] ** 2) / top);
}

export function boxView({ coordinates: [x, y], potential }: Setting, until: number): View {
  const pair = contestants.slice(0, 2);
  const tallest = potential ? largestGap({ re: potential }) : 0;
  const times: number[] = [];
  const shares: number[][] = pair.map(() => []);
  let peak = 0;
  let held = 0;

  const panels = pair.map(({ title }, index) => {
    const ariaLabel = `${title}: the field in the box`;
    const canvas = element('canvas', { width: x.length, height: y.length, className: 'plane', role: 'img', ariaLabel });
    return { canvas, figure: addPanel(index, 'still inside', canvas) };
  });
  const history = new Chart(
    byId('history'),
    { label: 'time', range: () => [0, until] },
    { range: () => [0, 1.05 * Math.max(100, ...shares.flat())] },
    pair.map(({ name }) => ({ colour: name, width: 2 })),
  );

  return {
    show({ time, fields, measures }: Snapshot): void {
      const largest = largestGap(fields[0]);
      peak = Math.max(peak, largest);
      held ||= measures[0];
      const top = Math.max(largest, DIMMEST * peak) || 1;
      times.push(time);
      panels.forEach(({ canvas, figure }, k) => {
        paintRows(canvas, 0, y.length, (column, row) => {
          const at = column * y.length + y.length - 1 - row;
          const [red, green, blue] = colourOf(fields[k], at, top);
          const grey = potential && tallest ? (130 * Math.abs(potential[at])) / tallest : 0;
          return [red + grey, green + grey, blue + grey];
        });
        const share = held && (100 * measures[k]) / held;
        shares[k].push(share);
        figure.textContent = `${share.toFixed(1)}%`;
      });
      history.show(times, shares);
    },
    destroy: () => history.destroy(),
  };
}
