# u_t = d u_xx. Forward Euler is stable while d dt/dx^2 is at most 1/2; here it is 0.4.
title: Heat spreads beyond both ends of the window
scheme: heat-explicit
parameters: { d: 1 }
grid:
  x: { from: -1, to: 1, points: 101 }
dt: 1.6e-4
initial: abs(x - 0.3) < 0.41
until: 0.4
