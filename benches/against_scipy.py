#!/usr/bin/env python3
"""Large convergence studies: CPU time against SciPy's `splu`, and peak memory. Needs NumPy and SciPy.

SciPy does only the linear algebra of the plain algorithm. Each run of `sdirk4` and its twin factor
one matrix and solve with it five times a step, and each step takes eight norms by a mass solve.
"""

import sys
import tempfile
import time
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from process import build, cost
from scipy import io, sparse
from scipy.sparse.linalg import splu

STEPS = (16, 32, 64)
# The velocity along each axis in the problem with convection.
WIND = 20.0
# SuperLU's settings for a symmetric matrix, and for one whose pattern is symmetric. Both beat its defaults.
SYMMETRIC = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
UNSYMMETRIC = {"permc_spec": "MMD_AT_PLUS_A"}


def write(folder: Path, side: int, dimensions: int, lumped: bool, wind: float = 0.0) -> tuple[Any, Any]:
    """Heat in a wind, on a square or a cube with given boundary values. Returns K and M on the inner nodes."""
    h, ones = 1 / (side - 1), np.ones(side)
    line_k = sparse.diags_array([-ones[1:], 2 * ones, -ones[1:]], offsets=[-1, 0, 1]) / h
    line_k = line_k + sparse.diags_array([-ones[1:], ones[1:]], offsets=[-1, 1]) * wind / 2
    line_m = sparse.diags_array([ones[1:], 4 * ones, ones[1:]], offsets=[-1, 0, 1]) * h / 6
    line_m = sparse.eye_array(side) * h if lumped else line_m

    def product(factors: list[Any]) -> Any:
        return reduce(lambda x, y: sparse.kron(x, y, format="csr"), factors)

    mass = product([line_m] * dimensions)
    stiffness = sum(product([line_k if d == k else line_m for d in range(dimensions)]) for k in range(dimensions))
    nodes = np.indices((side,) * dimensions).reshape(dimensions, -1)
    is_outer = ((nodes == 0) | (nodes == side - 1)).any(axis=0)
    io.mmwrite(folder / "K.mtx", stiffness, symmetry="general" if wind else "symmetric")
    io.mmwrite(folder / "M.mtx", mass, symmetry="symmetric")
    io.mmwrite(folder / "B.mtx", sparse.eye_array(mass.shape[0]).tocsr()[is_outer])
    io.mmwrite(folder / "u.mtx", (1 + ((nodes * h) ** 2).sum(axis=0))[:, None])
    keys = "mu = '1/4'\nstiffness = 'K.mtx'\nmass = 'M.mtx'\nconstraint = 'B.mtx'\n"
    (folder / "heat.toml").write_text(keys + "solution = { time = 't^8', vector = 'u.mtx' }\n")
    return stiffness[~is_outer][:, ~is_outer], mass[~is_outer][:, ~is_outer]


def theirs(stiffness: Any, mass: Any, settings: dict[str, Any]) -> float:
    start, load = time.thread_time(), np.ones(mass.shape[0])
    gram = splu(mass.tocsc(), **SYMMETRIC)
    for steps in STEPS:
        both = [splu((mass + stiffness / (4 * steps)).tocsc(), **settings) for _ in range(2)]
        for factors in (5 * both + 8 * [gram]) * steps:
            factors.solve(load)
    return time.thread_time() - start


def main(folder: Path) -> None:
    study = ("converge", folder / "heat.toml", "--method")
    print("| wind | unknowns | `splu` | kutta | ratio |\n" + "|---" * 5 + "|")
    for side in (150, 475) if "--large" in sys.argv else (150,):
        for wind, settings in ((0.0, SYMMETRIC), (WIND, UNSYMMETRIC)):
            matrices = write(folder, side, 2, lumped=False, wind=wind)
            ours = cost(*study, "sdirk4", "--steps", ",".join(map(str, STEPS)))
            reference = theirs(*matrices, settings)
            print(f"| {wind:g} | {side**2:,} | {reference:.1f} s | {ours} | {reference / ours.seconds:.1f} |")
    if "--cube" in sys.argv:
        write(folder, 42, 3, lumped=True)
        print(f"42³ with radau-iia:3: {cost(*study, 'radau-iia:3')}")


if __name__ == "__main__":
    build()
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
