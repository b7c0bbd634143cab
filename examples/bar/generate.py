"""Writes the matrices of linear elements on (0, 1), for a wave and for heat with a given flux.

Order reduction is a boundary layer, so the grid is graded towards both ends. Needs NumPy and SciPy.
"""

from pathlib import Path

import numpy as np
from scipy import io, sparse

CELLS = 160
GRADING = 2.5

x = (1 + np.tanh(GRADING * np.linspace(-1, 1, CELLS + 1)) / np.tanh(GRADING)) / 2
h = np.diff(x)
difference = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(CELLS, CELLS + 1))
stiffness = difference.T @ sparse.diags_array(1 / h) @ difference
mass = sparse.diags_array([h / 6, (np.append(h, 0) + np.append(0, h)) / 3, h / 6], offsets=[-1, 0, 1])
nodes = sparse.eye_array(2 * CELLS + 2, dtype=int).tocsr()

folder = Path(__file__).parent
for name, matrix, symmetry in [
    ("stiffness", stiffness, "symmetric"),
    ("mass", mass, "symmetric"),
    ("right-end", nodes[[CELLS], : CELLS + 1], "general"),
    # The unknowns are u and then v = u'. The first row, u' = v, is written as Ku' = Kv.
    ("wave-operator", sparse.block_array([[None, stiffness], [-stiffness, None]]), "skew-symmetric"),
    ("wave-mass", sparse.block_diag([stiffness, mass]), "symmetric"),
    ("wave-ends", nodes[[0, CELLS, CELLS + 1, 2 * CELLS + 1]], "general"),
]:
    io.mmwrite(folder / f"{name}.mtx", sparse.coo_array(matrix), symmetry=symmetry)
for name, profile in [("wave-u", [1 + x**2, 0 * x]), ("wave-v", [0 * x, 1 + x**2])]:
    io.mmwrite(folder / f"{name}.mtx", np.concatenate(profile)[:, None], precision=10)
