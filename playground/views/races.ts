// The benchmark's table, filled in a row at a time by a worker for each side.
import { largestGap } from '../../bindings/samples.js';
import { byId, element, messageOf } from '../dom.js';
import { openLab } from '../lab/connect.js';
import type { Lap } from '../lab/races.js';

function row(job: string, against: string, ours: Lap, theirs: Lap): HTMLElement {
  const [wasm, plain, gap] = [ours.milliseconds, theirs.milliseconds, largestGap(ours.result, theirs.result)];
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
  const [lab, plainLab] = [openLab(), openLab()];
  try {
    for (let index = 0, ours; (ours = await lab.call('raceWasm', index)); index++) {
      rows.append(row(ours.job, ours.against, ours, await plainLab.call('racePlain', index, ours.initial)));
    }
    status.textContent = 'The best of three runs of each.';
  } catch (error) {
    status.textContent = messageOf(error);
  } finally {
    lab.close();
    plainLab.close();
    button.ariaDisabled = 'false';
  }
}
