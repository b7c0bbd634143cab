"""Numbers on the way in. Other packages' types are known by their attributes, so none is imported."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from ._algebraic import Algebraic, quotient
from ._errors import KuttaError, LimitError
from ._rounded import DOUBLE_BITS, Rounded

# A formula, a double, or (p, q, bits), where no bits mean an exact fraction.
Plain = str | float | tuple[int, int, int | None]

MAX_EXPONENT = 100_000
MAX_DEPTH = 60
# A float whose numerator and denominator have no more bits together was chosen, and not rounded.
SHORT_BITS = 20


def plain(x: Any, mpmath_bits: int = 0) -> Plain:
    """One entry as the compiled part takes it. `mpmath_bits` comes from `longest_mantissa`."""
    if isinstance(x, Rounded):
        return x.written
    if isinstance(x, float):
        return float(x)
    if hasattr(x, "free_symbols"):
        return _of_sympy(x)
    if isinstance(x, bool):
        raise KuttaError(f"{x} is no number")
    if isinstance(x, Rational):
        return int(x.numerator), int(x.denominator), None
    if isinstance(x, Decimal) and not x.is_finite():
        return math.nan if x.is_nan() else float(x)
    if isinstance(x, str | Decimal | Algebraic):
        return str(x)
    if hasattr(x, "_mpf_"):
        # An mpf does not know the precision that it was made with, but the longest of a table shows it.
        return _of_binary(x._mpf_, max(mpmath_bits, min(x.context.prec, DOUBLE_BITS)))
    if hasattr(x, "dtype") and x.dtype.kind == "f" and hasattr(x, "as_integer_ratio"):
        one = type(x)(1)
        bits = next(k for k in range(1, 200) if one + type(x)(2.0**-k) == one)
        return _rounded(Fraction(*x.as_integer_ratio()), bits) if abs(x) < math.inf else float(x)
    if type(x).__name__ == "ndarray" and x.shape == ():
        return plain(x[()], mpmath_bits)
    raise KuttaError(f"a value of type {type(x).__name__} is no real number that kutta takes")


def longest_mantissa(entries: Iterable[Any]) -> int:
    """The most bits of any mpmath number."""
    return max((int(x._mpf_[3]) for x in entries if type(x).__name__ == "mpf"), default=0)


def formula(what: str, x: Any) -> str:
    """A value of an option or a claim. Here a float stands for the decimal that was typed."""
    try:
        value = plain(x)
    except KuttaError as error:
        raise type(error)(f"{what}: {error}") from None
    return quotient(value[0], value[1]) if isinstance(value, tuple) else str(value)


def _of_binary(raw: tuple[int, int, int, int], bits: int) -> Plain:
    negative, mantissa, exponent, _ = map(int, raw)
    if mantissa == 0:
        # mpmath marks NaN and the infinities by an exponent.
        return math.nan if exponent else 0.0
    if abs(exponent) > MAX_EXPONENT:
        raise LimitError("past a limit: a number may take 30,000 digits")
    return _rounded((-1) ** negative * mantissa * Fraction(2) ** exponent, bits)


def _rounded(value: Fraction, bits: int) -> Plain:
    return value.numerator, value.denominator, bits


def _of_sympy(x: Any) -> Plain:
    if getattr(x, "is_Rational", False):
        return int(x.p), int(x.q), None
    floats = [atom for atom in x.atoms() if atom.is_Float] if not x.free_symbols else []
    if not floats:
        return _spelled(x, 0)
    # A formula with a float in it is no better than that float.
    bits = min(int(atom._prec) for atom in floats)
    value = x if x.is_Float else x.evalf(bits // 3 + 3)
    if not value.is_Number:
        raise KuttaError(f"{x} is not real")
    return _of_binary(value._to_mpmath(bits)._mpf_, bits)


def _spelled(x: Any, depth: int) -> str:
    """Walks SymPy's tree. Its printer would write Python, and whatever a symbol is called."""
    if depth > MAX_DEPTH:
        raise LimitError(f"past a limit: a formula may nest {MAX_DEPTH} deep")
    kind = type(x).__name__
    if getattr(x, "is_Rational", False):
        return quotient(int(x.p), int(x.q))
    if kind == "Float":
        return _short_float(x)
    if kind == "Pi":
        return "pi"
    if kind == "Symbol" and x.name.isidentifier() and x.name.lower() != "pi":
        return str(x.name)
    if kind == "ComplexRootOf" and x.is_real:
        terms = (f"({_spelled(c, depth + 1)})*x^{k}" for k, c in enumerate(reversed(x.poly.all_coeffs())))
        return f"root_of({' + '.join(terms)}, {x.evalf(40)})"
    if kind in ("AlgebraicNumber", "GoldenRatio"):
        return _spelled(x.as_expr().expand(func=True), depth + 1)
    if kind not in ("Add", "Mul", "Pow", "cos", "sin", "tan"):
        raise KuttaError(f"{str(x)[:80]} is no real algebraic number that kutta takes")
    texts = [_spelled(part, depth + 1) for part in x.args]
    parts = [text if text.isalnum() else f"({text})" for text in texts]
    match kind:
        case "Add":
            return " + ".join(texts).replace("+ -", "- ")
        case "Mul":
            return "*".join(parts)
        case "Pow" if not x.exp.is_Integer and x.base.is_negative:
            raise KuttaError(f"{x} is not real")
        case "Pow":
            return f"sqrt({texts[0]})" if texts[1] == "1/2" else "^".join(parts)
        case "tan":
            return f"sin({texts[0]})/cos({texts[0]})"
    return f"{kind}({texts[0]})"


def _short_float(x: Any) -> str:
    """Beside a parameter, a float such as 0.5 can stand for itself. 0.1 is not the number that was meant."""
    match _of_binary(x._mpf_, x._prec):
        case (int(top), int(bottom), _) if (abs(top) * bottom).bit_length() <= SHORT_BITS:
            return quotient(top, bottom)
    raise KuttaError(f"{x} is a rounded float, and a formula with a parameter must be exact; use sympy.Rational")
