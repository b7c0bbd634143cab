#!/usr/bin/env python3
"""Counts the verdicts of `converge` for the catalogue's A-stable tableaux on both heat problems."""

import json
import subprocess
from collections import Counter
from typing import Any

from process import KUTTA, build


def records(*arguments: str) -> list[Any]:
    run = subprocess.run([KUTTA, *arguments, "--format", "json"], capture_output=True, encoding="utf-8")
    return [json.loads(line) for line in run.stdout.splitlines()]


def main() -> None:
    build()
    verdicts: Counter[str] = Counter()
    for method in records("list", "--where", "a_stable=true,self_adjoint.step!=null"):
        for problem in ("heat-dirichlet", "heat-neumann"):
            [study] = records("converge", problem, "-m", method["name"], "--precision", "double-double")
            verdicts.update(x["verdict"] for x in study["quantities"].values() if x["predicted"])
    print(f"{verdicts.total()} verdicts have a rate: {dict(verdicts)}")


if __name__ == "__main__":
    main()
