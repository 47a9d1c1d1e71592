# u_t + u_xxx = 0 with the right-sided Crank-Nicolson scheme: two ghost cells at the upper end, one at the lower.
title: A bump breaks into Airy waves, which leave on the left
scheme: airy
grid:
  x: { from: -10, to: 4, points: 351 }
dt: 0.002
initial: exp(-x^2)
until: 2
