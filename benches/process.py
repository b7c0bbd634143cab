"""Times whole runs of the release binary."""

import os
import statistics
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
KUTTA = ROOT / "target" / "release" / "kutta"


def build() -> None:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)


def output(*arguments: str) -> str:
    return subprocess.run([KUTTA, *arguments], cwd=ROOT, check=True, capture_output=True, text=True).stdout


def measure(*arguments: str, runs: int = 7) -> tuple[float, float]:
    """The median seconds from start to exit, and the peak memory in MB.

    The peak includes this interpreter's own, which the child has before it starts kutta.
    """
    seconds, peak = [], 0
    for _ in range(runs):
        start = time.perf_counter()
        child = subprocess.Popen([KUTTA, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds.append(time.perf_counter() - start)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            raise SystemExit(f"kutta {' '.join(arguments)} exited with {child.returncode}")
        peak = max(peak, usage.ru_maxrss)
    return statistics.median(seconds), peak / 1024
