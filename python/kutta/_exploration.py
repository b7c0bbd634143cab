"""The values of a free parameter at which each property holds."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from . import _core
from ._errors import KuttaError
from ._findings import Notice
from ._given import Family, given, parametric, plain_family, taking_arrays
from ._notebook import blocks, cell, figure, folded
from ._numbers import formula
from ._picture import Picture
from ._record import Interval, Record
from ._result import Result


class _Function(Record):
    """Its coefficients are formulas in the parameter."""

    _TEXTS = ("numerator", "denominator")


class Exploration(Result):
    """The attributes are the keys of the JSON of `kutta explore`. A set is a sorted list of maximal intervals."""

    _KINDS = {"warnings": Notice, "stability_function": _Function}
    name: str
    parameter: str
    admissible: list[Interval]
    order_at_least: Mapping[int | str, list[Interval]]
    stage_order_at_least: Mapping[int | str, list[Interval]] | None
    weak_stage_order_at_least: Mapping[int | str, list[Interval]] | None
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

    def __init__(self, family: Family, claims: list[str], mu: str) -> None:
        self._handle = handle = parametric(family).explore(claims)
        super().__init__(lambda format: handle.render(mu, format))
        self._family, self._claims, self._mu = family, claims, mu

    @cached_property
    def _handle(self) -> _core.Exploration:
        """After pickling, the family is explored again for a plot."""
        handle = parametric(self._family).explore(self._claims)
        if handle.render(self._mu, "json") != self.render("json"):
            raise KuttaError(f"the file of {self.name} has changed since it was explored")
        return handle

    def assert_claims(self) -> None:
        """Raises `AssertionError`, with a value at which a claim fails, unless all hold for every member."""
        __tracebackhide__ = True
        if not self.claims:
            raise KuttaError(f"{self.name} makes no claims; give some with `expect`")
        if failures := [claim.message for claim in self.claims if not claim.holds]:
            raise AssertionError("\n".join(failures))

    def plot(self, range: tuple[float, float] | None = None) -> Picture:
        """The sets as bands, with |r(∞)| and the error norm. By default the `range` has every end in it."""
        return Picture(*self._handle.plot(range))

    def _repr_html_(self) -> str:
        parts = blocks(self.render("markdown"))
        end = 1 + [part.startswith("<table") for part in parts].index(True)
        return cell(*parts[:end], folded("Plot", figure(self.plot())), folded("Details", *parts[end:]))

    def _repr_markdown_(self) -> None:
        return None


@taking_arrays
def explore(
    method: Any = None, /, *, mu: Any = "1/4", expect: Mapping[str, Any] | None = None, **arrays: Any
) -> Exploration:
    """Proves for which values of a free parameter each order and each kind of stability holds.

    `method` is a file with the key `parameter`. Or give `parameter="g"`, or a SymPy symbol, and arrays or a NodePy
    method whose entries are rational functions of it. `expect` is claimed of every member, and `mu` is as for `rates`.
    """
    source, claims = given(method, expect, arrays)
    return Exploration(plain_family(source), claims, formula("mu", mu))
