# Transmission against energy for two barriers with a well between them. A plane wave comes in from the left until the
# flow is steady. At the energies of the well's trapped states it passes whole, though each barrier alone reflects most.
#
#   clearbound sweep examples/double-barrier-sweep.yaml --out out/double-barrier --plot out/double-barrier/plot.png
problem:
  title: Resonant tunnelling through a double barrier
  scheme: schrodinger
  parameters:
    V: 6*(abs(abs(x) - 1.2) < 0.2)
  grid:
    x:
      # The edges of the barriers fall halfway between points.
      from: -1.99
      to: 1.99
      points: 200
      boundary:
        # At this frequency, the steady state of Crank-Nicolson has exactly the energy E, whatever dt is.
        - incoming: { frequency: 2/dt*atan(E*dt/2) }
        - transparent
  dt: 0.1
  initial: 0
  until: 600
vary:
  E: { from: 0.1, to: 8, step: 0.01 }
keep: [transmission, reflection]
