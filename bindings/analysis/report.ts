// An analysis in plain sentences.
import { describeLimit } from './time-step.js';
import type { Analysis, BoundaryAnalysis, BoundaryMode, Witness } from './types.js';
import { short, showComplex, showGrowth, showWavenumber } from './wording.js';

type Findings = Omit<Analysis, 'report'>;

function place({ position }: Witness = {}): string {
  return position
    ? ` (with the coefficients at ${position.map((value, a) => `${'xyz'[a]} = ${short(value)}`).join(', ')})`
    : '';
}

function wave(witness: Witness = {}): string {
  return `wavenumber ${showWavenumber(witness.wavenumber ?? [])} radians a cell${place(witness)}`;
}

function across({ axis, tangential }: Witness = {}): string {
  return tangential ? ` across ${axis}, at the tangential wavenumber ${showWavenumber(tangential)}` : '';
}

function stability({ solvable, stability, assumptions, largestStableDt, unlimitedDt }: Findings, dt: number): string[] {
  const { witness } = assumptions.powerBounded;
  if (!solvable) {
    const where = wave(assumptions.solvability.witness);
    return [`The newest time level cannot be solved for: its terms cancel on the wave of ${where}.`];
  }
  const growth = showGrowth(1 - (witness?.margin ?? 0));
  const reason = {
    stable: 'no wave on the unbounded grid grows',
    'weakly-stable': `no wave grows exponentially, but two roots meet on the unit circle at ${wave(witness)}, so that wave can grow like a power of time`,
    unstable: `the wave of ${wave(witness)} grows by a factor of ${growth} a step`,
  }[stability];
  const limit = describeLimit(unlimitedDt ? Infinity : largestStableDt, dt, stability !== 'unstable');
  return [`The scheme is ${stability.replace('-', ' ')} with dt = ${+dt.toPrecision(10)}: ${reason}. ${limit}`];
}

function glancing({ glancingPoints: points }: Findings): string {
  if (points.length === 0) return 'It has no glancing waves: every undamped wave moves, and so leaves the boundary.';
  const [first] = points;
  const listed = first.tangential ? [first] : points.filter((point) => place(point) === place(first));
  const wavenumbers = [...new Set(listed.map((point) => showWavenumber(point.wavenumber ?? [])))].join(' and ');
  const axis = first.tangential ? ` along ${first.axis}` : '';
  return `It has glancing waves: at wavenumber ${wavenumbers} radians a cell${place(first)} a wave is not damped and its group velocity${axis} is zero, so it lingers at the boundary.`;
}

/** The assumptions of Theorem 2 that fail. */
function obstacles({ stability, noncharacteristic, assumptions }: Findings): string[] {
  const { strongNoncharacteristic: edge, weakNoncharacteristic: weak, technical } = assumptions;
  const { witness } = noncharacteristic === 'weak' ? edge : weak;
  const root = witness?.root ? ` at z = ${showComplex(witness.root)}` : '';
  const kind = noncharacteristic === 'weak' ? 'only weakly non-characteristic' : 'characteristic';
  return [
    stability === 'stable' ? '' : 'the scheme is only weakly stable',
    edge.holds ? '' : `the boundary is ${kind} (the stencil's outermost coefficient vanishes${root}${across(witness)})`,
    technical.holds
      ? ''
      : `the technical assumption fails (the newest levels do not reach the stencil's edge${across(technical.witness)})`,
  ].filter(Boolean);
}

function verdict(findings: Findings): string {
  if (findings.verdict === 'unusable') return 'Verdict: unusable. No boundary condition can mend that.';
  if (findings.verdict === 'undecided') {
    return `Verdict: undecided. Coulombel's stability theorem does not apply, because ${obstacles(findings).join(' and ')}. Transparent ends are still exact, and the scheme runs.`;
  }
  if (findings.verdict === 'not-strongly-stable') {
    return 'Verdict: not strongly stable. Transparent ends are exact, but small errors made at them can build up over a long run.';
  }
  const semigroup = findings.semigroupEstimate
    ? 'The solution also stays in proportion to its initial data (the semigroup estimate).'
    : `A bound by the initial data (the semigroup estimate) is not guaranteed, because two roots meet at ${wave(findings.assumptions.simpleRoots.witness)}.`;
  return `Verdict: strongly stable. Errors made at a transparent end stay in proportion to their size, however long the run. ${semigroup}`;
}

function boundaryReason({ verdict, unstableModes, modes }: BoundaryAnalysis): string {
  if (verdict === 'unsolvable') return 'it does not determine the ghost cells of a new level';
  if (verdict === 'stable') return 'it meets the Kreiss-Lopatinskii condition';
  const first = (kind: BoundaryMode['kind']): BoundaryMode | undefined => modes.find((mode) => mode.kind === kind);
  if (unstableModes > 0) {
    const fastest = first('growing');
    const rate = fastest
      ? `, by a factor of up to ${showGrowth(fastest.growth)} a step (z = ${showComplex(fastest.root)})`
      : '';
    return `${unstableModes} ${unstableModes > 1 ? 'modes grow' : 'mode grows'} at the boundary${rate}`;
  }
  const root = showComplex((first('radiating') ?? modes[0]).root);
  return verdict === 'unstable'
    ? `at z = ${root} it can send a wave into the window with none arriving (a generalized eigenvalue)`
    : `nothing grows exponentially, but at z = ${root} a mode stays at the boundary without decaying`;
}

function boundary(end: BoundaryAnalysis): string {
  const name = { wall: 'wall', held: 'held value', local: 'local condition', truncated: 'truncated kernel' }[end.kind];
  const tangential =
    end.tangential && end.verdict !== 'stable' ? ` at the tangential wavenumber ${showWavenumber(end.tangential)}` : '';
  const sorted = end.reflection.coefficient.toSorted((a, b) => a - b);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]].map((value = 0) => +value.toPrecision(2));
  const span = least === most ? least : `between ${least} and ${most}`;
  const range = most < 1e-10 ? 'zero to round-off' : span;
  const reflects = sorted.length ? ` Its reflection coefficient is ${range}.` : '';
  return `The ${name} at the ${end.side} end of ${end.axis} is ${end.verdict}${tangential}: ${boundaryReason(end)}.${reflects}`;
}

export function writeReport(findings: Findings, dt: number): string[] {
  const { value } = findings.assumptions.index;
  const usable = findings.verdict !== 'unusable';
  return [
    ...stability(findings, dt),
    ...(usable && value
      ? [`Its newest level has index ${value}, not 0, so the stencil is read as centred on that offset.`]
      : []),
    ...(usable ? [glancing(findings)] : []),
    verdict(findings),
    ...findings.boundaries.map(boundary),
  ];
}
