// The box of cells of a wide-domain run.
import { indicesAt, type Region, regionSize } from '../../problem/grid.js';
import { isOpen, type Side } from '../../scheme/ends.js';
import { exteriorStencil } from '../../scheme/exterior.js';
import { factorise } from '../../scheme/factorisation.js';
import { extent, type Scheme } from '../../scheme/formula.js';
import type { Model } from '../../scheme/model.js';
import { trim } from '../../scheme/stencil.js';

/** Along one axis: the equation at j is that of the cell j + centre, and reaches so many cells to either side of it. */
export function centring(model: Model, scheme: Scheme, axis: number): { centre: number } & Record<Side, number> {
  const stencil = trim(exteriorStencil({ ...model, stages: [scheme] }, axis, 'lower'));
  const { inner, outer } = factorise(stencil);
  return { centre: stencil.lowest + inner, lower: inner, upper: outer };
}

/** The window, `padding` cells beyond each open end, and the ghost cells of each prescribed end. */
export class Domain implements Region {
  readonly first: number[];
  readonly shape: number[];
  readonly size: number;

  constructor(
    private readonly model: Model,
    padding: number,
  ) {
    const margin = (axis: number, side: Side): number => {
      const end = model.ends[axis][side];
      if (end.kind === 'local') return end.formulas.length;
      if (end.kind === 'held') {
        const { centre } = centring(model, model.stages[0], axis);
        const [lowest, highest] = extent(model.stages[0].terms, axis);
        return Math.max(0, (side === 'lower' ? centre - lowest : highest - centre) - 1);
      }
      return isOpen(end) ? padding : 0;
    };
    this.first = model.grid.map((_, axis) => -margin(axis, 'lower'));
    this.shape = model.grid.map(({ points }, axis) => points - this.first[axis] + margin(axis, 'upper'));
    this.size = regionSize(this);
  }

  /** The row-major position of a cell, or −1 beyond a wall. */
  position(indices: readonly number[]): number {
    let position = 0;
    for (let axis = 0; axis < indices.length; axis++) {
      const count = this.shape[axis];
      let index = indices[axis] - this.first[axis];
      if (this.model.grid[axis].periodic) index = ((index % count) + count) % count;
      if (index < 0 || index >= count) return -1;
      position = position * count + index;
    }
    return position;
  }

  /** For every cell, the position of the one `offset` away. */
  neighbours(offset: readonly number[]): Int32Array {
    return new Int32Array(this.size).map((_, cell) =>
      this.position(indicesAt(this, cell).map((index, axis) => index + offset[axis])),
    );
  }

  /** The position of each cell of a region. */
  positions(region: Region): Int32Array {
    return new Int32Array(regionSize(region)).map((_, cell) => this.position(indicesAt(region, cell)));
  }

  /**
   * An order of the cells that keeps a matrix narrow: the axes along which it couples cells run fastest, the shorter
   * ones first, and a periodic axis is folded as 0, n − 1, 1, n − 2, … so that its ends are neighbours.
   */
  ranks(coupled: readonly boolean[]): Int32Array {
    const order = [...coupled.keys()].sort((a, b) => +coupled[a] - +coupled[b] || this.shape[b] - this.shape[a]);
    return new Int32Array(this.size).map((_, cell) => {
      const indices = indicesAt(this, cell);
      return order.reduce((rank, axis) => {
        const count = this.shape[axis];
        const index = indices[axis] - this.first[axis];
        const folded = 2 * index < count ? 2 * index : 2 * (count - index) - 1;
        return rank * count + (this.model.grid[axis].periodic ? folded : index);
      }, 0);
    });
  }
}
