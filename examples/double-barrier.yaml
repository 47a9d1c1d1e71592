# A beam of wavenumber k is switched on gently at the left end. At k = 2.319 it resonates with the well between the
# barriers, which fills up until nothing is reflected. Try --set k=3.
title: At resonance, a beam passes two barriers without an echo
scheme: schrodinger
parameters:
  k: 2.319
  V: 12*(abs(x) > 0.45)*(abs(x) < 0.75)
grid:
  x:
    from: -5
    to: 5
    points: 501
    boundary:
      - incoming: (1 - exp(-t^2/4))*exp(-i*k^2/2*t)
      - transparent
dt: 0.04
initial: 0
until: 30
