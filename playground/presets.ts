import type { Draft } from './draft.js';

export interface Preset {
  name: string;
  story: string;
  draft: Draft;
}

const line = { potential: '', parameters: '', axes: '1', from: '-5', to: '5', points: '401' };

export const presets: readonly Preset[] = [
  {
    name: 'Tunnelling',
    story: 'A quantum packet splits at a barrier, and both halves leave the window.',
    draft: {
      ...line,
      scheme: 'schrodinger',
      potential: '11*(abs(x) < 0.31)',
      initial: 'exp(-(x+2.5)^2 + 5*i*x)',
      dt: '0.002',
      until: '2.4',
    },
  },
  {
    name: 'Leaky trap',
    story: 'A state between two thin barriers drains away, a little at each bounce.',
    draft: {
      ...line,
      scheme: 'schrodinger',
      potential: '12*exp(-30*(abs(x) - 1.5)^2)',
      initial: 'exp(-2*x^2 + 3*i*x)',
      points: '301',
      dt: '0.004',
      until: '6',
    },
  },
  {
    name: 'Wave and slab',
    story: 'A pulse rings in a slab of slow material, and each echo escapes.',
    draft: {
      ...line,
      scheme: 'wave',
      parameters: 'c = 1 - 0.6*(abs(x - 1.5) < 0.81)',
      initial: 'exp(-8*(x+1.5)^2)',
      points: '601',
      dt: '0.0125',
      until: '16',
    },
  },
  {
    name: 'Dispersion',
    story: 'Under the linear KdV equation, short ripples race left while the hump drifts right.',
    draft: {
      ...line,
      scheme: 'kdv',
      parameters: 'a = 6',
      initial: 'exp(-2*x^2)',
      points: '161',
      dt: '0.00125',
      until: '0.8',
    },
  },
  {
    name: 'Heat',
    story: 'Heat spreads along an endless rod. Walls and layers both cool it too fast.',
    draft: {
      ...line,
      scheme: 'heat-bdf2',
      parameters: 'd = 1',
      initial: '(abs(x-2.5) < 1.01) + 0.7*exp(-4*(x+3)^2)',
      dt: '0.005',
      until: '4',
    },
  },
  {
    name: 'Typed formula',
    story: 'A third-order transport scheme from no catalogue. Its boundary is derived from the formula as you type.',
    draft: {
      ...line,
      scheme:
        'u[n+1,j] = u[n,j] - c/2*(u[n,j+1] - u[n,j-1]) + c^2/2*(u[n,j+1] - 2*u[n,j] + u[n,j-1]) + c*(1 - c^2)/6*(u[n,j+1] - 3*u[n,j] + 3*u[n,j-1] - u[n,j-2])',
      parameters: 'c = dt/dx',
      initial: 'exp(-(x+1)^2)*cos(7*x)',
      dt: '0.015',
      until: '9',
    },
  },
  {
    name: 'Open box',
    story: 'A packet scatters off three posts and leaves through every side and corner.',
    draft: {
      ...line,
      scheme: 'schrodinger-adi',
      potential: '120*exp(-80*min(hypot(x, y), hypot(abs(x-y) - 2.2, x+y)/sqrt(2))^4)',
      initial: 'exp(-((x+2)^2 + (y+2)^2)/1.4 + 4*i*(x+y))',
      axes: '2',
      points: '160',
      dt: '0.004',
      until: '2.4',
    },
  },
];
