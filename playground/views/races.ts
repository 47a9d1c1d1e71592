// The benchmark's table, filled in a row at a time by a worker of its own.
import { byId, element, messageOf } from '../dom.js';
import { openLab } from '../lab/connect.js';
import type { RaceResult } from '../lab/races.js';

function row({ job, against, wasm, plain, gap }: RaceResult): HTMLElement {
  const note = element('small', {}, `against ${against}; the results agree to ${gap.toExponential(0)}`);
  const figures = [`${wasm.toFixed(1)} ms`, `${plain.toFixed(1)} ms`, `${(plain / wasm).toFixed(1)}×`];
  return element(
    'tr',
    {},
    element('th', { scope: 'row' }, job, note),
    ...figures.map((text) => element('td', {}, text)),
  );
}

export async function runRaces(): Promise<void> {
  const [button, rows, status] = [byId('race'), byId('race-rows'), byId('race-status')];
  // A button that is really disabled would lose the keyboard's focus.
  if (button.ariaDisabled === 'true') return;
  button.ariaDisabled = 'true';
  rows.replaceChildren();
  byId('race-table').hidden = false;
  status.textContent = 'Measuring…';
  const lab = openLab();
  try {
    for (let result; (result = await lab.call('race', rows.children.length));) rows.append(row(result));
    status.textContent = 'The best of three runs of each.';
  } catch (error) {
    status.textContent = messageOf(error);
  } finally {
    lab.close();
    button.ariaDisabled = 'false';
  }
}
