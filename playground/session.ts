// One problem's life on the page, from its analysis to the end of its run.
import { type DataFormat, encodeCsv } from '../bindings/formats/dataset.js';
import { byId, download, messageOf } from './dom.js';
import { type Draft, toProblem } from './draft.js';
import { showRefusal } from './form.js';
import type { Snapshot } from './lab/comparison.js';
import { openLab } from './lab/connect.js';
import { Player } from './player.js';
import { boxView } from './views/box.js';
import { lineView } from './views/line.js';
import { contestants, type View } from './views/panel.js';
import { showStability } from './views/stability.js';

/** It outlives its session, dimmed, until another is ready, so that the page does not jump while one types. */
let view: View | undefined;

function setState(state: 'starting' | 'ready' | 'refused', message = ''): void {
  byId('run').dataset.state = state;
  byId('status').textContent = message;
  for (const button of document.querySelectorAll('.needs-run')) button.ariaDisabled = String(state !== 'ready');
}

export class Session {
  /** There while the run is alive. */
  player?: Player;
  private readonly lab = openLab();
  private readonly records: Pick<Snapshot, 'time' | 'measures'>[] = [];
  private closed = false;

  constructor(
    private readonly draft: Draft,
    autoplay: boolean,
  ) {
    setState('starting');
    this.begin(autoplay).catch(this.fail);
  }

  close(): void {
    this.closed = true;
    this.player?.toggle(false);
    this.player = undefined;
    this.lab.close();
  }

  saveField(format: DataFormat): void {
    if (this.player) this.lab.call('field', format).then((pieces) => download(`u.${format}`, pieces), this.fail);
  }

  saveMeasures(): void {
    if (!this.player) return;
    const { records } = this;
    const time = { name: 't', re: Float64Array.from(records, (record) => record.time) };
    const columns = records[0].measures.map((_, k) => ({
      name: contestants[k].name,
      re: Float64Array.from(records, ({ measures }) => measures[k]),
    }));
    download(this.draft.axes === '2' ? 'mass.csv' : 'errors.csv', encodeCsv([time, ...columns]));
  }

  private async judge(): Promise<void> {
    try {
      const problem = toProblem(this.draft);
      const analysis = await this.lab.call('analyze', problem);
      showStability(analysis, analysis.solvable ? await this.lab.call('curves', problem) : undefined);
    } catch (error) {
      if (!this.closed) showStability();
      throw error;
    }
  }

  private async begin(autoplay: boolean): Promise<void> {
    await this.judge();
    const problem = toProblem(this.draft);
    const setting = await this.lab.call('start', problem);
    showRefusal();
    view?.destroy();
    byId('panels').replaceChildren();
    document.body.dataset.axes = this.draft.axes;
    view = (problem.grid.y ? boxView : lineView)(setting, setting.steps * problem.dt);
    const player = new Player(this.lab, setting.steps, this.show, this.fail);
    await player.advance(0);
    this.player = player;
    setState('ready');
    player.toggle(autoplay);
  }

  private readonly show = (snapshot: Snapshot): void => {
    this.records.push({ time: snapshot.time, measures: snapshot.measures });
    view?.show(snapshot);
  };

  private readonly fail = (error: unknown): void => {
    if (this.closed) return;
    this.close();
    const field = showRefusal(error);
    setState('refused', field ? `Not running. See the message under “${field}”.` : messageOf(error));
  };
}
