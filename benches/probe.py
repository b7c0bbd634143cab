#!/usr/bin/env python3
"""Times `kutta probe` on a compiled stepper of 13 stages. Usage: benches/probe.py [KUTTA]"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

METHOD = "prince-dormand-8-7"
CALL = """
    double k[13][n], z[n];
    for (int s = 0; s < 13; s++) {
        for (int i = 0; i < n; i++) {
            z[i] = y[i];
            for (int j = 0; j < s; j++) z[i] += h * A[s][j] * k[j][i];
        }
        f(t + c[s] * h, z, k[s]);
    }
    for (int i = 0; i < n; i++) {
        estimate[i] = 0;
        for (int s = 0; s < 13; s++) {
            y[i] += h * b[s] * k[s][i];
            estimate[i] += h * (b[s] - b_hat[s]) * k[s][i];
        }
    }
    return 1;
"""


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


def main() -> None:
    kutta = sys.argv[1] if len(sys.argv) > 1 else "target/release/kutta"
    table = output(kutta, "export", METHOD, "--format", "c")
    driver = output(kutta, "probe", "--driver", "c")
    driver = re.sub(r"/\* BEGIN YOUR CALL.*END YOUR CALL \*/", CALL, driver, flags=re.DOTALL)
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "probe.c"), Path(folder, "probe")
        source.write_text(table + driver, encoding="utf-8")
        output("cc", "-O2", source, "-o", program)
        times = []
        for _ in range(7):
            start = time.perf_counter()
            found = json.loads(output(kutta, "probe", "--format", "json", "--", program))
            times.append(time.perf_counter() - start)
            assert (found["known_as"], found["embedded_order"]) == (METHOD, 7)
    print(f"{statistics.median(times) * 1000:.0f} ms")


if __name__ == "__main__":
    main()
