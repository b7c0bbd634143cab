"""The ways to give a method, to take it apart, and to send it to another process."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy
import pytest
import scipy.sparse
import sympy

import kutta

FAMILY = Path(__file__).parents[2] / "examples/sdirk-family.toml"
A = numpy.array([[0, 0, 0], [1 / 3, 0, 0], [0, 2 / 3, 0]])
B = numpy.array([0.25, 0, 0.75])


def pickled(x):
    return pickle.loads(pickle.dumps(x))


def judged(tableau):
    found = kutta.verify(tableau).to_dict()
    keys = "evidence digits order embedded_order stage_order a_stable l_stable rounding".split()
    return [found[key] for key in keys]


def test_a_and_b_go_wherever_a_method_does():
    heun = kutta.Tableau(A=A, b=B)
    assert kutta.Tableau(A, B) == kutta.Tableau(A, b=B) == kutta.Tableau(heun.to_numpy()) == heun
    assert not kutta.verify(A, B, [0, 0.3, 0.6]).row_sums
    assert kutta.assert_claims(A, B, order=3).order == kutta.orders(A, B).order == 3
    assert kutta.rates(A, B, "1/2").mu == Fraction(1, 2) and kutta.refine(A, B, digits=20).digits == 20
    assert kutta.export(A, B, "c") == kutta.export(heun, "c")
    assert kutta.converge("heat-neumann", [[1]], [1], steps=[4, 8]).method == "unnamed"


@pytest.mark.parametrize("kind", [numpy.ma.array, sympy.Array, sympy.Matrix, scipy.sparse.csr_array])
def test_other_kinds_of_array_are_read(kind):
    assert kutta.verify(kind(A), B).order == 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kutta.verify(numpy.ma.masked_equal(A, 0), B), "hides"),
        (lambda: kutta.verify(B, A), "matrix comes first"),
        (lambda: kutta.verify("rk4", B), "only the matrix"),
        (lambda: kutta.verify(A), "b is missing"),
        (lambda: kutta.verify(A, B, B, B), "only A, b and c"),
        (lambda: kutta.verify(A, B, order=3), r"expect=\{'order': 3\}"),
        (lambda: kutta.verify("rk4", l_stable=True), r"expect=\{'l_stable': True\}"),
        (lambda: kutta.verify(FAMILY), r"set=\{'\w+': VALUE\}, or use `kutta.explore`"),
        (lambda: kutta.refine("ssp-5-4"), " tolerance= says"),
        (lambda: kutta.converge("wave", "sdirk4", mode=1), "mode="),
        (lambda: kutta.load("ars-2-2-2").to_numpy(), "pair"),
    ],
)
def test_messages_name_the_keywords(call, cause):
    with pytest.raises(kutta.KuttaError, match=cause) as error:
        call()
    assert " --" not in str(error.value)


def test_reports_name_the_keywords():
    found = kutta.verify(A, B)
    assert all("exact=True" in text and " --exact" not in text for text in (str(found), found._repr_html_()))
    assert (
        "tolerance=1e-"
        in kutta.verify([[0.29289322], [0.70710678, 0.29289322]], [0.70710678, 0.29289322]).warnings[-1].message
    )


def test_the_vectors():
    pair = kutta.Tableau(A=[[], [1]], b=["1/2", "1/2"], b_error=["-1/2", "1/2"])
    assert (pair.c, pair.b_hat, kutta.load("rk4").b_hat) == ([0, 1], [1, 0], None)
    assert pair == kutta.Tableau([[], [1]], [0.5, 0.5], [0, 1], b_hat=[1, 0]) != kutta.Tableau([[], [1]], [0.5, 0.5])
    assert len({pair, pickled(pair), kutta.load("rk4")}) == 2
    assert kutta.load("gauss:2").c[0] == kutta.Algebraic("1/2 - sqrt(3)/6")
    assert kutta.load("williamson-3").to_numpy()[2].tolist() == [0, 1 / 3, 3 / 4]


def test_the_catalogue_comes_back_from_its_arrays_and_from_a_pickle():
    small = [x for x in map(kutta.load, kutta.catalogue()) if x.stages <= 5 and "family" not in str(x)]
    assert len(small) > 100
    for tableau in small:
        before = judged(tableau)
        assert judged(pickled(tableau.arrays)) == before == judged(pickled(tableau)), tableau.name
        assert pickled(tableau) == tableau and str(pickled(tableau)) == str(tableau)


@pytest.mark.parametrize("kind", [numpy.float16, numpy.float32, float, numpy.longdouble, mpmath.mpf])
def test_floats_come_back_with_their_precision(kind):
    with mpmath.workdps(50):
        third = kind(1) / kind(3)
        tableau = kutta.Tableau([[], [third], [0, 2 * third]], [kind(0.25), 0, kind(0.75)])
    for again in (tableau.arrays, (tableau.A, tableau.b), pickled(tableau), pickled(copy.deepcopy(tableau.arrays))):
        assert judged(again) == judged(tableau) and not kutta.verify(again).shows_fault


def test_doubles_in_wider_floats_get_a_warning_and_no_repair():
    with mpmath.workdps(50):
        wide = sympy.Matrix(A).evalf(50)
    found = kutta.verify(wide, B)
    assert (found.order, found.suspects, [x.code for x in found.warnings]) == (3, [], ["double-precision"])


@pytest.mark.parametrize(
    "result",
    [
        lambda: kutta.verify("alexander-3", measures=True),
        lambda: kutta.verify("ars-2-2-2").implicit,
        lambda: kutta.verify("rk4").stability_function,
        lambda: kutta.orders("crouzeix-2"),
        lambda: kutta.rates("sdirk4"),
        lambda: kutta.refine(A, B),
        lambda: kutta.explore(FAMILY),
        lambda: kutta.converge("heat-neumann", "sdirk4", steps=[4, 8]),
        lambda: kutta.probe_order(lambda f, t, y, h: y + h * f(t, y)),
    ],
)
def test_results_can_be_copied_and_pickled(result):
    found = result()
    for again in (copy.deepcopy(found), pickled(pickled(found))):
        assert type(again) is type(found) and again == found and str(again) == str(found)
        if hasattr(found, "plot"):
            assert again.plot().svg == pickled(found.plot()).svg


def test_a_process_pool_gets_findings_and_errors():
    with ProcessPoolExecutor(2) as pool:
        exact, rounded = pool.map(kutta.verify, [kutta.load("crouzeix-2"), (A, B)])
        assert isinstance(pool.submit(kutta.verify, "no-such.toml").exception(), kutta.FileError)
    assert exact.assert_claims(order=3).stability_region().svg == kutta.verify("crouzeix-2").stability_region().svg
    assert (rounded.evidence, rounded.stability_function(-1.0)) == ("approximate", pytest.approx(1 / 3))


def test_claims_take_numpys_values_and_keep_the_measures():
    assert "measures" in kutta.verify("rk4", measures=True).assert_claims(order=numpy.int8(4), a_stable=numpy.False_)


def test_a_float_beside_a_parameter_must_be_exact():
    g = sympy.Symbol("g")
    assert kutta.explore([[g, 0], [1.0 - 2 * g, g]], [0.5, 0.5], parameter=g).a_stable[0].exact_low == Fraction(1, 4)
    with pytest.raises(kutta.KuttaError, match="rounded float"):
        kutta.explore([[0.1 + g]], [1], parameter=g)


def test_refine_keeps_what_is_pinned():
    table = kutta.parse("A = [[], [0.70710678]]\nb = [0.29289322, 0.70710678]")
    assert kutta.refine(table, keep="A[2,1]").tableau.A[1][0] == Fraction("0.70710678")
    assert kutta.refine(table, keep=["b"]).tableau.b == table.b
