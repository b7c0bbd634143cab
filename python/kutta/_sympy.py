"""From one of kutta's formulas to an expression of SymPy."""

import ast
import operator
import re
from fractions import Fraction
from importlib import import_module
from typing import Any

from ._errors import KuttaError

NUMBER = re.compile(r"(?<![\w.])(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def expression(formula: str) -> Any:
    """The text is only parsed: `_built` knows a few kinds of node, and refuses all others."""
    # Python would read a long decimal as a float.
    text = NUMBER.sub(lambda number: f"({Fraction(number[0])})", formula)
    return _built(import_module("sympy"), ast.parse(text.replace("^", "**"), mode="eval").body)


def _built(sympy: Any, node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() as value):
            return sympy.Integer(value)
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
