"""The values of a free parameter at which each property holds."""

from collections.abc import Mapping
from html import escape
from typing import Any

from . import _core
from ._errors import KuttaError
from ._findings import Notice
from ._numbers import formula
from ._record import Interval, Picture, Record, Result
from ._tableau import family, given


class _Function(Record):
    """Its coefficients are formulas in the parameter."""

    _TEXTS = ("numerator", "denominator")


class Exploration(Result):
    """The attributes are the keys of the JSON of `kutta explore`. A set is a sorted list of maximal intervals."""

    _KINDS = {"warnings": Notice, "stability_function": _Function}
    name: str
    parameter: str
    admissible: list[Interval]
    order_at_least: Mapping[str, list[Interval]]
    stage_order_at_least: Mapping[str, list[Interval]] | None
    weak_stage_order_at_least: Mapping[str, list[Interval]] | None
    stiffly_accurate: list[Interval] | None
    a_stable: list[Interval] | None
    l_stable: list[Interval] | None
    algebraically_stable: list[Interval] | None
    assumption_1_2: list[Interval] | None
    assumption_1_3: list[Interval] | None
    stability_function: Record | None
    rates: list[Interval]
    self_adjoint: list[Interval]
    lemma_changes: list[Record]
    claims: list[Record]
    warnings: list[Notice]

    def __init__(self, handle: _core.Exploration, mu: str) -> None:
        super().__init__(lambda format: handle.render(mu, format))
        self._handle = handle

    def assert_claims(self) -> None:
        """Raises `AssertionError`, with a value at which a claim fails, unless all hold for every member."""
        __tracebackhide__ = True
        if not self.claims:
            raise KuttaError(f"{self.name} makes no claims; give some with `expect`")
        if failures := [claim.message for claim in self.claims if not claim.holds]:
            raise AssertionError("\n".join(failures))

    def plot(self, range: tuple[float, float] | None = None) -> Picture:
        """The sets as bands, with |r(∞)| and the error norm. By default the `range` has every end in it."""
        return Picture(self._handle.plot(range))

    def _repr_html_(self) -> str:
        return f"<div>{self.plot().svg}<pre>{escape(str(self))}</pre></div>"

    def _repr_markdown_(self) -> None:
        return None


def explore(
    method: Any = None, /, *, mu: Any = "1/4", expect: Mapping[str, Any] | None = None, **arrays: Any
) -> Exploration:
    """Proves for which values of a free parameter each order and each kind of stability holds.

    `method` is a file with the key `parameter`. Or give `parameter="g"`, or a SymPy symbol, and arrays or a NodePy
    method whose entries are rational functions of it. `expect` is claimed of every member, and `mu` is as for `rates`.
    """
    source, claims = given(method, expect, arrays)
    return Exploration(family(source).explore(claims), formula("mu", mu))
