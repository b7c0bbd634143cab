#!/usr/bin/env python3
"""CPU time and peak memory of convergence studies, and their growth with the steps and the cells.

`converge.py OTHER` also runs the scattering study with another binary, such as that of an earlier release.
"""

import sys
from pathlib import Path

from process import build, cost

PROBLEMS = ("heat-dirichlet", "heat-neumann", "wave", "examples/l-shape/manufactured.toml")
SCATTERING = ("converge", "scattering", "--method", "radau-iia:5", "--steps")


def matrix_problems() -> None:
    study = ("converge", "--method", "radau-iia:3")
    for problem in PROBLEMS:
        for precision in ("f64", "double-double"):
            print(f"{problem} in {precision}: {cost(*study, problem, '--precision', precision)}")
    for steps, cells in (("200", "2000"), ("2000", "2000"), ("200", "20000")):
        print(f"{steps} steps on {cells} cells: {cost(*study, 'heat-dirichlet', '--steps', steps, '--grid', cells)}")


def scattering(others: list[Path]) -> None:
    study = (*SCATTERING, "16,32,64,128,256")
    ours = cost(*study)
    print(f"scattering, 16 to 256 steps: {ours}")
    for other in others:
        theirs = cost(*study, binary=other)
        print(f"{other}: {theirs}, or {theirs.seconds / ours.seconds:.1f} times as long")
    for steps in ("32", "320"):
        print(f"scattering, {steps} steps: {cost(*SCATTERING, steps)}")


if __name__ == "__main__":
    build()
    matrix_problems()
    scattering([Path(other).resolve() for other in sys.argv[1:]])
