# Leapfrog has a second family of waves, which flip sign at every step and run against the flow. Two starting levels
# excite one of each, and each leaves through its own end.
title: Leapfrog's true wave goes right and its parasitic wave goes left
scheme: leapfrog
parameters: { a: 1 }
grid:
  x: { from: -3, to: 3, points: 501 }
dt: 0.01
initial:
  - exp(-10*(x+1)^2) + exp(-10*(x-1)^2)/2
  - exp(-10*(x+1-a*dt)^2) - exp(-10*(x-1+a*dt)^2)/2
until: 5
