"""Entries that remember how they were rounded, so that a table does not come back as better than it is."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _core
from ._algebraic import DECIMAL, FRACTION, Algebraic, exact

DOUBLE_BITS = 53

Entry = Fraction | Algebraic | Decimal | float


class Rounded:
    """Arithmetic on it gives a plain number. `written` is what the compiled part takes back."""

    written: str | tuple[int, int, int]

    def __reduce__(self) -> tuple[Any, ...]:
        return _remembering, (type(self), str(self), self.written)

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, memo: object, /) -> Any:
        return self


class NarrowFloat(Rounded, float):
    """A float of fewer bits than a double, such as a single."""


class WideFloat(Rounded, Decimal):
    """A float of more bits than a double, as the decimal that singles it out."""


class RoundedFraction(Rounded, Fraction):
    """The value of a formula with a rounded number in it, such as 1 − 0.4358665215."""


def _remembering(kind: type[Any], value: object, written: object) -> Any:
    number = kind(value)
    number.written = written
    return number


def entries(x: Any) -> Any:
    """From what the compiled part gives: a list, a formula, or a float's value, bits and decimal."""
    if isinstance(x, list):
        return [entries(item) for item in x]
    if isinstance(x, tuple):
        value, bits, text = x
        written = (value.numerator, value.denominator, bits)
        if bits > DOUBLE_BITS:
            return _remembering(WideFloat, text, written)
        return float(value) if bits == DOUBLE_BITS else _remembering(NarrowFloat, value, written)
    if FRACTION.fullmatch(x):
        return exact(x)
    if DECIMAL.fullmatch(x):
        return Decimal(x)
    value = exact(_core.simplified(x))
    return _remembering(RoundedFraction, value, x) if isinstance(value, Fraction) else Algebraic(x)


def total(terms: list[Entry]) -> Entry:
    """The exact sum, but a float if a term is one."""
    exactly: Any = sum((x if isinstance(x, Algebraic) else Fraction(x) for x in terms), Fraction())
    return float(exactly) if any(isinstance(x, float) for x in terms) else exactly


def negated(x: Entry) -> Entry:
    """The minus of a `Decimal` would round it."""
    return x.copy_negate() if isinstance(x, Decimal) else -x
