"""The stability function, as a function."""

import math
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from importlib import import_module
from numbers import Complex, Rational
from typing import Any

from ._algebraic import Algebraic
from ._record import Record

# A value of an array is worked out again in long decimals if doubles may have lost more than this of it.
LOSS = 1e-11


def precision(degree: int) -> int:
    """Enough digits for the cancellation in a stabilised method, whose terms grow like 6^degree."""
    return 40 + degree


class StabilityFunction(Record):
    """r(z) = N(z)/D(z). `numerator` and `denominator` have the coefficients, from the constant term up."""

    numerator: list[Fraction | Algebraic | float]
    denominator: list[Fraction | Algebraic | float]

    def __init__(self, record: Record, coefficients: list[list[Fraction]]) -> None:
        super().__init__(record._data, record._owner, record._is_exact)
        self._coefficients = coefficients

    def __call__(self, z: Any) -> Any:
        """r at a number, also one of mpmath, at each entry of an array, or at an expression of SymPy.

        At an exact number the value is exact too, unless the table is rounded.
        """
        if hasattr(z, "free_symbols"):
            return self.to_sympy(z)
        if isinstance(z, Rational | Algebraic) and self._is_exact:
            z = z if isinstance(z, Algebraic) else Fraction(int(z.numerator), int(z.denominator))
            return _horner(self.numerator, z) / _horner(self.denominator, z)
        if hasattr(z, "context"):
            top, bottom = ([z.context.convert(x) for x in self._values(k)] for k in (0, 1))
            return _horner(top, z) / _horner(bottom, z)
        if isinstance(z, Complex):
            value = self._carefully([complex(z)])[0]
            return value if isinstance(z, complex) or z.imag else value.real
        return self._on_array(z)

    def to_sympy(self, z: Any = None) -> Any:
        """As an expression in `z`, which is the symbol z by default."""
        sympy = import_module("sympy")
        z = sympy.Symbol("z") if z is None else z
        top, bottom = (
            sympy.Add(*(sympy.sympify(x) * z**k for k, x in enumerate(self._values(part, float)))) for part in (0, 1)
        )
        return top / bottom

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _values(self, part: int, rounded: type = Fraction) -> list[Any]:
        if self._is_exact:
            return (self.numerator, self.denominator)[part]
        return [rounded(x) for x in self._coefficients[part]]

    def _on_array(self, points: Any) -> Any:
        numpy = import_module("numpy")
        z = numpy.asarray(points)
        z = z.astype(complex if z.dtype.kind == "c" else float)
        top, bottom = ([float(x) for x in part] for part in self._coefficients)
        with numpy.errstate(all="ignore"):
            n, d = _horner(top, z), _horner(bottom, z)
            sizes = [_horner([abs(x) for x in part], abs(z)) for part in (top, bottom)]
            values = numpy.array(n / d)
            is_good = numpy.finfo(float).eps * (sizes[0] / abs(n) + sizes[1] / abs(d)) < LOSS
        is_doubtful = ~is_good & ~numpy.isnan(z)
        again = numpy.array(self._carefully(z[is_doubtful].tolist()), complex)
        values[is_doubtful] = again if z.dtype.kind == "c" else again.real
        return values

    def _carefully(self, points: list[complex]) -> list[complex]:
        with localcontext(Context(prec=precision(max(map(len, self._coefficients))), traps=[])):
            parts = [[Decimal(x.numerator) / x.denominator for x in part] for part in self._coefficients]
            return [_quotient(*(_at(part, _finite(z.real), _finite(z.imag)) for part in parts)) for z in points]


def _horner(coefficients: list[Any], z: Any) -> Any:
    value = 0
    for x in reversed(coefficients):
        value = value * z + x
    return value


def _finite(x: float) -> Decimal:
    """At a point beyond all doubles, r rounds to its limit."""
    return Decimal("1e1000").copy_sign(Decimal(x)) if math.isinf(x) else Decimal(x)


def _at(coefficients: list[Decimal], x: Decimal, y: Decimal) -> tuple[Decimal, Decimal]:
    real = imaginary = Decimal(0)
    for term in reversed(coefficients):
        real, imaginary = real * x - imaginary * y + term, real * y + imaginary * x
    return real, imaginary


def _quotient(top: tuple[Decimal, Decimal], bottom: tuple[Decimal, Decimal]) -> complex:
    (a, b), (c, d) = top, bottom
    size = c * c + d * d
    return complex((a * c + b * d) / size, (b * c - a * d) / size) if size else complex("inf")
