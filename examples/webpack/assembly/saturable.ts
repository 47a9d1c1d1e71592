// The flow of i u_t = −g|u|²/(1 + s|u|²) u, which turns the phase of u and keeps its modulus.

const PAGE = 65536;

/** The address of a new block of whole pages, which is never freed. */
export function allocate(bytes: i32): usize {
  return <usize>memory.grow((bytes + PAGE - 1) / PAGE) * PAGE;
}

/**
 * Multiplies each value by (1 + ih)/(1 − ih), with 2h = time · g|u|²/(1 + s|u|²). That has modulus 1 and equals
 * exp(2ih) to second order, with no sine to take. Two points go at a time, so `count` must be even.
 */
export function saturate(re: usize, im: usize, count: i32, time: f64, g: f64, s: f64): void {
  const one = f64x2.splat(1);
  const strength = f64x2.splat((time * g) / 2);
  const saturation = f64x2.splat(s);
  for (let at: usize = 0; at < <usize>count * 8; at += 16) {
    const a = v128.load(re + at);
    const b = v128.load(im + at);
    const density = f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b));
    const h = f64x2.div(f64x2.mul(strength, density), f64x2.add(one, f64x2.mul(saturation, density)));
    const square = f64x2.mul(h, h);
    const cos = f64x2.div(f64x2.sub(one, square), f64x2.add(one, square));
    const sin = f64x2.div(f64x2.add(h, h), f64x2.add(one, square));
    v128.store(re + at, f64x2.sub(f64x2.mul(a, cos), f64x2.mul(b, sin)));
    v128.store(im + at, f64x2.add(f64x2.mul(a, sin), f64x2.mul(b, cos)));
  }
}
