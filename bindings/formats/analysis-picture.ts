// An analysis as a picture: amplification, group velocity, kernel decay, and the reflection at approximate ends.
import type { Analysis } from '../analysis/types.js';
import type { Problem } from '../problem/types.js';
import { type AnalysisCurves, analysisCurves } from '../simulation/theory/curves.js';
import { ink, softInk } from './picture/colours.js';
import { drawFigure, type LineChart, type Series } from './picture/figure.js';
import type { AxisStyle } from './picture/scale.js';

const wavenumberAxis: AxisStyle = {
  label: 'wavenumber (radians a cell)',
  range: [-Math.PI, Math.PI],
  ticks: ['-π', '-π/2', '0', 'π/2', 'π'].map((label, k) => ({ value: ((k - 2) * Math.PI) / 2, label })),
};

/** Below this, a logarithmic axis would only show round-off. */
const FLOOR = 1e-16;
const TERMS = 1000;

function branches(x: number[], curves: number[][]): Series[] {
  return curves.map((y, k) => ({
    x,
    y,
    label: curves.length > 1 ? `root ${k + 1}` : undefined,
    style: k % 2 ? 'dashed' : 'line',
  }));
}

function level(y: number): Series {
  return { x: [-Math.PI, Math.PI], y: [y, y], colour: softInk, style: 'dashed', width: 1 };
}

function amplificationChart({ wavenumber, amplification }: AnalysisCurves): LineChart {
  const top = amplification.flat().reduce((most, value) => (Number.isFinite(value) ? Math.max(most, value) : most), 1);
  return {
    kind: 'lines',
    title: 'Amplification: above 1 is unstable',
    x: wavenumberAxis,
    y: top > 100 ? { label: '|z| a step', log: true } : { label: '|z| a step', range: [0, 1.1 * top] },
    series: [...branches(wavenumber, amplification), level(1)],
  };
}

function velocityChart(
  { axis, wavenumber, groupVelocity }: AnalysisCurves,
  { glancingPoints, verdict }: Analysis,
): LineChart {
  const glancing = glancingPoints.flatMap((point) =>
    verdict === 'unusable' || point.tangential?.some((eta) => eta !== 0) || point.axis !== axis
      ? []
      : [point.wavenumber?.['xyz'.indexOf(axis)] ?? 0],
  );
  const dots: Series = {
    x: glancing,
    y: glancing.map(() => 0),
    style: 'dots',
    width: 9,
    colour: ink,
    label: 'glancing',
  };
  // A scheme that only damps has velocities of round-off size, which should not fill the plot.
  const still = groupVelocity.flat().every((value) => Math.abs(value) < 1e-9);
  return {
    kind: 'lines',
    title: 'Group velocity',
    x: wavenumberAxis,
    y: { label: 'dω/dk (length over time)', range: still ? [-1, 1] : undefined },
    series: [...branches(wavenumber, groupVelocity), level(0), ...(glancing.length ? [dots] : [])],
  };
}

function kernelChart({ kernels }: AnalysisCurves): LineChart {
  const series = kernels.map(({ side, index, modulus }): Series => {
    const lags = [...modulus.keys()].filter((m) => modulus[m] > FLOOR);
    const [x, y] = [lags.map((m) => m + 1), lags.map((m) => modulus[m])];
    return { x, y, label: `K${index}, ${side} end`, style: 'dots', width: side === 'lower' ? 5 : 3 };
  });
  return {
    kind: 'lines',
    title: 'Kernel decay',
    x: { label: 'lag m + 1 (steps)', log: true, range: [0.9, TERMS] },
    y: { label: '|K[m]|', log: true },
    series,
  };
}

function reflectionChart({ boundaries }: Analysis): LineChart {
  // Dots, because the frequencies leave out the bands in which no wave travels.
  const series = boundaries.map(({ axis, side, kind, reflection }, k): Series => ({
    x: reflection.frequency,
    y: reflection.coefficient.map((value) => Math.max(value, FLOOR)),
    label: `${axis}, ${side} end (${kind})`,
    style: 'dots',
    width: k % 2 ? 3 : 4.5,
  }));
  const axes = { x: { label: 'frequency ω (radians over time)' }, y: { label: 'reflected amplitude', log: true } };
  return { kind: 'lines', title: 'Reflection coefficient', ...axes, series: series.filter(({ x }) => x.length) };
}

/** The bytes of a PNG file. The curves are those of the upper end cell and, on several axes, of normal incidence. */
export function drawAnalysis(problem: Problem, analysis: Analysis): Uint8Array {
  const curves = analysisCurves(problem, { terms: TERMS });
  const charts = [
    amplificationChart(curves),
    velocityChart(curves, analysis),
    kernelChart(curves),
    reflectionChart(analysis),
  ];
  const panels = charts.filter(({ series }) => series.length);
  const name = typeof problem.scheme === 'string' && !problem.scheme.includes('=') ? problem.scheme : 'Typed scheme';
  const ends = analysis.boundaries.map(({ axis, side, verdict }) => `; ${axis} ${side} end ${verdict}`).join('');
  return drawFigure({
    title: problem.title ?? name,
    subtitle: `dt = ${problem.dt}; verdict: ${analysis.verdict.replaceAll('-', ' ')}${ends}`,
    panels,
    columns: panels.length === 3 ? 3 : 2,
  });
}
