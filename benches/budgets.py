#!/usr/bin/env python3
"""The median CPU time and the memory of `kutta verify`, and how they grow with the stages and the digits."""

import tempfile
from pathlib import Path

from process import build, cost, output


def row(label: str, *arguments: str) -> None:
    seconds, megabytes = sorted(cost("verify", *arguments) for _ in range(7))[3]
    print(f"| {label} | {seconds * 1000:.1f} ms | {megabytes:.0f} MB |")


def main() -> None:
    build()
    print("| verify | time | memory |\n|---|---|---|")
    row("the whole catalogue", "tableaux")
    row("Feagin 14(12)", "feagin-14-12")
    row("Feagin 14(12), `--all`", "feagin-14-12", "--all")
    for stages in (5, 10, 20, 50, 100):
        row(f"`radau-iia:{stages}`", f"radau-iia:{stages}")
    with tempfile.TemporaryDirectory() as folder:
        for digits in (20, 200, 2000):
            path = Path(folder) / "rounded.toml"
            output("export", "radau-iia:10", "--digits", str(digits), "-o", str(path))
            row(f"`radau-iia:10` rounded to {digits} digits", str(path))


if __name__ == "__main__":
    main()
