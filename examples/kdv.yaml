# u_t + a u_x + u_xxx = 0 with centred Crank-Nicolson. The group velocity is a - 3k^2, so both ends are used.
title: Long waves go right and short waves go left
scheme: kdv
parameters: { a: 6 }
grid:
  x: { from: -10, to: 10, points: 401 }
dt: 0.004
initial: exp(-x^2)
until: 2.5
