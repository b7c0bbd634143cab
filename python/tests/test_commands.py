"""Each function against the command that it stands for, and the package as a whole."""

import doctest
import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from fractions import Fraction
from importlib.metadata import requires
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sympy

import kutta

ROOT = Path(__file__).parents[2]
COMMAND = Path(sysconfig.get_path("scripts")) / "kutta"


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], cwd=ROOT, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    ("result", "arguments"),
    [
        (lambda: kutta.verify("tsit5", measures=True), "verify tsit5 --all"),
        (lambda: kutta.verify("ark324l2sa"), "verify ark324l2sa"),
        (lambda: kutta.orders("radau-iia:3", functions=True), "orders radau-iia:3 --functions"),
        (lambda: kutta.rates("sdirk4", Fraction(3, 4)), "rates sdirk4 --mu 3/4"),
        (lambda: kutta.explore(ROOT / "examples/sdirk-family.toml"), "explore examples/sdirk-family.toml"),
        (lambda: kutta.refine("ssp-5-3", 30), "refine ssp-5-3 --digits 30"),
        (lambda: kutta.converge("heat-sphere", "radau-iia:2", mode=1), "converge heat-sphere -m radau-iia:2 --mode 1"),
    ],
)
def test_results_are_the_json_of_the_installed_command(result, arguments):
    def visit(value):
        for inner in value.values() if isinstance(value, kutta.Record) else value if isinstance(value, list) else ():
            visit(inner)

    found, expected = result(), json.loads(command(*arguments.split(), "--format", "json").stdout)
    assert found.to_dict() == expected
    assert all(hasattr(found, key) for key in expected)
    visit(found)


def test_the_command_has_its_exit_codes():
    codes = [command("verify", *x).returncode for x in (["rk4"], ["rk4", "--expect", "order=5"], ["no.toml"], [])]
    assert codes == [0, 1, 2, 2]


def test_the_annotations_name_every_key():
    keys = {*kutta.verify("rk4", measures=True), *kutta.verify("ark324l2sa")}
    assert keys == set(kutta.Findings.__annotations__)


def test_numbers_of_the_paper():
    rates = kutta.rates("radau-iia:3")
    assert (rates.step, rates.graph_norm, rates.scattering.h1) == (Fraction(17, 4), Fraction(13, 4), Fraction(9, 2))
    study = kutta.converge("heat-dirichlet", "radau-iia:3")
    assert study.quantities.graph_norm.observed == pytest.approx(3.25, abs=0.15)
    assert kutta.verify("ssp-10-4", measures=True).measures.ssp_coefficient.low == 6
    assert kutta.verify("ark324l2sa").implicit.l_stable


def test_refine_gives_an_exact_table_or_an_error():
    g = 1 - 0.5**0.5
    refined = kutta.refine(A=[[g, 0], [1 - g, g]], b=[1 - g, g], exact=True)
    assert refined.tableau.b[1] == kutta.Algebraic("1 - 1/sqrt(2)")
    assert kutta.verify(refined).evidence == "exact"
    with pytest.raises(kutta.NoMethodError):
        kutta.refine("ssp-5-4")


def test_an_export_reads_back(tmp_path):
    path = tmp_path / "méthode.jl"
    path.write_text(kutta.export("dopri5", "julia"), encoding="utf-8")
    assert kutta.load(path).A == kutta.load_all(path)[0].A == kutta.load("dopri5").A
    assert kutta.parse(kutta.export("wray-3", form="van_der_houwen")).form == "van_der_houwen"
    assert "rk4" in kutta.catalogue()


def test_a_failed_claim_shows_the_witness_and_the_suspect():
    arrays = kutta.load("rk4").arrays
    kutta.assert_claims(arrays, order=4, a_stable=False, r_infinity=None)
    arrays["b"][3] = Fraction(1, 9)
    with pytest.raises(AssertionError, match=r"(?s)order = 4 is refuted.*tree τ.*b\[4\] is 1/9, and should be 1/6"):
        kutta.assert_claims(arrays, order=4)
    with pytest.raises(AssertionError, match="should be 1/6"):
        kutta.assert_claims(arrays, strict=True)
    with pytest.raises(kutta.KuttaError, match="makes no claims"):
        kutta.assert_claims(arrays)
    with pytest.warns(UserWarning) as told:
        kutta.rates(arrays)
    assert "should probably be 1/6" in str(told[-1].message)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: kutta.verify("no-such-file.toml"), kutta.FileError),
        (lambda: kutta.verify("gauss:1000"), kutta.LimitError),
        (lambda: kutta.verify(42), kutta.KuttaError),
        (lambda: kutta.verify("rk4", tolerance=-1), kutta.KuttaError),
        (lambda: kutta.verify("rk4", expect={"odrer": 4}), kutta.KuttaError),
        (lambda: kutta.rates("rodas5p"), kutta.UnsupportedError),
        (lambda: kutta.export("rk4", "cobol"), kutta.KuttaError),
        (lambda: kutta.refine("rk4", -1), kutta.KuttaError),
        (lambda: kutta.converge("wave", "sdirk4", grid=10**9), kutta.LimitError),
        (lambda: kutta.converge("wave", "sdirk4", steps=range(1, 10**9)), kutta.LimitError),
    ],
)
def test_limits_and_bad_input_are_exceptions(call, error):
    with pytest.raises(error):
        call()


def test_a_notebook_gets_the_report_and_pictures():
    found = kutta.verify(A=[["1/2"]], b=[1], name="<script>")
    html = found._repr_html_()
    assert "<math" in html and "<svg" in html and "<script" not in html
    # No rule may reach the notebook around it.
    selectors = re.findall(r"(?:^|[{}])\s*([^{}@;]+?)\s*\{", html.split("<style>")[1].split("</style>")[0].strip())
    assert selectors and all(x.strip().startswith(".kutta") for group in selectors for x in group.split(","))
    for picture in (found.stability_region(), found.order_star(), kutta.converge("heat-neumann", "sdirk4").plot()):
        assert ElementTree.fromstring(picture._repr_svg_()).tag.endswith("svg")


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="it counts the threads of the process")
@pytest.mark.parametrize(
    "call",
    [
        lambda: [kutta.verify("feagin-14-12", measures=True) for _ in range(1000)],
        lambda: kutta.converge("wave", "radau-iia:3", steps=[2**19]),
    ],
)
def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_work(call):
    # A shell starts a background job with SIGINT ignored, and Python keeps that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    before = set(os.listdir("/proc/self/task"))
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    for _ in range(600):
        if set(os.listdir("/proc/self/task")) <= before:
            return
        time.sleep(0.05)
    pytest.fail("the work goes on")


def test_it_needs_no_other_package():
    assert all("extra ==" in requirement for requirement in requires("kutta"))
    script = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "sympy", "mpmath", "nodepy"]))
import kutta
assert kutta.verify(kutta.probe(lambda f, t, y, h: y + h * f(t, y))).known_as == "euler"
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_examples_in_the_docs_run():
    assert doctest.testmod(kutta) == (0, 3)
    for page in ("README.md", "docs/python.md"):
        results = doctest.testfile(
            str(ROOT / page), module_relative=False, encoding="utf-8", optionflags=doctest.ELLIPSIS
        )
        assert results.attempted and not results.failed


def test_a_family_from_sympy_has_exact_ends_that_can_be_set():
    g = sympy.Symbol("gamma")
    arrays = {"A": [[g, 0], [1 - 2 * g, g]], "b": ["1/2", "1/2"]}
    found = kutta.explore(parameter=g, **arrays, expect={"a_stable": True})
    assert [(x.exact_low, x.includes_low, x.high) for x in found.a_stable] == [(Fraction(1, 4), True, None)]
    end = found.order_at_least[3][1].exact_low
    assert sympy.simplify(sympy.sympify(end) - (3 + sympy.sqrt(3)) / 6) == 0
    assert kutta.verify(**arrays, set={g: end}).known_as == "crouzeix-2"
    assert found.claims[0].fails_at < Fraction(1, 4) and "<svg" in found._repr_html_()
    with pytest.raises(AssertionError, match="refuted at gamma = "):
        found.assert_claims()
    with pytest.raises(kutta.KuttaError, match="has no value"):
        kutta.verify(parameter=g, **arrays)


def test_declarations_are_methods_like_any_other():
    declarations = ROOT / "examples" / "orbit" / "kutta.toml"
    assert [tableau.name for tableau in kutta.load_all(declarations)] == ["steppers", "heun3"]
    found = kutta.verify(f"{declarations}#heun3")
    assert (found.known_as, found.order, found.roles) == ("heun-3", 3, "declared")
