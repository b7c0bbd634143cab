"""`Algebraic` as a number, against `Fraction` and mpmath."""

import math
import numbers
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy

import kutta
from kutta import Algebraic

ROOT_2 = Algebraic("sqrt(2)")
BINARY = [operator.add, operator.sub, operator.mul, operator.truediv, operator.floordiv, operator.mod]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
UNARY = [
    operator.neg,
    abs,
    bool,
    int,
    float,
    round,
    hash,
    math.floor,
    math.ceil,
    lambda x: round(x, 1),
    lambda x: x**-3,
]


def disguised(x):
    return Algebraic(f"sqrt(2)*sqrt(3) - sqrt(6) + ({x})")


def test_a_rational_one_does_what_its_fraction_does():
    generator = random.Random(1)
    for _ in range(30):
        x, y = (Fraction(generator.choice([-1, 1]) * generator.randint(1, 12), generator.randint(1, 4)) for _ in "xy")
        for operation in BINARY + COMPARISONS:
            assert operation(disguised(x), y) == operation(x, disguised(y)) == operation(x, y)
        assert [operation(disguised(x)) for operation in UNARY] == [operation(x) for operation in UNARY]


def test_arithmetic_is_exact():
    gamma = kutta.load("alexander-3").A[0][0]
    assert ((6 * gamma - 18) * gamma + 9) * gamma - 1 == 0
    assert type(ROOT_2 * ROOT_2) is Fraction and (1 + ROOT_2) ** -1 == ROOT_2 - 1 and ROOT_2.sqrt() ** 4 == 2
    assert len({ROOT_2, Algebraic("2/sqrt(2)"), pickle.loads(pickle.dumps(ROOT_2))}) == 1
    with pytest.raises(ZeroDivisionError):
        ROOT_2 / (ROOT_2 - ROOT_2)
    with pytest.raises(TypeError):
        ROOT_2 + "1"


def test_comparisons_are_exact_even_with_floats():
    assert ROOT_2 != math.sqrt(2) and math.nextafter(math.sqrt(2), 0) < ROOT_2 < math.sqrt(2) < math.inf
    assert ROOT_2 < ROOT_2 + Fraction(1, 10**200) and ROOT_2 > Decimal("1.41421356237309504880168872420969807856")
    assert not ROOT_2 < math.nan and not ROOT_2 >= math.nan and ROOT_2 != "sqrt(2)"
    assert math.floor(ROOT_2 * 10**40) == math.isqrt(2 * 10**80)


def test_it_mixes_with_other_numbers():
    assert isinstance(ROOT_2, numbers.Real) and (ROOT_2 + 0.5, ROOT_2 * 1j) == (2**0.5 + 0.5, 2**0.5 * 1j)
    assert numpy.int64(2) * ROOT_2 == numpy.sqrt(Algebraic("8")) and ROOT_2 * numpy.float32(1) == pytest.approx(2**0.5)
    assert (ROOT_2 * numpy.ones(2)).astype(float).tolist() == [2**0.5] * 2
    assert ROOT_2 * sympy.Symbol("x") == sympy.sqrt(2) * sympy.Symbol("x")
    with mpmath.workdps(80):
        assert mpmath.mpf(ROOT_2) == mpmath.sqrt(2) == ROOT_2 * mpmath.mpf(1)
    assert (
        sympy.sympify(Algebraic("0.123456789012345678901*sqrt(2)")) ** 2
        == 2 * sympy.S("123456789012345678901") ** 2 / 10**42
    )


def test_it_formats_to_any_digits():
    assert f"{ROOT_2} {ROOT_2:>8} {ROOT_2:.3f} {ROOT_2:+9.2e}" == "sqrt(2)  sqrt(2) 1.414 +1.41e+00"
    assert f"{ROOT_2:.30f}" == "1.414213562373095048801688724210"
