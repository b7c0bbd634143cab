#!/usr/bin/env python3
"""The largest scattering study of the docs: CPU time and peak memory. `scattering.py OTHER` also runs another binary."""

import sys
from pathlib import Path

from process import KUTTA, build, cost

STUDY = ("converge", "scattering", "--method", "radau-iia:5", "--steps")


def main() -> None:
    build()
    ours = cost(*STUDY, "16,32,64,128,256")
    print(f"16 to 256 steps: {ours}")
    for other in sys.argv[1:]:
        theirs = cost(*STUDY, "16,32,64,128,256", binary=Path(other))
        print(f"{other}: {theirs}, which is {theirs.seconds / ours.seconds:.1f} times as long as {KUTTA}")
    for steps in (64, 640):
        print(f"{steps} steps: {cost(*STUDY, str(steps))}")


if __name__ == "__main__":
    main()
