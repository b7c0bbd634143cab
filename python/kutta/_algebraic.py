"""Exact numbers on the way out."""

import math
import operator
import re
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from importlib import import_module
from numbers import Complex, Integral, Rational, Real
from typing import Any

from . import _core
from ._errors import LimitError, count
from ._sympy import expression

FRACTION = re.compile(r"-?\d+(/\d+)?")
DECIMAL = re.compile(r"-?[\d.]+(e[-+]?\d+)?")
MAX_DIGITS = 10_000
# A float has so many digits right.
FLOAT_DIGITS = 15

Operation = Callable[[Any, Any], Any]


def fraction(text: str) -> Fraction:
    """From p/q or a decimal. `Decimal` reads more digits than `int` is allowed to."""
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def quotient(top: int, bottom: int) -> str:
    """p/q as a formula."""
    return f"{Decimal(top)}/{Decimal(bottom)}".removesuffix("/1")


def exact(formula: str, owner: _core.Tableau | None = None) -> "Fraction | Algebraic":
    """A number that the compiled part has written, perhaps with the constants of `owner`."""
    if FRACTION.fullmatch(formula):
        return fraction(formula)
    return Algebraic(owner.spell_out(formula) if owner else formula)


def _formula(x: object) -> str | None:
    """None unless it is an exact number."""
    if isinstance(x, Algebraic):
        return x.formula
    # SymPy's numbers are left to SymPy.
    if isinstance(x, Rational) and not hasattr(x, "free_symbols"):
        return quotient(int(x.numerator), int(x.denominator))
    return None


def _combined(x: Any, symbol: str, y: Any, inexact: Operation) -> Any:
    """Exact with another exact number, and a float with a float, as a `Fraction` is."""
    left, right = _formula(x), _formula(y)
    if left and right:
        if symbol == "/" and not y:
            raise ZeroDivisionError("division by zero")
        return exact(_core.simplified(f"({left}) {symbol} ({right})"))
    if not isinstance(y if left else x, float | complex):
        return NotImplemented
    return inexact(float(x), y) if left else inexact(x, float(y))


class Algebraic:
    """An exact real algebraic number, held as a formula such as `(3 - sqrt(3))/6`.

    It is a `numbers.Real` that behaves as a `Fraction` does. Arithmetic with exact numbers is exact, and gives a
    `Fraction` where the result is plainly rational; with a float it gives a float. Comparisons are always exact.
    `float`, `decimal`, `mpmath.mpf` and `sympy.sympify` convert it, and kutta takes it back as an entry.
    """

    __slots__ = ("formula",)

    def __init__(self, formula: str) -> None:
        self.formula = str(formula)

    def decimal(self, digits: int) -> Decimal:
        """The value to so many significant digits, with an error below one unit of the last."""
        if not 0 < count("digits", digits) <= MAX_DIGITS:
            raise LimitError("past a limit: a number may have 1 to 10,000 digits")
        near = self._near(4 * digits + 64)
        return Context(prec=digits).divide(Decimal(near.numerator), Decimal(near.denominator))

    def sqrt(self) -> Any:
        """The exact square root. `numpy.sqrt` calls this."""
        return self ** Fraction(1, 2)

    def conjugate(self) -> "Algebraic":
        """Itself, since it is real."""
        return self

    @property
    def real(self) -> "Algebraic":
        """Itself."""
        return self

    @property
    def imag(self) -> int:
        """Zero."""
        return 0

    def _near(self, bits: int) -> Fraction:
        """The error is relative, so the sign is right."""
        return _core.approximate(self.formula, bits)

    def __add__(self, other: Any) -> Any:
        return _combined(self, "+", other, operator.add)

    def __sub__(self, other: Any) -> Any:
        return _combined(self, "-", other, operator.sub)

    def __rsub__(self, other: Any) -> Any:
        return _combined(other, "-", self, operator.sub)

    def __mul__(self, other: Any) -> Any:
        return _combined(self, "*", other, operator.mul)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return _combined(self, "/", other, operator.truediv)

    def __rtruediv__(self, other: Any) -> Any:
        return _combined(other, "/", self, operator.truediv)

    def __floordiv__(self, other: Any) -> Any:
        return math.floor(self / other)

    def __rfloordiv__(self, other: Any) -> Any:
        return math.floor(other / self)

    def __mod__(self, other: Any) -> Any:
        return self - other * (self // other)

    def __rmod__(self, other: Any) -> Any:
        return other - self * (other // self)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __pow__(self, other: Any) -> Any:
        if isinstance(other, Integral) and int(other) < 0:
            return 1 / self ** -int(other)
        return _combined(self, "^", float(other) if isinstance(other, Algebraic) else other, operator.pow)

    def __rpow__(self, other: Any) -> Any:
        return other ** float(self) if isinstance(other, Complex) else NotImplemented

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> "Algebraic":
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def _compared(self, other: Any, holds: Operation) -> Any:
        if isinstance(other, float | Decimal):
            if not Decimal(other).is_finite():
                return holds(0.0, float(other))
            other = Fraction(other)
        formula = _formula(other)
        if formula is None:
            return NotImplemented
        return holds(_core.approximate(f"({self.formula}) - ({formula})", 8), 0)

    def __eq__(self, other: object) -> Any:
        return self._compared(other, operator.eq)

    def __lt__(self, other: Any) -> Any:
        return self._compared(other, operator.lt)

    def __le__(self, other: Any) -> Any:
        return self._compared(other, operator.le)

    def __gt__(self, other: Any) -> Any:
        return self._compared(other, operator.gt)

    def __ge__(self, other: Any) -> Any:
        return self._compared(other, operator.ge)

    def __hash__(self) -> int:
        near = self._near(512)
        # A formula may hide that it is rational, and must then hash as its fraction does.
        fractions = (x for x in (near.limit_denominator(2**200), near) if self == x)
        return hash(next(fractions, None) or float(near))

    def __bool__(self) -> bool:
        return self._near(8) != 0

    def __float__(self) -> float:
        return float(self._near(192))

    def __floor__(self) -> int:
        nearest = round(self._near(int(self._near(8)).bit_length() + 16))
        return nearest if self >= nearest else nearest - 1

    def __ceil__(self) -> int:
        below = math.floor(self)
        return below if self == below else below + 1

    def __trunc__(self) -> int:
        return math.ceil(self) if self < 0 else math.floor(self)

    __int__ = __trunc__

    def __round__(self, digits: int | None = None) -> Any:
        if digits is not None:
            scale = Fraction(10) ** digits
            return round(self * scale) / scale
        above = self + Fraction(1, 2)
        nearest = math.floor(above)
        return nearest - nearest % 2 if above == nearest else nearest

    def __format__(self, spec: str) -> str:
        number = re.search(r"(?:\.(\d+))?[eEfFgGn%]?$", spec)
        if not number or not number[0]:
            return format(self.formula, spec)
        digits = int(number[1] or 6) + max(self.decimal(1).adjusted(), 0) + 3
        return format(float(self) if digits <= FLOAT_DIGITS else self.decimal(digits + FLOAT_DIGITS), spec)

    def __str__(self) -> str:
        return self.formula

    def __repr__(self) -> str:
        return f"Algebraic({self.formula!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Algebraic, (self.formula,)

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        near = self._near(bits + 64)
        return import_module("mpmath").fdiv(near.numerator, near.denominator, prec=bits, rounding=rounding)

    def _sympy_(self) -> Any:
        return expression(self.formula)


Real.register(Algebraic)
