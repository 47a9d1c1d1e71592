// A run on a line: each contestant's field over the wide domain's, its space-time picture, and the errors.
import { largestGap } from '../../bindings/samples.js';
import { byId, element } from '../dom.js';
import type { Setting, Snapshot } from '../lab/comparison.js';
import { Chart } from './chart.js';
import { addPanel, contestants, modulus, type View } from './panel.js';
import { SpaceTime } from './space-time.js';

/** Errors are drawn from this share of the field's size up. */
const FLOOR = 1e-16;
/** The picture of the error spans this many powers of ten below the field's size. */
const DECADES = 10;

export function lineView({ steps, coordinates: [x], potential }: Setting, until: number): View {
  const tallest = potential ? largestGap({ re: potential }) : 0;
  const times: number[] = [];
  const errors: number[][] = contestants.map(() => []);
  /** The axes only ever widen, and by a margin, so that the picture holds still. */
  let top = 0;
  let signed = false;
  const size = (): number => top || 1;

  const panels = contestants.map(({ name, title }, index) => {
    const box = element('div', { className: 'chart', role: 'img', ariaLabel: `${title}: the field` });
    const picture = (kind: string, shade: (share: number) => number): SpaceTime =>
      new SpaceTime(
        x.length,
        { className: `space-time ${kind}`, ariaLabel: `${title}: the ${kind} over position and time` },
        shade,
      );
    const ofField = picture('modulus', (share) => share ** 0.7);
    const ofError = picture('gap', (share) => 1 + Math.log10(share) / DECADES);
    const figure = addPanel(index, 'error', box, ofField.canvas, ofError.canvas);
    const chart = new Chart(box, {}, { range: () => [(signed ? -1.1 : -0.05) * size(), 1.1 * size()] }, [
      { colour: 'soft', width: 0, fill: '38' },
      { colour: name, width: 0.75 },
      { colour: name, fill: '2e', width: 2 },
      { colour: 'ink', width: 1.25, dash: [4, 5] },
    ]);
    return { chart, ofField, ofError, figure };
  });
  const history = new Chart(
    byId('history'),
    { label: 'time', range: () => [0, until] },
    { log: true, range: () => [FLOOR * size(), 4 * size()] },
    contestants.map(({ name }) => ({ colour: name, width: 2 })),
  );

  return {
    show({ step, time, fields, wide = fields[0], measures }: Snapshot): void {
      const moduli = fields.map((field) => modulus(field));
      const largest = Math.max(...moduli.map((re) => largestGap({ re })));
      if (largest > 1.1 * top) top = (step === 0 ? 1 : 1.15) * largest;
      signed ||= fields.some(({ re }) => re.some((value) => value < -0.05 * top));
      const complex = fields[0].im !== undefined;
      const barrier = x.map((_, k) => (potential && tallest ? (0.9 * size() * potential[k]) / tallest : 0));
      const truth = complex ? modulus(wide) : wide.re;
      times.push(time);
      panels.forEach(({ chart, ofField, ofError, figure }, k) => {
        chart.show(x, [barrier, fields[k].re, complex ? moduli[k] : fields[k].re, truth]);
        ofField.add(moduli[k], step / steps, size());
        ofError.add(modulus(fields[k], wide), step / steps, size());
        figure.textContent = measures[k] ? measures[k].toExponential(1) : '0';
        errors[k].push(Math.max(measures[k], FLOOR * size()));
      });
      history.show(times, errors);
    },
    destroy: () => [history, ...panels.map(({ chart }) => chart)].forEach((chart) => chart.destroy()),
  };
}
