#!/usr/bin/env python3
"""Runs NodePy beside kutta: the CPU time to find the order, and the values of the measures.

Needs `pip install ".[test]"`. NodePy gets its coefficients from kutta's catalogue.
"""

import contextlib
import json
import math
import statistics
import time
import timeit
from typing import Any

import nodepy
import numpy
import sympy
from nodepy import rk
from sympy.core.cache import clear_cache

import kutta
from process import build, cost, output

EXACT = {"mode": "exact"}
FLOATING = {"tol": 1e-12, "extremely_high_order": True}
# Our name, NodePy's name if its own copy is to be timed, and the arguments of order().
RACES = [
    ("radau-iia-3", "RadauIIA3", EXACT),
    ("gauss-3", "GL3", EXACT),
    ("prince-dormand-8-7", "PD8", EXACT),
    ("prince-dormand-8-7", None, EXACT),
    ("feagin-14-12", None, FLOATING),
]
COMPARED = """euler heun-3 rk4 ssp-3-3 ssp-4-3 ssp-5-4 ssp-10-4 merson-4-3 bogacki-shampine-5-4 cash-karp-5-4
dormand-prince-5-4 tsitouras-5-4 butcher-6 prince-dormand-8-7 trapezoidal tr-bdf2 sdirk4 radau-iia-3""".split()


def in_nodepy(name: str, exact: bool) -> Any:
    file = json.loads(output("export", name, "--format", "json", *([] if exact else ["--digits", "17"])))
    number = (lambda text: sympy.sympify(text, rational=True)) if exact else float
    stages = len(file["b"])
    rows = [[number(x) for x in row + ["0"] * (stages - len(row))] for row in file["A"]]
    a, b = numpy.array(rows), numpy.array([number(x) for x in file["b"]])
    is_explicit = not numpy.triu(a).any()
    return (rk.ExplicitRungeKuttaMethod if is_explicit else rk.RungeKuttaMethod)(a, b)


def race() -> None:
    print("| method | NodePy `order()` | `kutta.verify` | ratio | `kutta verify` | ratio |\n" + "|---" * 6 + "|")
    for name, own_name, options in RACES:
        # In turns, so that all three see the same load on the machine.
        rounds = []
        for _ in range(7):
            method = rk.loadRKM(own_name) if own_name else in_nodepy(name, options is EXACT)
            clear_cache()
            start = time.thread_time()
            with contextlib.redirect_stdout(None):
                order = method.order(**options)
            theirs = time.thread_time() - start
            # The same object, but for a method whose digits NodePy cannot hold.
            given = method if options is EXACT else name
            calls = timeit.repeat(lambda given=given: kutta.verify(given).order, timer=time.process_time, number=1)
            whole = statistics.median(cost("verify", name).seconds for _ in range(7))
            rounds.append((theirs, statistics.median(calls), whole))
        theirs, inside, ours = map(statistics.median, zip(*rounds, strict=True))
        if order != kutta.verify(given).order:
            raise SystemExit(f"the tools disagree on the order of {name}")
        cells = "".join(f" {t * 1000:.1f} ms | {theirs / t:.0f} |" for t in (inside, ours))
        print(f"| {name} {own_name or ''} | {theirs:.2f} s |{cells}")


def value(measure: Any) -> float:
    return math.inf if measure == "inf" else measure["value"]


def compare() -> None:
    agreed = compared = 0
    for name in COMPARED:
        found = json.loads(output("verify", name, "--all", "--format", "json"))
        ours, method = found["measures"], in_nodepy(name, exact=False)
        pairs = [
            ("order", found["order"], method.order(tol=1e-9)),
            ("stage order", found["stage_order"], method.stage_order(tol=1e-9)),
            ("SSP coefficient", value(ours["ssp_coefficient"]), method.absolute_monotonicity_radius()),
            ("error norm", value(ours["principal_error"]["two_norm"]), method.principal_error_norm(tol=1e-9)),
            ("unused stages", len(ours["unused_stages"]), len(method._dj_reducible_stages())),
        ]
        # NodePy has the intervals for explicit methods only, and needs exact input for them.
        if found["structure"] == "explicit" and found["evidence"] == "exact":
            method = in_nodepy(name, exact=True)
            pairs += [
                ("real interval", value(ours["real_stability_interval"]), method.real_stability_interval()),
                ("imaginary interval", value(ours["imaginary_stability_interval"]), method.imaginary_stability_interval()),
            ]
        for label, mine, theirs in pairs:
            compared += 1
            if math.isclose(mine, float(theirs), rel_tol=1e-6, abs_tol=1e-8):
                agreed += 1
            else:
                print(f"{name}, {label}: kutta {mine}, NodePy {theirs}")
    print(f"{agreed} of {compared} values on {len(COMPARED)} methods agree to 6 digits")


if __name__ == "__main__":
    build()
    print(f"NodePy {nodepy.__version__}, SymPy {sympy.__version__}")
    race()
    compare()
