title: The problem that solver.py solves by itself
scheme: schrodinger
grid:
  x: { from: -5, to: 5, points: 201 }
dt: 0.005
initial: exp(-2*x^2 + 4*i*x)
steps: 600
