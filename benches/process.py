"""Times whole runs of the release binary."""

import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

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


class Cost(NamedTuple):
    """CPU time on all threads, and the peak memory, which is at least that of this interpreter."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def cost(*arguments: str | Path, binary: Path = KUTTA) -> Cost:
    """Of one run. Other work on the machine changes it far less than the time from start to exit."""
    child = subprocess.Popen([binary, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode != 0:
        raise SystemExit(f"{child.args} exited with {child.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
