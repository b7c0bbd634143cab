"""Exact numbers on the way out."""

import ast
import operator
import re
from decimal import Context, Decimal
from fractions import Fraction
from importlib import import_module
from numbers import Rational
from typing import Any

from . import _core
from ._errors import KuttaError, LimitError, count

FRACTION = re.compile(r"-?\d+(/\d+)?")
DECIMAL = re.compile(r"-?[\d.]+(e[-+]?\d+)?")
MAX_DIGITS = 10_000
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def fraction(text: str) -> Fraction:
    """From p/q or a decimal. `Decimal` reads more digits than `int` is allowed to."""
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


def quotient(top: int, bottom: int) -> str:
    """p/q as a formula."""
    return f"{Decimal(top)}/{Decimal(bottom)}".removesuffix("/1")


class Algebraic:
    """An exact real algebraic number, held as a formula such as `(3 - sqrt(3))/6`.

    `float`, `sympy.sympify` and `decimal` convert it, `==` is exact, and kutta takes it back as an entry.
    """

    __slots__ = ("formula",)

    def __init__(self, formula: str) -> None:
        self.formula = formula

    def decimal(self, digits: int) -> Decimal:
        """The value to so many significant digits, with an error below one unit of the last."""
        if not 0 < count("digits", digits) <= MAX_DIGITS:
            raise LimitError("past a limit: a number may have 1 to 10,000 digits")
        near = _core.approximate(self.formula, 4 * digits + 64)
        return Context(prec=digits).divide(Decimal(near.numerator), Decimal(near.denominator))

    def __float__(self) -> float:
        return float(_core.approximate(self.formula, 192))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Rational):
            other = Algebraic(quotient(int(other.numerator), int(other.denominator)))
        if not isinstance(other, Algebraic):
            return NotImplemented
        return _core.approximate(f"({self.formula}) - ({other.formula})", 8) == 0

    def __hash__(self) -> int:
        return hash(float(self))

    def __str__(self) -> str:
        return self.formula

    def __repr__(self) -> str:
        return f"Algebraic({self.formula!r})"

    def _sympy_(self) -> Any:
        # The text is only parsed: `_built` knows a few kinds of node, and refuses all others.
        return _built(import_module("sympy"), ast.parse(self.formula.replace("^", "**"), mode="eval").body)


def _built(sympy: Any, node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() | float() as value):
            return sympy.Rational(*Fraction(repr(value)).as_integer_ratio())
        case ast.Name(id="pi"):
            return sympy.pi
        case ast.Name(id="x"):
            return sympy.Symbol("x")
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_built(sympy, operand)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
            return OPERATORS[type(op)](_built(sympy, left), _built(sympy, right))
        case ast.Call(func=ast.Name(id="sqrt" | "cos" | "sin" as name), args=[argument]):
            return getattr(sympy, name)(_built(sympy, argument))
        case ast.Call(func=ast.Name(id="cbrt"), args=[argument]):
            return sympy.real_root(_built(sympy, argument), 3)
        case ast.Call(func=ast.Name(id="root_of"), args=[polynomial, near]):
            roots = sympy.Poly(_built(sympy, polynomial), sympy.Symbol("x"), extension=True).real_roots()
            return min(roots, key=lambda root: abs(root - _built(sympy, near)).evalf(50))
    raise KuttaError(f"`{ast.unparse(node)}` is no part of a formula")


def exact(formula: str, owner: _core.Tableau | None = None) -> Fraction | Algebraic:
    """A number that the compiled part has written, perhaps with the constants of `owner`."""
    if FRACTION.fullmatch(formula):
        return fraction(formula)
    return Algebraic(owner.spell_out(formula) if owner else formula)
