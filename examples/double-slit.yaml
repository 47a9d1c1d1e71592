# A packet meets a screen with two slits, in a box that is open on all four sides. The screen goes on for ever along y.
#   clearbound run examples/double-slit.yaml --view modulus --plot slit.png
title: A double slit in an open box
scheme: schrodinger-adi
parameters:
  k: 8
  slit: abs(abs(y) - 1) < 0.27
  V: 250*(abs(x) < 0.12)*(1 - slit)
grid:
  x: { from: -5, to: 7, points: 241 }
  y: { from: -6, to: 6, points: 241 }
dt: 0.002
initial: exp(-(x+2.6)^2 - y^2/6 + i*k*x)
until: 0.9
