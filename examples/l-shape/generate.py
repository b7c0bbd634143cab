"""Writes the matrices of heat flow on the L-shaped domain (-1, 1)² ∖ (0, 1]×[-1, 0).

Bilinear elements with the trapezoidal rule, which lumps the mass matrix. Order reduction is a
boundary layer, so the grid is graded towards every edge. Needs NumPy and SciPy.
"""

from itertools import product
from pathlib import Path

import numpy as np
from scipy import io, sparse

CELLS = 14  # along each unit length
GRADING = 3.5

s = np.linspace(0, 1, CELLS + 1)
unit = (1 + np.tanh(GRADING * (2 * s - 1)) / np.tanh(GRADING)) / 2
lines = np.concatenate([unit[:-1] - 1, unit])
cells = [(i, j) for i, j in product(range(2 * CELLS), repeat=2) if i < CELLS or j >= CELLS]
corners = list(product((0, 1), repeat=2))
nodes = sorted({(i + a, j + b) for i, j in cells for a, b in corners})
number = {node: n for n, node in enumerate(nodes)}

size = len(nodes)
stiffness, mass, cells_around = sparse.lil_array((size, size)), np.zeros(size), np.zeros(size)
for (i, j), (a, b) in product(cells, corners):
    width, height = lines[i + 1] - lines[i], lines[j + 1] - lines[j]
    here = number[i + a, j + b]
    mass[here] += width * height / 4
    cells_around[here] += 1
    for there, conductance in [
        (number[i + 1 - a, j + b], height / width / 2),
        (number[i + a, j + 1 - b], width / height / 2),
    ]:
        stiffness[here, here] += conductance
        stiffness[here, there] -= conductance

boundary = np.flatnonzero(cells_around < 4)
x, y = lines[np.array(nodes)].T
folder = Path(__file__).parent
io.mmwrite(folder / "stiffness.mtx", stiffness.tocoo(), symmetry="symmetric", precision=10)
io.mmwrite(folder / "mass.mtx", sparse.diags_array(mass), symmetry="symmetric", precision=10)
io.mmwrite(folder / "boundary.mtx", sparse.eye_array(size, dtype=int).tocsr()[boundary])
io.mmwrite(folder / "profile.mtx", (1 + x**2 + y / 2)[:, None], precision=10)
