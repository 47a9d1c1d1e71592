"""Crank-Nicolson for i u_t = -u_xx/2, opened at both ends by exported kernels. It needs only Python 3.

    clearbound kernels problem.yaml --compressed --out kernels.json
    python3 solver.py kernels.json > u.csv

The data must vanish at the two outermost points of each end. Widen the window if yours do not.
"""

import cmath
import json
import sys

POINTS, DX, DT, STEPS = 201, 0.05, 0.005, 600


def numbers(samples):
    return [complex(*pair) for pair in zip(samples["re"], samples.get("im", [0] * len(samples["re"])))]


class End:
    """The ghost cell is instant * (the end cell now) + past()."""

    def __init__(self, fit):
        (self.instant,) = numbers(fit["instant"])
        self.poles = numbers(fit["poles"])
        self.weights = numbers(fit["weights"][0])
        self.states = [0j] * len(self.poles)

    def past(self):
        return sum(weight * state for weight, state in zip(self.weights, self.states))

    def remember(self, end_cell):
        self.states = [pole * state + end_cell for pole, state in zip(self.poles, self.states)]


def step(u, lower, upper):
    """u holds a ghost cell at each end. The scheme is (1 - c*delta^2) new = (1 + c*delta^2) old."""
    c = 0.25j * DT / DX**2
    right = [u[j] + c * (u[j - 1] - 2 * u[j] + u[j + 1]) for j in range(1, POINTS + 1)]
    diagonal = [1 + 2 * c] * POINTS
    for j, end in ((0, lower), (-1, upper)):
        diagonal[j] -= c * end.instant
        right[j] += c * end.past()
    for j in range(1, POINTS):
        diagonal[j] -= c * c / diagonal[j - 1]
        right[j] += c * right[j - 1] / diagonal[j - 1]
    new = [0j] * (POINTS + 2)
    for j in reversed(range(POINTS)):
        new[j + 1] = (right[j] + c * new[j + 2]) / diagonal[j]
    for ghost, cell, end in ((0, 1, lower), (-1, -2, upper)):
        new[ghost] = end.instant * new[cell] + end.past()
        end.remember(new[cell])
    return new


with open(sys.argv[1], encoding="utf-8") as file:
    ends = [End(fit) for fit in json.load(file)["ends"]]
xs = [-5 + DX * j for j in range(POINTS)]
field = [0j] + [cmath.exp(-2 * x * x + 4j * x) for x in xs] + [0j]
for _ in range(STEPS):
    field = step(field, *ends)
print("x,re,im")
for x, value in zip(xs, field[1:]):
    print(f"{x:.2f},{value.real!r},{value.imag!r}")
