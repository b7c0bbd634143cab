#!/usr/bin/env python3
"""Time and memory of `kutta scan`, and how they grow with the size of a tree.

With folders of Python code as arguments, it compares the CPU time with that of `ruff check` instead.
"""

import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from process import KUTTA, build, measure, output

METHODS = ("rk4", "dormand-prince-5-4", "radau-iia-3")
FILES_PER_METHOD = 20
LINES_PER_FILE = 1_000

# Numerical code with no method in it, ten lines each. It has arrays, loops, branches and calls,
# which are what the reader spends its time on.
FILLERS = {
    "c": """double smooth_N(const double *u, double *v, int n, double h) {
  static const double w[3] = {0.25, 0.5, 0.25 + N * 1e-9};
  double total = 0;
  for (int i = 1; i < n - 1; i++) {
    v[i] = w[0] * u[i - 1] + w[1] * u[i] + w[2] * u[i + 1];
    if (v[i] < 0) v[i] = limiter(v[i], h);
    total += h * v[i];
  }
  return total / N;
}
""",
    "py": """def smooth_N(u, h, passes=3):
    w = np.array([0.25, 0.5, 0.25 + N * 1e-9])
    v = np.zeros(len(u))
    for k in range(passes):
        v[1:-1] = w[0] * u[:-2] + w[1] * u[1:-1] + w[2] * u[2:]
        if v.min() < 0:
            v = limiter(v, h)
        u = u + h * (v - u)
    return {"values": u, "total": h * sum(v) / N}

""",
    "jl": """function smooth_N!(v, u, h)
    w = [1 // 4, 1 // 2, 1 // 4 + N * 1e-9]
    total = 0
    for i in 2:length(u)-1
        v[i] = w[1] * u[i-1] + w[2] * u[i] + w[3] * u[i+1]
        v[i] < 0 && limiter!(v, i, h)
        total += h * v[i]
    end
    return total / N
end
""",
}


def plant(folder: Path, lines: int, methods: list[str]) -> int:
    """Writes a tree of this many lines, and says how many methods it holds."""
    texts = [
        (extension, "".join(filler.replace("N", str(n + 1)) for n in range(LINES_PER_FILE // 10)))
        for extension, filler in FILLERS.items()
    ]
    count = lines // LINES_PER_FILE
    for k in range(count):
        extension, text = texts[k % len(texts)]
        package = folder / f"package{k // FILES_PER_METHOD}"
        package.mkdir(exist_ok=True)
        (package / f"module{k}.{extension}").write_text(text)
        (package / "runge_kutta.py").write_text(methods[k // FILES_PER_METHOD % len(methods)])
    return -(-count // FILES_PER_METHOD)


def cpu_time(*command: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def against_ruff(folders: list[str]) -> None:
    """The two take turns. Ruff is kept from its cache and from the settings of the projects."""
    ruff = ("ruff", "check", "--no-cache", "--isolated", "--no-respect-gitignore", "--quiet", "--statistics")
    rounds = [(cpu_time(*ruff, *folders), cpu_time(KUTTA, "scan", *folders)) for _ in range(5)]
    theirs, ours = map(statistics.median, zip(*rounds))
    print(f"ruff check: {theirs:.2f} s, kutta scan: {ours:.2f} s, ratio {theirs / ours:.2f}")


def main() -> None:
    build()
    if sys.argv[1:]:
        return against_ruff(sys.argv[1:])
    methods = [output("export", name, "--format", "python") for name in METHODS]
    print("| lines | methods | time | memory |\n|---|---|---|---|")
    for lines in (250_000, 500_000, 1_000_000, 2_000_000):
        with tempfile.TemporaryDirectory() as folder:
            planted = plant(Path(folder), lines, methods)
            found = len(output("scan", folder, "--format", "json").splitlines())
            if found != planted:
                raise SystemExit(f"the tree has {planted} methods, but scan found {found}")
            seconds, megabytes = measure("scan", folder, runs=3)
            print(f"| {lines:,} | {found} | {seconds:.1f} s | {megabytes:.0f} MB |")


if __name__ == "__main__":
    main()
