#!/usr/bin/env python3
"""Large convergence studies: CPU time against SciPy's `splu`, and peak memory. Needs NumPy and SciPy.

SciPy does only the linear algebra of the plain algorithm. Each run of `sdirk4` and its twin factor
one matrix and solve with it five times a step, and each step takes eight norms by a mass solve.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from process import KUTTA, build
from scipy import io, sparse
from scipy.sparse.linalg import splu

STEPS = (16, 32, 64, 128)


def write(folder: Path, side: int, dimensions: int, lumped: bool) -> tuple[Any, Any]:
    """Heat on a square or a cube with given boundary values. Returns K and M on the inner nodes."""
    h, ones = 1 / (side - 1), np.ones(side)
    line_k = sparse.diags_array([-ones[1:], 2 * ones, -ones[1:]], offsets=[-1, 0, 1]) / h
    line_m = sparse.diags_array([ones[1:], 4 * ones, ones[1:]], offsets=[-1, 0, 1]) * h / 6
    line_m = sparse.eye_array(side) * h if lumped else line_m

    def product(factors: list[Any]) -> Any:
        return reduce(lambda x, y: sparse.kron(x, y, format="csr"), factors)

    mass = product([line_m] * dimensions)
    stiffness = sum(product([line_k if d == k else line_m for d in range(dimensions)]) for k in range(dimensions))
    nodes = np.indices((side,) * dimensions).reshape(dimensions, -1)
    is_outer = ((nodes == 0) | (nodes == side - 1)).any(axis=0)
    io.mmwrite(folder / "K.mtx", stiffness, symmetry="symmetric")
    io.mmwrite(folder / "M.mtx", mass, symmetry="symmetric")
    io.mmwrite(folder / "B.mtx", sparse.eye_array(mass.shape[0]).tocsr()[is_outer])
    io.mmwrite(folder / "u.mtx", (1 + ((nodes * h) ** 2).sum(axis=0))[:, None])
    keys = "mu = '1/4'\nstiffness = 'K.mtx'\nmass = 'M.mtx'\nconstraint = 'B.mtx'\n"
    (folder / "heat.toml").write_text(keys + "solution = { time = 't^8', vector = 'u.mtx' }\n")
    return stiffness[~is_outer][:, ~is_outer], mass[~is_outer][:, ~is_outer]


def ours(folder: Path, *arguments: str) -> tuple[float, float]:
    """CPU seconds and peak MB. The peak is at least this interpreter's own, which the child has at first."""
    child = subprocess.Popen([KUTTA, "converge", folder / "heat.toml", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit("the study failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def theirs(stiffness: Any, mass: Any) -> float:
    """With the column order that suits a symmetric matrix, which is faster than the default one."""
    start, load = time.thread_time(), np.ones(mass.shape[0])
    gram = splu(mass.tocsc(), permc_spec="MMD_AT_PLUS_A")
    for steps in STEPS:
        both = [splu((mass + stiffness / (4 * steps)).tocsc(), permc_spec="MMD_AT_PLUS_A") for _ in range(2)]
        for factors in (5 * both + 8 * [gram]) * steps:
            factors.solve(load)
    return time.thread_time() - start


def main(folder: Path) -> None:
    print("| unknowns | `splu` | kutta | ratio | memory |\n" + "|---" * 5 + "|")
    for side in (150, 317):
        matrices = write(folder, side, 2, lumped=False)
        (seconds, memory), reference = ours(folder, "-m", "sdirk4"), theirs(*matrices)
        print(f"| {side**2:,} | {reference:.1f} s | {seconds:.1f} s | {reference / seconds:.1f} | {memory:.0f} MB |")
    if "--cube" in sys.argv:
        write(folder, 42, 3, lumped=True)
        print("42³ with radau-iia:3: {:.0f} s, {:.0f} MB".format(*ours(folder, "-m", "radau-iia:3")))


if __name__ == "__main__":
    build()
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
