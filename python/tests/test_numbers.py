"""Every kind of number and array, in and out."""

import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy

import kutta

HEUN = ([[0, 0, 0], [Fraction(1, 3), 0, 0], [0, Fraction(2, 3), 0]], [Fraction(1, 4), 0, Fraction(3, 4)])


def heun(number):
    return {"A": [[number(x) for x in row] for row in HEUN[0]], "b": [number(x) for x in HEUN[1]]}


def gauss(sqrt, one):
    offset = sqrt(3) / 6
    return {"A": [[one / 4, one / 4 - offset], [one / 4 + offset, one / 4]], "b": [one / 2, one / 2]}


@pytest.mark.parametrize("number", [Fraction, str, sympy.Rational])
def test_exact_numbers_get_a_proof_and_come_back(number):
    found = kutta.verify(**heun(number))
    assert (found.evidence, found.order) == ("exact", 3)
    assert (found.tableau.A, found.tableau.b) == HEUN
    assert found.stability_function.numerator == [1, 1, Fraction(1, 2), Fraction(1, 6)]
    assert found.witnesses.order.residual == Fraction(-1, 36)


@pytest.mark.parametrize(
    ("number", "digits"),
    [
        (float, 16),
        (numpy.float32, 7),
        (lambda x: Decimal(x.numerator) / x.denominator, 28),
        (lambda x: sympy.Float(sympy.Rational(x), 40), 40),
    ],
)
def test_a_float_counts_as_rounded_to_its_own_precision(number, digits):
    arrays = heun(number)
    found = kutta.verify(**arrays)
    assert (found.evidence, found.order, found.warnings) == ("approximate", 3, [])
    assert abs(found.digits - digits) <= 2
    assert kutta.verify(**arrays, exact=True).order == 1


def test_floats_keep_their_exact_values():
    found = kutta.verify(A=[[0.1]], b=[1.0], exact=True)
    assert found.stability_function.denominator == [1, -Fraction(0.1)]
    assert found.tableau.A == [[0.1]] and isinstance(found.tableau.A[0][0], float)


def test_mpmath_numbers_keep_the_precision_that_they_were_made_with():
    with mpmath.workdps(60):
        arrays = gauss(mpmath.sqrt, mpmath.mpf(1))
        arrays = {key: mpmath.matrix(value) for key, value in arrays.items()}
    found = kutta.verify(**arrays)
    assert (found.order, found.symplectic, found.warnings) == (4, True, []) and found.digits >= 58


def test_singles_in_an_array_of_doubles_are_a_fault():
    found = kutta.verify(**heun(lambda x: float(numpy.float32(x))))
    assert found.order == 3 and found.shows_fault and found.warnings[0].code == "single-precision"


def test_short_decimals_in_doubles_are_named_as_such():
    found = kutta.verify(A=[[0.29289322], [0.70710678, 0.29289322]], b=[0.70710678, 0.29289322])
    assert found.order == 1 and "gives order 2" in found.warnings[-1].message


X = sympy.Symbol("x")
ALGEBRAIC = [
    sympy.sqrt(2) / 3,
    sympy.cos(sympy.pi / 18) / sympy.sqrt(3) + sympy.S.Half,
    1 / (2 - sympy.cbrt(2)),
    sympy.sqrt(5 - sympy.sqrt(3)) ** 3,
    sympy.CRootOf(6 * X**3 - 18 * X**2 + 9 * X - 1, 1),
    sympy.tan(sympy.pi / 7),
    sympy.GoldenRatio,
]


@pytest.mark.parametrize("theta", ALGEBRAIC, ids=str)
def test_algebraic_numbers_stay_exact(theta):
    found = kutta.verify(A=sympy.Matrix([[theta]]), b=sympy.Matrix([1]))
    assert found.evidence == "exact"
    assert abs((sympy.sympify(found.r_infinity) - (1 - 1 / theta)).evalf(80, maxn=200)) < 1e-70
    assert str(found.tableau.A[0][0].decimal(30)) == str(theta.evalf(30))
    assert kutta.verify(found.tableau.arrays).r_infinity == found.r_infinity != 0


def test_a_files_constants_do_not_leak_into_numbers():
    gamma = kutta.verify("alexander-3").stability_function.denominator[1]
    assert "root_of" in gamma.formula and float(gamma) == pytest.approx(-3 * 0.435866521508459)


def test_nor_do_they_from_the_exact_half_of_a_rounded_pair():
    witnesses = kutta.verify("ars-3-4-3").witnesses
    assert float(witnesses.implicit_order.residual) == pytest.approx(witnesses.explicit_order.residual)


def test_numbers_may_be_longer_than_python_prints():
    theta = Fraction(1, 2) + Fraction(1, 7**6000)
    found = kutta.verify(A=[[theta]], b=[1], exact=True)
    assert found.order == 1 and found.r_infinity == 1 - 1 / theta


@pytest.mark.parametrize("name", ["ark324l2sa", "williamson-3", "ssp-5-4", "rodas5p", "alexander-3", "gauss:5"])
def test_the_arrays_of_any_form_make_the_same_method(name):
    before = kutta.verify(name)
    after = kutta.verify(before.tableau.arrays)
    assert (after.form, after.order, after.embedded_order) == (before.form, before.order, before.embedded_order)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_arrays_may_be_laid_out_in_any_way():
    a, b = (numpy.array(x, float) for x in HEUN)
    for layout in (numpy.asfortranarray(a), numpy.matrix(a), a[:, :2], tuple(a), [[], a[1, :1], a[2, :2]]):
        assert kutta.verify(A=layout, b=b.reshape(3, 1)).order == 3


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"A": [[0, 0], [math.nan, 0]], "b": [0, 1]}, r"A\[2,1\]: NaN"),
        ({"A": [[0]], "b": [numpy.float32("inf")]}, r"b\[1\]: inf"),
        ({"A": [[Decimal("NaN")]], "b": [1]}, "NaN"),
        ({"A": [[mpmath.inf]], "b": [1]}, "finite"),
        ({"A": [[1j]], "b": [1]}, "complex"),
        ({"A": [[None]], "b": [1]}, "NoneType"),
        ({"A": [[True]], "b": [1]}, "no number"),
        ({"A": [[sympy.E]], "b": [1]}, "algebraic"),
        ({"A": [[sympy.Integer(-8) ** sympy.Rational(1, 3)]], "b": [1]}, "not real"),
        ({"A": [[sympy.Symbol("1+1")]], "b": [1]}, "algebraic"),
        ({"A": [["__import__('os').getpid()"]], "b": [1]}, r"A\[1,1\]"),
        ({"A": [[1, 2], [3, 4]], "b": [1]}, "stages"),
        ({"A": [[1, 2], [3, 4]], "b": [1, 0, 0]}, "a row too few"),
        ({"A": [[1, 2], [3]], "b": [1, 0]}, r"A\[2,2\] is missing"),
        ({"A": [1, 2], "b": [1, 0]}, "list"),
        ({"A": numpy.zeros((2, 2, 2)), "b": [1, 0]}, "type list"),
        ({"A": numpy.zeros((5000, 5000)), "b": [1]}, "limit"),
        ({"A": [[2**1_000_000]], "b": [1]}, "limit"),
        ({"A": [[0]]}, "b is missing"),
        ({"A": [[0]], "b": [1], "bhats": [1]}, "did you mean `b_hat`"),
        ({"A": [], "b": []}, "at least one stage"),
        ({}, "give a method"),
    ],
)
def test_unusable_arrays_are_value_errors_with_a_cause(arrays, cause):
    with pytest.raises(ValueError, match=cause):
        kutta.verify(**arrays)
