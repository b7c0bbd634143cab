#!/usr/bin/env python3
"""Counts the methods of real projects that `kutta scan` reads, refuses, misses and misreads.

CHECKOUTS holds each repository at OWNER/NAME. The list has a line for each method, and a method
is read if its file gives one with those stages and orders. The run fails if a method is not read
that the list marks as pinned.
"""

import argparse
import csv
import json
import re
import subprocess
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from process import KUTTA, build

OUTCOMES = ("read", "refused", "missed", "misread")


class Shape(NamedTuple):
    stages: str
    order: str
    embedded: str


class Method(NamedTuple):
    name: str
    shape: Shape
    is_pinned: bool


def listed(path: Path) -> dict[tuple[str, str], list[Method]]:
    """The methods of each file, by repository and path."""
    files = defaultdict(list)
    with path.open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t"):
            shape = Shape(row["stages"], row["order"], row["embedded"])
            files[row["repository"], row["path"]].append(Method(row["method"], shape, row.get("pinned") == "yes"))
    return files


def scanned(kutta: Path, file: Path) -> tuple[Counter[Shape], bool]:
    """What the scan reads in the file, and whether it says that it could not read something."""
    scan = subprocess.run([kutta, "scan", "--format", "json", file], capture_output=True, text=True)
    reports = map(json.loads, scan.stdout.splitlines())
    keys = ("stages", "order", "embedded_order")
    shapes = (Shape(*("" if report[key] is None else str(report[key]) for key in keys)) for report in reports)
    return Counter(shapes), re.search(re.escape(f"{file}:") + r"\d", scan.stderr) is not None


def outcomes(methods: list[Method], found: Counter[Shape], has_refusal: bool) -> list[tuple[Method, str]]:
    """A reading that fits no method counts as the misreading of one that is left."""
    results, left = [], []
    for method in sorted(methods, key=lambda method: not method.is_pinned):
        if found[method.shape] > 0:
            found[method.shape] -= 1
            results.append((method, "read"))
        else:
            left.append(method)
    unread = "refused" if has_refusal else "missed"
    return results + [(method, "misread" if k < found.total() else unread) for k, method in enumerate(left)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkouts", type=Path)
    parser.add_argument("list", type=Path, nargs="?", default=Path(__file__).with_suffix(".tsv"))
    parser.add_argument("--kutta", type=Path, help="a binary to measure in place of this checkout's")
    parser.add_argument("--verbose", action="store_true", help="name each method that is not read")
    options = parser.parse_args()
    if options.kutta is None:
        build()
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    lost = 0
    for (repository, path), methods in listed(options.list).items():
        file = options.checkouts / repository / path
        if not file.is_file():
            parser.error(f"{file} is missing; check {repository} out at the commit that the list gives")
        for method, outcome in outcomes(methods, *scanned(options.kutta or KUTTA, file)):
            counts[repository][outcome] += 1
            is_lost = method.is_pinned and outcome != "read"
            lost += is_lost
            if is_lost or (options.verbose and outcome != "read"):
                print(f"{'pinned, but ' * is_lost}{outcome}: {method.name} in {repository}/{path}")
    counts["all"] = sum(counts.values(), Counter())
    print(f"{'':40}" + "".join(f"{outcome:>9}" for outcome in OUTCOMES))
    for repository, count in counts.items():
        print(f"{repository:40}" + "".join(f"{count[outcome]:9}" for outcome in OUTCOMES))
    return int(lost > 0)


if __name__ == "__main__":
    raise SystemExit(main())
