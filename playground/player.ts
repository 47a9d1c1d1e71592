// Plays a run: at each refresh of the display, asks the worker for the steps that have fallen due.
import { byId } from './dom.js';
import type { Snapshot } from './lab/comparison.js';
import type { Lab } from './lab/connect.js';

/** A whole run takes this long at normal speed. */
const RUN_MILLISECONDS = 9000;
/** After a stall, the run goes on from where it was and does not jump. */
const LONGEST_FRAME = 50;

const nextRefresh = (): Promise<number> => new Promise(requestAnimationFrame);

export class Player {
  private step = 0;
  private playing = false;
  private looping = false;

  constructor(
    private readonly lab: Lab,
    private readonly steps: number,
    private readonly show: (snapshot: Snapshot) => void,
    private readonly fail: (error: unknown) => void,
  ) {}

  get finished(): boolean {
    return this.step === this.steps;
  }

  toggle(playing = !this.playing): void {
    this.playing = playing && !this.finished;
    byId('play').textContent = this.finished ? 'Replay' : this.playing ? 'Pause' : 'Play';
    if (this.playing && !this.looping) this.loop().catch(this.fail);
  }

  async advance(count: number): Promise<void> {
    const snapshot = await this.lab.call('advance', count);
    this.step = snapshot.step;
    byId<HTMLProgressElement>('progress').value = this.step / this.steps;
    byId('clock').textContent = `t = ${snapshot.time.toPrecision(4)}`;
    this.show(snapshot);
  }

  private async loop(): Promise<void> {
    this.looping = true;
    for (let due = 0, before = await nextRefresh(); ;) {
      const now = await nextRefresh();
      if (!this.playing) break;
      const speed = Number(byId<HTMLSelectElement>('speed').value);
      due += (Math.min(now - before, LONGEST_FRAME) * speed * this.steps) / RUN_MILLISECONDS;
      before = now;
      const count = Math.min(Math.floor(due), this.steps - this.step);
      due -= count;
      if (count > 0) await this.advance(count);
      if (this.finished) this.toggle(false);
    }
    this.looping = false;
  }
}
