#!/usr/bin/env python3
"""Plants one wrong digit at a time in real solver files, and counts the methods that vanish from `kutta scan`.

CHECKOUTS and the list are those of corpus.py. A slip is planted only in a number that a method depends on, which
shows in that the output changes. A method has vanished if the scan then names fewer things than before.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from corpus import listed
from process import KUTTA, build

NUMBER = re.compile(r"(?<![\w\[.])\d[\d.]*")
LINES_OF_A_TABLE = 12
TRIES = 6


class Scan(NamedTuple):
    # Where the parts of each method stand.
    lines: list[int]
    methods: int
    refusals: int
    faults: int
    output: str


def scanned(kutta: Path, file: Path) -> Scan:
    scan = subprocess.run([kutta, "scan", "--format", "json", file.name], cwd=file.parent, capture_output=True)
    reports = [json.loads(line) for line in scan.stdout.splitlines()]
    lines = [part["line"] for report in reports for part in report["read_from"].values()]
    refusals = len(re.findall(rb"^\w+: [^\n:]+:\d+", scan.stderr, re.MULTILINE))
    return Scan(lines, len(reports), refusals, sum(report["fault"] for report in reports), scan.stdout.decode())


def slipped(text: str, near: int, dice: random.Random) -> tuple[str, int] | None:
    """The text with one of the first digits of a number changed, and the line of that."""
    lines = text.split("\n")
    k = min(near - 1 + dice.randrange(LINES_OF_A_TABLE), len(lines) - 1)
    numbers = [number for number in NUMBER.finditer(lines[k]) if float("0" + number[0].replace(".", "")) > 0]
    if not numbers:
        return None
    number = dice.choice(numbers)
    at = dice.choice([j for j in range(*number.span()) if lines[k][j].isdigit()][:4])
    digit = dice.choice([other for other in "123456789" if other != lines[k][at]])
    lines[k] = lines[k][:at] + digit + lines[k][at + 1 :]
    return "\n".join(lines), k + 1


def outcome(before: Scan, after: Scan) -> str:
    if after.methods + after.refusals < before.methods + before.refusals:
        return "vanished"
    if after.methods < before.methods:
        return "refused"
    return "shown as a fault" if after.faults > before.faults else "no new fault"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkouts", type=Path)
    parser.add_argument("list", type=Path, nargs="?", default=Path(__file__).with_name("corpus.tsv"))
    parser.add_argument("--kutta", type=Path, help="a binary to measure in place of this checkout's")
    parser.add_argument("--slips", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.kutta is None:
        build()
    kutta, dice = (options.kutta or KUTTA).resolve(), random.Random(options.seed)
    # Each project has the same chance, however many files it has.
    projects: dict[str, list[str]] = {}
    for repository, path in listed(options.list):
        projects.setdefault(repository, []).append(path)
    counts: Counter[str] = Counter()
    originals: dict[Path, Scan] = {}
    with tempfile.TemporaryDirectory() as scratch:
        while counts.total() < options.slips:
            repository = dice.choice(sorted(projects))
            file = options.checkouts / repository / dice.choice(projects[repository])
            if file not in originals:
                originals[file] = scanned(kutta, file)
            before, text, copy = originals[file], file.read_text("latin-1"), Path(scratch) / file.name
            for _ in range(TRIES if before.lines else 0):
                slip = slipped(text, dice.choice(before.lines), dice)
                if slip is None:
                    continue
                copy.write_text(slip[0], "latin-1")
                after = scanned(kutta, copy)
                if after != before:
                    counts[outcome(before, after)] += 1
                    if outcome(before, after) == "vanished":
                        print(f"vanished: {file}:{slip[1]}: {slip[0].splitlines()[slip[1] - 1].strip()[:100]}")
                    break
    for kind, count in counts.most_common():
        print(f"{count:5} {kind}")
    return int(counts["vanished"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
