// Problems on a grid with dx = 1, so that dt is the Courant number.
export const axis = (points = 101, boundary?) => ({ from: 0, to: points - 1, points, boundary });
export const ring = (points) => ({ from: 0, to: points, points, boundary: 'periodic' });
export const line = (scheme, dt, more = {}) => ({ scheme, dt, grid: { x: axis() }, ...more });
export const ended = (scheme, dt, lower, upper = 'transparent', more = {}) =>
  line(scheme, dt, { grid: { x: axis(101, [lower, upper]) }, ...more });

export const second = (n) => `(u[${n},j+1] - 2*u[${n},j] + u[${n},j-1])`;
export const centred = (n) => `(u[${n},j+1] - u[${n},j-1])`;

export function refusalOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was refused');
}

/** A repeatable stream of numbers in (−1, 1). */
export function noise(length, seed = 1) {
  return Float64Array.from({ length }, () => (2 * (seed = (seed * 48271) % 2147483647)) / 2147483647 - 1);
}
