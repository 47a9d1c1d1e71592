// Colour maps, free of any picture format, so that a web page can fill its own canvas with them.
import { interpolateInferno, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';

/** Red, green and blue, from 0 to 255. */
export type Colour = readonly [number, number, number];
/** From [0, 1] to a colour. Values outside get the colour of the nearer end. */
export type ColourMap = (fraction: number) => Colour;

/** Reads `#rrggbb` and `rgb(r, g, b)`, the two forms that d3 writes. */
function parseColour(text: string): Colour {
  const parts =
    text[0] === '#' ? text.match(/\w\w/g)?.map((hex) => parseInt(hex, 16)) : text.match(/\d+/g)?.map(Number);
  const [red, green, blue] = parts ?? [];
  return [red, green, blue];
}

/** An odd number, so that zero has a colour of its own in a diverging map. */
const SHADES = 129;

function tabulated(interpolate: (fraction: number) => string): ColourMap {
  let table: Colour[] | undefined;
  return (fraction) => {
    table ??= Array.from({ length: SHADES }, (_, k) => parseColour(interpolate(k / (SHADES - 1))));
    return table[Math.round((fraction > 0 ? Math.min(fraction, 1) : 0) * (SHADES - 1))];
  };
}

export const colourMaps = {
  /** For values of one sign. */
  sequential: tabulated(interpolateInferno),
  /** For values of both signs: blue below zero and red above. */
  diverging: tabulated((fraction) => interpolateRdBu(1 - fraction)),
  viridis: tabulated(interpolateViridis),
} as const;

const HUES = 36;
const BRIGHTNESSES = 40;

/** The phase in radians as hue, red at 0, and the modulus in [0, 1] as brightness. Coarse steps keep files small. */
export function phaseColour(phase: number, modulus: number): Colour {
  const hue = (Math.round((phase * HUES) / (2 * Math.PI)) * 2 * Math.PI) / HUES;
  const brightness = Math.round(Math.min(modulus, 1) * BRIGHTNESSES) / BRIGHTNESSES;
  const channel = (third: number): number =>
    Math.round(255 * brightness * (0.6 + 0.4 * Math.cos(hue - (third * 2 * Math.PI) / 3)));
  return [channel(0), channel(1), channel(2)];
}

export const ink: Colour = [34, 39, 48];
export const softInk: Colour = [96, 104, 116];
export const gridInk: Colour = [229, 232, 237];
export const missing: Colour = [170, 174, 180];
export const paper: Colour = [255, 255, 255];

/** For the series of a chart, in turn. */
export const seriesColours: readonly Colour[] = [
  [31, 104, 190],
  [221, 95, 28],
  [22, 145, 106],
  [170, 70, 165],
  [200, 150, 10],
  [70, 170, 220],
  [200, 45, 70],
  [110, 116, 128],
];
