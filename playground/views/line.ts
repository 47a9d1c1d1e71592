// A run on a line: each contestant's field over the wide domain's, its space-time picture, and the errors.
import { largestGap } from '../../bindings/samples.js';
import { byId, element } from '../dom.js';
import type { Setting, Snapshot } from '../lab/comparison.js';
import { Chart } from './chart.js';
import { addPanel, contestants, modulus, type View } from './panel.js';
import { SpaceTime } from './space-time.js';

/** Errors are drawn from this share of the field's size up. */
const FLOOR = 1e-16;

export function lineView({ steps, coordinates: [x], potential }: Setting, until: number): View {
  const log = byId<HTMLInputElement>('log');
  const tallest = potential ? largestGap({ re: potential }) : 0;
  const times: number[] = [];
  const errors: number[][] = contestants.map(() => []);
  /** The axes only ever widen, and by a margin, so that the picture holds still. */
  let top = 0;
  let signed = false;
  const size = (): number => top || 1;

  const panels = contestants.map(({ name, title }, index) => {
    const box = element('div', { className: 'chart', role: 'img', ariaLabel: `${title}: the field` });
    const picture = new SpaceTime(x.length, `${title}: the modulus over position and time`);
    const figure = addPanel(index, 'error', box, picture.canvas);
    const chart = new Chart(box, {}, { range: () => [(signed ? -1.1 : -0.05) * size(), 1.1 * size()] }, [
      { colour: 'soft', width: 0, fill: '38' },
      { colour: name, width: 0.75 },
      { colour: name, fill: '2e', width: 2 },
      { colour: 'ink', width: 1.25, dash: [4, 5] },
    ]);
    return { chart, picture, figure };
  });
  const history = new Chart(
    byId('history'),
    { label: 'time', range: () => [0, until] },
    { log: true, range: () => [FLOOR * size(), 4 * size()] },
    contestants.map(({ name }) => ({ colour: name, width: 2 })),
  );
  const paintPictures = (): void => panels.forEach(({ picture }) => picture.paint(size(), log.checked));
  log.onchange = paintPictures;

  return {
    show({ step, time, fields, wide = fields[0], measures }: Snapshot): void {
      const moduli = fields.map(modulus);
      const largest = Math.max(...moduli.map((re) => largestGap({ re })));
      if (largest > 1.1 * top) top = (step === 0 ? 1 : 1.15) * largest;
      signed ||= fields.some(({ re }) => re.some((value) => value < -0.05 * top));
      const complex = fields[0].im !== undefined;
      const barrier = x.map((_, k) => (potential && tallest ? (0.9 * size() * potential[k]) / tallest : 0));
      const truth = complex ? modulus(wide) : wide.re;
      times.push(time);
      panels.forEach(({ chart, picture, figure }, k) => {
        chart.show(x, [barrier, fields[k].re, complex ? moduli[k] : fields[k].re, truth]);
        picture.add(moduli[k], step / steps);
        figure.textContent = measures[k].toExponential(1);
        errors[k].push(Math.max(measures[k], FLOOR * size()));
      });
      paintPictures();
      history.show(times, errors);
    },
    destroy: () => [history, ...panels.map(({ chart }) => chart)].forEach((chart) => chart.destroy()),
  };
}
