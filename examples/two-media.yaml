# A pulse passes from speed 1 to speed 1/2. The echo has (1/2 - 1)/(1/2 + 1) = -1/3 of its height, and 2/3 goes on.
title: A pulse crosses into a slower medium
scheme: wave
parameters:
  c: 1 - (x > 0)/2
grid:
  x: { from: -4, to: 3, points: 701 }
dt: 0.008
initial: # two levels, one step apart, send the pulse to the right
  - exp(-8*(x+2)^2)
  - exp(-8*(x+2-dt)^2)
until: 10
