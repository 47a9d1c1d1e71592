import { decode } from 'fast-png';
import { expect, it } from 'vitest';
import { colourMaps, missing, phaseColour } from '../../bindings/formats/picture/colours.js';
import { drawFigure } from '../../bindings/formats/picture/figure.js';
import { createScale } from '../../bindings/formats/picture/scale.js';
import { drawSolution } from '../../bindings/formats/solution-picture.js';

/** The colour at fractions of the width and the height, from the top left. */
function reader(bytes) {
  const { width, height, data, channels, palette } = decode(bytes);
  return (across, down) => {
    const at = Math.round(down * height) * width + Math.round(across * width);
    return [...(palette ? palette[data[at]] : data.subarray(at * channels))].slice(0, 3);
  };
}

/** A field on the cube from -1 to 1, whose function gives [re, im?]. */
function sampled(shape, value) {
  const coordinates = shape.map((n) => Float64Array.from({ length: n }, (_, k) => (2 * k) / (n - 1) - 1));
  const points = coordinates.reduce((all, at) => all.flatMap((point) => [...at].map((x) => [...point, x])), [[]]);
  const [re, im] = [0, 1].map((part) => Float64Array.from(points, (point) => value(...point)[part]));
  return { time: 0, coordinates, field: { re, im: Number.isNaN(im[0]) ? undefined : im, shape } };
}

const quadrants = (colour) => [0.3, 0.7].flatMap((down) => [0.25, 0.6].map((across) => colour(across, down)));
const { diverging, sequential } = colourMaps;

it('draws x to the right and y upwards, with zero in the middle of the colours', () => {
  const picture = drawSolution(sampled([40, 30], (x, y) => [y < 0 ? 0 : Math.sign(x)]));
  expect(quadrants(reader(picture))).toEqual([0, 1, 0.5, 0.5].map(diverging));
});

it('shows the phase of a complex field as hue, and its modulus as brightness', () => {
  const picture = drawSolution(sampled([40, 30], (x, y) => (y > 0 ? (x > 0 ? [2, 0] : [0, 2]) : [x > 0 ? -1 : 0, 0])));
  const expected = [phaseColour(Math.PI / 2, 1), phaseColour(0, 1), [0, 0, 0], phaseColour(Math.PI, 0.5)];
  expect(quadrants(reader(picture))).toEqual(expected);
});

it.each([
  [{ z: 0.5 }, [0, 1, 0, 0]],
  [{ x: -0.5 }, [0, 0, 0, 0]],
])('cuts three axes at %o', (slice, fractions) => {
  const solution = sampled([20, 24, 16], (x, y, z) => [Number(x > 0 && y > 0 && z > 0)]);
  expect(quadrants(reader(drawSolution(solution, { slice })))).toEqual(fractions.map(sequential));
});

it('paints a missing value grey', () => {
  const { coordinates, field } = sampled([40, 30], (x, y) => [x > 0 && y > 0 ? NaN : Number(y > 0)]);
  const [x, y] = coordinates.map((at) => ({ at }));
  const picture = drawFigure({ panels: [{ kind: 'heat', x, y, values: field }] });
  expect(quadrants(reader(picture))).toEqual([sequential(1), missing, sequential(0), sequential(0)]);
});

it.each([0, 1e-320, 1e308])('draws a constant field of %d, under any title', (value) => {
  const title = `<b>ψ\u0000😀${'W'.repeat(5000)}`;
  const { width } = decode(
    drawSolution(
      sampled([2], () => [value]),
      { title },
    ),
  );
  expect(width).toBe(900);
});

it('labels a short log axis with round numbers', () => {
  const ticks = (range) => createScale({ log: true, range }, []).ticks(10);
  expect(ticks([15, 801]).map(({ label }) => label)).toEqual(['20', '50', '100', '200', '500']);
  expect(ticks([101, 801]).map(({ label }) => label)).toEqual(['200', '400', '600', '800']);
});
