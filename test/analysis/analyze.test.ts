import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analysisCurves, analyze, boundaryKernels, createSimulation } from '../../bindings/index.js';
import { axis, centred, ended, line, noise, refusalOf, ring, second } from './problems.js';

describe('verdicts', () => {
  it.each([
    ['lax-wendroff', 0.8, 'stable', 'strong', false, 'strongly-stable'],
    ['lax-wendroff', 1, 'stable', 'strong', false, 'strongly-stable'],
    ['lax-wendroff', 1e-4, 'stable', 'strong', false, 'strongly-stable'],
    ['lax-friedrichs', 0.5, 'stable', 'strong', false, 'strongly-stable'],
    ['upwind', 0.5, 'stable', 'strong', false, 'strongly-stable'],
    ['beam-warming', 1.5, 'stable', 'strong', false, 'strongly-stable'],
    ['leapfrog', 0.8, 'stable', 'strong', true, 'not-strongly-stable'],
    ['leapfrog', 1, 'weakly-stable', 'strong', false, 'undecided'],
    ['heat-explicit', 0.5, 'stable', 'strong', true, 'not-strongly-stable'],
    ['heat-bdf2', 1e9, 'stable', 'strong', true, 'not-strongly-stable'],
    ['heat-crank-nicolson', 3, 'stable', 'weak', true, 'undecided'],
    ['schrodinger', 2, 'stable', 'weak', true, 'undecided'],
    ['airy', 1e9, 'stable', 'weak', true, 'undecided'],
    ['kdv', 0.1, 'stable', 'weak', true, 'undecided'],
    ['bbm', 0.5, 'stable', 'weak', false, 'undecided'],
    ['wave', 0.9, 'weakly-stable', 'strong', true, 'undecided'],
    ['klein-gordon', 0.5, 'stable', 'strong', true, 'not-strongly-stable'],
    ['heat-explicit', 0.5001, 'unstable', 'strong', true, 'unusable'],
  ])('%s with dt = %f is %s, %s, glancing %s: %s', (scheme, dt, stability, noncharacteristic, glancing, verdict) => {
    const analysis = analyze(line(scheme, dt));
    expect(analysis).toMatchObject({ solvable: true, stability, noncharacteristic, glancing, verdict });
    expect(JSON.parse(JSON.stringify(analysis))).toEqual(analysis);
    expect(analysis.report.join(' ')).toContain(`Verdict: ${verdict.replaceAll('-', ' ')}`);
  });

  it('reports an unsolvable scheme with the wavenumber at fault', () => {
    const { solvable, verdict, assumptions } = analyze(line('u[n+1,j+1] - u[n+1,j] + u[n+1,j-1] = u[n,j]', 1));
    expect([solvable, verdict]).toEqual([false, 'unusable']);
    expect(Math.abs(assumptions.solvability.witness.wavenumber[0])).toBeCloseTo(Math.PI / 3, 10);
  });

  it('gives the largest stable step of stable and unstable problems alike', () => {
    for (const dt of [1e-3, 0.5, 20]) expect(analyze(line('heat-explicit', dt)).largestStableDt).toBe(0.5);
    expect(analyze(line('schrodinger', 1))).toMatchObject({ unlimitedDt: true });
    const hopeless = analyze(line(`u[n+1,j] = u[n,j] - dt*${centred('n')}`, 0.1));
    expect([hopeless.largestStableDt, hopeless.unlimitedDt]).toEqual([undefined, false]);
  });

  it('finds the limit from a dt in quite the wrong units', () => {
    for (const dt of [1e-20, 1e20]) expect(analyze(line('lax-wendroff', dt)).largestStableDt).toBe(1);
  });

  it('does not take two close roots for a double one', () => {
    const damped = `u[n+1,j] - 2*u[n,j] + u[n-1,j] + dt/10*(u[n+1,j] - u[n-1,j]) = dt^2*${second('n')}`;
    const duFortFrankel = '(1 + 2*dt)*u[n+1,j] = (1 - 2*dt)*u[n-1,j] + 2*dt*(u[n,j+1] + u[n,j-1])';
    expect(analyze(line(damped, 1e-4)).stability).toBe('stable');
    expect(analyze(line(duFortFrankel, 1e5)).stability).toBe('stable');
  });

  it.each([1e-170, 1e-9, 1e170])('is the same for a formula multiplied through by %d', (factor) => {
    const scheme = `${factor}*u[n+1,j] = ${factor}*(u[n,j] + dt*${second('n')})`;
    const report = (formula) => analyze(ended(formula, 0.4, { ghosts: 'u[-1] = 2*u[0]' })).report;
    expect(report(scheme)).toEqual(report('heat-explicit'));
  });

  it('agrees with long periodic runs of random three-level schemes', () => {
    const weight = fc.integer({ min: -40, max: 40 }).map((k) => k / 100);
    const seen = new Set();
    const scheme = `u[n+1,j] - a*${second('n+1')} = (1 - b)*u[n,j] + b*u[n-1,j] + c*${centred('n')} + (0.25 + d)*${second('n')}`;
    fc.assert(
      fc.property(fc.record({ a: weight.map(Math.abs), b: weight, c: weight, d: weight }), (parameters) => {
        const initial = [noise(256, 7), noise(256, 11)];
        const problem = { scheme, parameters, grid: { x: ring(256) }, dt: 1, initial, allowUnstable: true };
        const { stability, assumptions } = analyze(problem);
        const growth = 1 - assumptions.powerBounded.witness.margin;
        fc.pre(stability === 'stable' || growth > 1.002);
        seen.add(stability);
        using simulation = createSimulation(problem);
        const steps = stability === 'stable' ? 5000 : Math.ceil(100 / Math.log(growth));
        simulation.step(steps);
        if (stability === 'stable') expect(simulation.norm()).toBeLessThan(30);
        else expect(Math.abs(Math.log(simulation.norm()) - 100)).toBeLessThan(5);
      }),
      { seed: 3, numRuns: 40 },
    );
    expect(seen.size).toBe(2);
  });
});

describe('witnesses', () => {
  it('finds the four glancing waves of leapfrog', () => {
    const { glancingPoints } = analyze(line('leapfrog', 0.6));
    expect(glancingPoints).toHaveLength(4);
    for (const { wavenumber, root } of glancingPoints) {
      expect(Math.abs(wavenumber[0])).toBeCloseTo(Math.PI / 2, 12);
      expect(Math.abs(root.re)).toBeCloseTo(0.8, 12);
    }
  });

  it('finds glancing waves between the grid wavenumbers', () => {
    // ω ∝ sin ξ · (2 cos ξ − 1) is stationary where 4 cos² ξ − cos ξ − 2 = 0.
    const cosines = analyze(line('kdv', 0.3)).glancingPoints.map(({ wavenumber }) => Math.cos(wavenumber[0]));
    expect(cosines).toHaveLength(4);
    for (const cos of cosines) expect(4 * cos * cos - cos - 2).toBeCloseTo(0, 10);
  });

  it('finds the one undamped wave of a stiff scheme, wherever it lies', () => {
    const turned = (at, up, down) => `(exp(-i*${at})*u[n+1,${up}] + exp(i*${at})*u[n+1,${down}])`;
    const alongX = `dt*(${turned('p', 'j+1,k', 'j-1,k')} - 2*u[n+1,j,k])`;
    const alongY = `dt*(${turned('q', 'j,k+1', 'j,k-1')} - 2*u[n+1,j,k])`;
    const scheme = `1.5*u[n+1,j,k] - 2*u[n,j,k] + u[n-1,j,k]/2 = ${alongX} + ${alongY}`;
    const angle = fc.integer({ min: -300, max: 300 }).map((k) => k / 100);
    fc.assert(
      fc.property(angle, angle, fc.constantFrom(3, 130, 1000), (p, q, dt) => {
        const { glancingPoints } = analyze({ scheme, parameters: { p, q }, grid: { x: axis(), y: ring(8) }, dt });
        expect(glancingPoints).toHaveLength(1);
        expect(glancingPoints[0].wavenumber).toEqual([expect.closeTo(p, 5), expect.closeTo(q, 5)]);
      }),
      { seed: 2, numRuns: 6 },
    );
  });

  it('judges glancing at the open ends only', () => {
    const still = { parameters: { a: 'x/100' } };
    expect(analyze(ended('upwind', 0.5, 'wall', 'transparent', still)).glancing).toBe(false);
    expect(analyze(ended('upwind', 0.5, 'transparent', 'wall', still)).glancing).toBe(true);
  });

  it('shows Crank-Nicolson characteristic at z = −1, and the roots of BDF2 meeting', () => {
    expect(analyze(line('schrodinger', 1)).assumptions.strongNoncharacteristic.witness.root).toEqual({ re: -1, im: 0 });
    const { holds, witness } = analyze(line('heat-bdf2', 2)).assumptions.simpleRoots;
    expect(holds).toBe(false);
    expect(8 * Math.sin(witness.wavenumber[0] / 2) ** 2).toBeCloseTo(0.5, 10);
    expect(analyze(line('lax-wendroff', 0.5)).semigroupEstimate).toBe(true);
  });

  it('gives the index and the characteristic root of the box scheme', () => {
    const box = 'u[n+1,j]*(1-dt) + u[n+1,j+1]*(1+dt) = u[n,j]*(1+dt) + u[n,j+1]*(1-dt)';
    const { assumptions, noncharacteristic } = analyze(line(box, 0.5));
    expect(assumptions.index).toMatchObject({ holds: false, value: 1 });
    expect(noncharacteristic).toBe('fails');
    expect(assumptions.weakNoncharacteristic.witness.root.re).toBeCloseTo(3, 12);
  });

  it('leaves a scheme undecided for the technical assumption alone', () => {
    const { assumptions, verdict, noncharacteristic } = analyze(line('u[n+1,j] = (u[n,j] + u[n-1,j-1])/2', 1));
    expect([assumptions.technical.holds, noncharacteristic, verdict]).toEqual([false, 'strong', 'undecided']);
  });

  it('judges the boundary by the end cells, and stability by the whole window', () => {
    expect(analyze(line('lax-wendroff', 0.5, { parameters: { a: '(x - 50)/50' } })).glancing).toBe(false);
    const { witness } = analyze(line('upwind', 0.6, { parameters: { a: '1 + (x == 31)' } })).assumptions.powerBounded;
    expect(witness).toMatchObject({ position: [31], wavenumber: [Math.PI] });
    expect(witness.margin).toBeCloseTo(-0.4, 12);
  });
});

describe('tangential wavenumbers', () => {
  const grid = { x: axis(), y: ring(8) };

  it('says at which one the boundary turns characteristic', () => {
    const scheme = 'u[n+1,j,k] = 0.2*u[n,j,k] + 0.4*u[n,j-1,k] - 0.4*exp(-0.7*i)*u[n,j-1,k+1]';
    const { noncharacteristic, assumptions, report } = analyze({ scheme, grid, dt: 1 });
    expect(noncharacteristic).toBe('fails');
    expect(assumptions.weakNoncharacteristic.witness.tangential[0]).toBeCloseTo(0.7, 10);
    expect(report.join(' ')).toContain('tangential wavenumber 0.7');
  });

  it('finds transport glancing only at a boundary that it runs along', () => {
    const problem = (ax) => ({ scheme: 'lax-wendroff-split', parameters: { ax }, grid, dt: 0.5 });
    expect(analyze(problem(1)).glancing).toBe(false);
    expect(analyze(problem(0)).glancingPoints[0]).toMatchObject({ axis: 'x', tangential: [0] });
  });

  it.each([1, 2, 3, 4])('gives the root of a split scheme of %i stages its sign', (stages) => {
    const scheme = new Array(stages).fill('u[n+1,j,k] = (u[n,j+1,k] + 2*u[n,j,k] + u[n,j-1,k])/4');
    expect(analyze({ scheme, grid, dt: 1 }).glancingPoints[0]).toMatchObject({ root: { re: 1, im: 0 }, frequency: 0 });
  });

  it('names the tangential wavenumber at which a split scheme is unstable', () => {
    const analysis = analyze({ scheme: 'lax-wendroff-split', parameters: { ay: 2 }, grid, dt: 0.6 });
    const { tangential, root } = analysis.assumptions.powerBounded.witness;
    expect([tangential, analysis.largestStableDt]).toEqual([[Math.PI], 0.5]);
    expect(root.re).toBeCloseTo(1 - 2 * 1.2 ** 2, 12);
  });

  it.each(['schrodinger', 'schrodinger-adi'])('finds %s weakly non-characteristic and glancing', (scheme) => {
    expect(analyze({ scheme, grid, dt: 2 })).toMatchObject({
      stability: 'stable',
      noncharacteristic: 'weak',
      glancing: true,
    });
  });
});

describe('curves', () => {
  it('follow each root of leapfrog, in the units of the problem', () => {
    const problem = { scheme: 'leapfrog', parameters: { a: 3 }, grid: { x: { from: 0, to: 1, points: 11 } }, dt: 0.02 };
    const { wavenumber, amplification, groupVelocity, kernels } = analysisCurves(problem, { terms: 4 });
    wavenumber.forEach((xi, k) => {
      const velocity = (3 * Math.cos(xi)) / Math.sqrt(1 - (0.6 * Math.sin(xi)) ** 2);
      expect(groupVelocity[0][k]).toBeCloseTo(velocity, 12);
      expect(groupVelocity[1][k]).toBeCloseTo(-velocity, 12);
      expect(amplification[0][k]).toBeCloseTo(1, 12);
    });
    expect(kernels.map(({ modulus }) => +modulus[3].toFixed(12))).toEqual([0.384, 0.384]);
  });

  it('take the coefficients of a place and a time, and each kernel from its own end', () => {
    const problem = line('lax-wendroff', 0.5, { parameters: { a: '0.2 + x/100 + t*(x == 30)' } });
    const { groupVelocity, kernels } = analysisCurves(problem, { position: [30.2], time: 1, terms: 5 });
    expect(groupVelocity[0][200]).toBeCloseTo(1.5, 3);
    for (const { side, modulus } of kernels) {
      expect(modulus).toEqual(Array.from(boundaryKernels(problem, { side, terms: 5 })[0].re, Math.abs));
    }
    expect(kernels).toHaveLength(2);
  });

  it('refuse bad options by name', () => {
    for (const key of ['points', 'terms', 'side', 'axis', 'frequencies', 'position', 'pionts']) {
      expect(refusalOf(() => analysisCurves(line('upwind', 0.5), { [key]: -1 })).message).toContain(key);
    }
  });
});
