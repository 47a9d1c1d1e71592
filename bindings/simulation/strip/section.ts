// The cross-section of a strip: its points, and the modes into which it is transformed. Both are numbered row-major.
import { Complex } from 'complex.js';
import { indicesAt, type Region, regionSize } from '../../problem/grid.js';
import type { Arena, Pointer } from '../../wasm/memory.js';
import { stripKernels } from './kernels.js';
import type { Sheets } from './sheets.js';
import { type ModeKind, planTransform, rootOfUnity } from './transform.js';

export interface CrossAxis {
  points: number;
  kind: ModeKind;
}

export class Section {
  readonly size: number;
  private readonly region: Region;
  private readonly transforms: { forward: Pointer; inverse: Pointer }[];

  constructor(
    arena: Arena,
    private readonly axes: readonly CrossAxis[],
  ) {
    this.region = { first: axes.map(() => 0), shape: axes.map((axis) => axis.points) };
    this.size = regionSize(this.region);
    this.transforms = axes.map(({ kind, points }) => {
      const forward = planTransform(arena, kind, points, false);
      return { forward, inverse: kind === 'fourier' ? planTransform(arena, kind, points, true) : forward };
    });
  }

  /** What a displacement multiplies a mode by. For real modes, it is the mean over the displacement's mirror images. */
  symbol(mode: number, displacement: readonly number[]): Complex {
    return indicesAt(this.region, mode).reduce((product, k, axis) => {
      const { kind, points } = this.axes[axis];
      const shift = displacement[axis];
      if (shift === 0) return product;
      const root = kind === 'sine' ? rootOfUnity(shift * (k + 1), 2 * points + 2) : rootOfUnity(shift * k, points);
      return product.mul(kind === 'fourier' ? root : root.re);
    }, Complex.ONE);
  }

  /** For every point, the one at a displacement from it, or −1 beyond a wall. */
  neighbours(displacement: readonly number[] = []): Int32Array {
    return new Int32Array(this.size).map((_, point) =>
      indicesAt(this.region, point).reduce((position, index, axis) => {
        const { kind, points } = this.axes[axis];
        const moved = index + (displacement[axis] ?? 0);
        const wrapped = moved - points * Math.floor(moved / points);
        return position < 0 || (kind === 'sine' && wrapped !== moved) ? -1 : position * points + wrapped;
      }, 0),
    );
  }

  toModes(sheets: Sheets, sheet: Pointer): void {
    this.transform(sheets, sheet, 'forward');
  }

  toPoints(sheets: Sheets, sheet: Pointer): void {
    this.transform(sheets, sheet, 'inverse');
  }

  /** A real sheet has real modes, so the two halves of its rows can pass for real and imaginary parts. */
  private transform({ complex, rowBytes, planeBytes }: Sheets, sheet: Pointer, way: 'forward' | 'inverse'): void {
    const [bytes, imaginary] = complex ? [rowBytes, planeBytes] : [rowBytes / 2, rowBytes / 2];
    let block = planeBytes;
    this.axes.forEach(({ points }, axis) => {
      const stride = block / points;
      for (let start = sheet; start < sheet + planeBytes; start += block) {
        for (let at = start; at < start + stride; at += rowBytes) {
          stripKernels().transformColumns(this.transforms[axis][way], at, bytes, stride, imaginary);
        }
      }
      block = stride;
    });
  }
}
