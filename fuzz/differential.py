#!/usr/bin/env python3
"""Writes programs that mix hard constructs, runs them, and compares their tables with kutta's.

Each file in `constructs/` has the frame of a program and then the constructs, parted by `====`.
In a construct, what stands above `----` goes before the frame's function, and what stands above
`++++` is a routine within it. A program is *wrong* if kutta reads any table but the one that the
program prints. It needs NumPy, gcc, g++ and gfortran.
"""

import argparse
import random
import re
import runpy
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from string import Template
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
STAGES = 4
BATCH = 50


class Language(NamedTuple):
    extension: str
    compiler: str
    # How a program calls one method, and what stands around those calls.
    call: str = "method{}();\n"
    main: str = "int main(void) {{\n{}}}\n"
    suffix: str = ""


LANGUAGES = {
    "python": Language("py", ""),
    "c": Language("c", "gcc"),
    "cpp": Language("cpp", "g++"),
    "fortran": Language("f90", "gfortran", "call method{}\n", "program main\n{}end program\n", "d0"),
}


def program(name: str, seed: int) -> str:
    """Two to six constructs, with numbers that doubles hold exactly."""
    frame, *constructs = (HERE / "constructs" / f"{name}.txt").read_text().split("====\n")
    chance = random.Random(f"{name} {seed}")
    parts = {"top": "", "routines": "", "uses": "", "body": ""}
    for count in range(chance.randint(2, 6)):
        j, i = sorted(chance.sample(range(STAGES), 2))
        k, m = chance.sample(range(STAGES), 2)
        x, y = (f"{eighths / 8}{LANGUAGES[name].suffix}" for eighths in chance.sample(range(1, 8), 2))
        numbers = {"i": i, "j": j, "k": k, "m": m, "x": x, "y": y, "n": chance.randint(2, 5)}
        text = Template(chance.choice(constructs)).substitute(numbers, u=f"_{seed}_{count}")
        top, _, text = text.rpartition("----\n")
        routine, _, text = text.rpartition("++++\n")
        parts["top"] += top
        parts["routines"] += routine
        for line in text.splitlines(keepends=True):
            parts["uses" if line.startswith("use ") else "body"] += line
    return Template(frame).substitute(parts, u=f"_{seed}", wrap=chance.choice(["np.array", "list"]))


def truths(name: str, files: dict[int, Path]) -> list[list[float]]:
    """A by rows and then b, as each program computes them. One executable runs all."""
    language = LANGUAGES[name]
    if not language.compiler:
        variables = (runpy.run_path(str(file)) for file in files.values())
        return [[float(x) for row in [*found["A"], found["b"]] for x in row] for found in variables]
    folder = next(iter(files.values())).parent
    source = folder / f"all.{language.extension}"
    calls = "".join(language.call.format(f"_{seed}") for seed in files)
    source.write_text("".join(file.read_text() for file in files.values()) + language.main.format(calls))
    subprocess.run([language.compiler, "-w", source.name, "-o", "all", "-lm"], cwd=folder, check=True)
    printed = subprocess.run([folder / "all"], capture_output=True, text=True, check=True).stdout
    return [[float(x) for x in line.split()] for line in printed.splitlines()]


def exported(kutta: Path, method: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([kutta, "export", method, "--format", "rust"], capture_output=True, text=True)


def replaces_both(text: str) -> bool:
    """Such a program has set up one method after another, and prints the last."""
    return all(len(re.findall(rf"^{name} = ", text, re.MULTILINE)) > 1 for name in "Ab")


def outcome(kutta: Path, file: Path, truth: list[float]) -> str:
    export = exported(kutta, str(file))
    several = re.search(r"there are (\d+) methods", export.stderr)
    if several and not replaces_both(file.read_text()):
        return "wrong"
    if several:
        export = exported(kutta, f"{file}#{several[1]}")
    if export.returncode == 2:
        return "refused"
    arrays = re.findall(r"const [AB]: .*? = (.*?);", export.stdout, re.DOTALL)
    entries = re.findall(r"(-?[\d.e-]+)(?: / ([\d.]+))?", "".join(arrays))
    return "right" if [float(p) / float(q or 1) for p, q in entries] == truth else "wrong"


def batch(kutta: Path, name: str, seeds: range) -> list[tuple[int, str]]:
    with tempfile.TemporaryDirectory() as folder:
        files = {seed: Path(folder, f"method{seed}.{LANGUAGES[name].extension}") for seed in seeds}
        for seed, file in files.items():
            file.write_text(program(name, seed))
        pairs = zip(files.items(), truths(name, files), strict=True)
        return [(seed, outcome(kutta, file, truth)) for (seed, file), truth in pairs]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kutta", type=Path, help="the binary to test")
    parser.add_argument("--programs", type=int, default=400, help="in all languages together")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--show", choices=LANGUAGES, help="print the first program of this language, and stop")
    options = parser.parse_args()
    if options.show:
        print(program(options.show, options.first_seed), end="")
        return 0
    seeds = range(options.first_seed, options.first_seed + options.programs // len(LANGUAGES))
    total: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for name in LANGUAGES:
            jobs = [pool.submit(batch, options.kutta, name, seeds[k : k + BATCH]) for k in range(0, len(seeds), BATCH)]
            results = [result for job in jobs for result in job.result()]
            counts = Counter(found for _, found in results)
            wrong = [seed for seed, found in results if found == "wrong"]
            total += counts
            print(f"{name}: {counts['right']} right, {counts['refused']} refused, {len(wrong)} wrong", *wrong[:20])
    print(f"{total.total()} programs: {total['wrong']} wrong, {total['refused'] / total.total():.1%} refused")
    # A reader that refuses everything is never wrong.
    return int(total["wrong"] > 0 or total["refused"] > total["right"])


if __name__ == "__main__":
    raise SystemExit(main())
