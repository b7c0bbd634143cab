"""What the commands other than `verify` return."""

from fractions import Fraction
from html import escape
from typing import Literal

from . import _core
from ._findings import Notice
from ._notebook import blocks, cell, figure
from ._picture import Picture
from ._record import Record
from ._result import Result
from ._tableau import Tableau


class Orders(Result):
    """The Lemma 4.1 table. Each of `rows` has `ell`, `beta`, `order`, `leading_coefficient`, `bound` and `sharp`."""

    evidence: Literal["exact", "approximate"]
    order: int | None
    stage_order: int
    vanishing_orders: Record
    rows: list[Record]


class Rates(Result):
    """The predicted rates. Beside each, `..._theorem` names its source, and `..._reason` says why it is None."""

    evidence: Literal["exact", "approximate"]
    mu: Fraction
    alpha: int
    step: Fraction | None
    integrated: Fraction | None
    derivative: Fraction | None
    graph_norm: Fraction | None
    heat: Record
    scattering: Record
    refined: Record
    # The sharp rates. Here `..._reason` also says what sets a rate.
    self_adjoint: Record


class Refinement(Result):
    """A method near a rounded table. `tableau` has it in decimals, or exactly if that was asked for."""

    digits: int
    distance: float
    proof: Literal["exact", "enclosure"] | None
    order: int
    proved: list[str]
    lost: list[str]
    moved: list[str]
    dropped_claims: list[str]

    def __init__(self, handle: _core.Refinement, wants_exact: bool) -> None:
        decimals, exact = handle.tableaux()
        super().__init__(handle.render, exact or decimals)
        self._is_exact = exact is not None
        self.exact = Tableau(exact) if exact else None
        self.tableau = self.exact if self.exact and wants_exact else Tableau(decimals)


class Study(Result):
    """Floating-point errors beside the predicted rates. Each of `quantities` has a `verdict` and its `rows`."""

    _KINDS = {"warnings": Notice}
    problem: str
    method: str
    setup: str
    quantities: Record
    warnings: list[Notice]

    def __init__(self, handle: _core.Study) -> None:
        super().__init__(handle.render)
        self._picture = Picture(*handle.plot())

    def plot(self) -> Picture:
        """The errors, with the predicted slopes."""
        return self._picture

    def __str__(self) -> str:
        return self.render() + "".join(f"\nwarning: {x.message}\n" for x in self.warnings)

    def _repr_html_(self) -> str:
        warnings = (f"<p>Warning: {escape(x.message)}.</p>" for x in self.warnings)
        return cell(figure(self._picture), *blocks(self.render("markdown")), *warnings)

    def _repr_markdown_(self) -> None:
        return None
