"""What `verify` returns."""

from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from . import _core
from ._algebraic import Algebraic
from ._errors import KuttaError
from ._picture import Picture
from ._record import Record
from ._result import Result
from ._stability import StabilityFunction, precision
from ._tableau import Tableau
from ._wording import in_python

Real = Fraction | Algebraic | float


class Suspect(Record):
    """An entry that is probably wrong, with a repair that has been verified. Entries count from 1."""

    _TEXTS = ("value",)
    entry: str
    name: str
    line: int | None
    written: str
    suggestion: str
    value: str
    effect: str
    repair: int


class Notice(Record):
    """A warning: a fixed `code`, such as `precision-loss`, and a `message` for people."""

    code: str
    message: str
    # Only in findings: whether the method's declaration allows it.
    accepted: bool


class Claim(Record):
    """A claim, set against what was found. `holds` is None if that is undecided."""

    key: str
    claimed: str
    found: Any
    holds: bool | None


class Findings(Result):
    """The verdicts on a method. They are proofs if `evidence` is `"exact"`.

    The attributes are the keys of the JSON of `kutta verify`, which docs/verdicts.md defines. One is None if the
    form has no such property, or if it is undecided; `undecided` then names it.
    """

    _KINDS = {"suspects": Suspect, "warnings": Notice, "claims": Claim}
    name: str
    source: str | None
    stages: int
    form: str
    evidence: Literal["exact", "approximate"]
    digits: int | None
    row_sums: bool | None
    order: int | None
    nonautonomous_order: int | None
    order_as_written: int | None
    embedded_order: int | None
    linear_order: int | None
    stage_order: int | None
    weak_stage_order: int | None
    simplifying_b: int | None
    simplifying_c: int | Literal["inf"] | None
    simplifying_d: int | Literal["inf"] | None
    structure: str | None
    invertible: bool | None
    stiffly_accurate: bool | None
    r_infinity: Real | None
    a_stable: bool | None
    l_stable: bool | None
    assumption_1_2: bool | None
    assumption_1_3: bool | None
    spectrum_in_right_half_plane: bool | None
    algebraically_stable: bool | None
    symplectic: bool | None
    symmetric: bool | None
    explicit_order: int | None
    implicit_order: int | None
    same_nodes: bool | None
    w_order: int | None
    alpha_sums: bool | None
    dense_order: int | None
    dense_continuous: bool | None
    dense_smooth: bool | None
    nystrom_order: int | None
    oscillator_interval: Record | Literal["inf"] | None
    known_as: str | None
    closest: str | None
    known: Record | None
    notation: str | None
    roles: Literal["stated", "declared", "traced", "guessed", "probed"]
    read_from: Record
    rounding: Record | None
    undecided: Record
    stability_function: StabilityFunction | None
    e_polynomial: list[Real] | None
    vanishing_orders: Record | None
    witnesses: Record
    claims: list[Claim]
    warnings: list[Notice]
    suspects: list[Suspect]
    # Only after `verify(..., measures=True)`.
    measures: Record
    # Only for a pair.
    explicit: "Findings"
    implicit: "Findings"

    def __init__(self, handle: _core.Findings) -> None:
        super().__init__(handle.render, handle.tableau())
        self._handle, self._method, self._shows_fault = handle, Tableau(handle.tableau()), handle.shows_fault()

    @cached_property
    def _handle(self) -> _core.Findings:
        """After pickling, the tableau is examined again, but only if more is asked than the JSON has."""
        return self._method._handle.verify(None, "measures" in self._data, False)

    def _converted(self, key: str, value: Any) -> Any:
        if key in ("explicit", "implicit"):
            return Findings(self._handle.halves()[key == "implicit"])
        if key == "stability_function" and value:
            bits = 4 * precision(self.stages)
            return StabilityFunction(super()._converted(key, value), self._handle.stability_function(bits))
        return super()._converted(key, value)

    @property
    def tableau(self) -> Tableau:
        """The method that was examined."""
        return self._method

    @property
    def shows_fault(self) -> bool:
        """Whether anything points to a mistake; `verify --strict` fails on this."""
        return self._shows_fault

    def assert_claims(self, *, strict: bool = False, **claims: Any) -> "Findings":
        """Raises `AssertionError`, with witnesses and suspects, unless the tableau's claims and these hold.

        With `strict`, any other sign of a fault fails too. Having no claim is an error, since such a test could
        not fail. Returns the findings with the claims.
        """
        __tracebackhide__ = True
        found = self
        if claims:
            found = Findings(Tableau(self, expect=claims)._handle.verify(None, "measures" in self._data, False))
        if not found._handle.makes_claims() and not strict:
            raise KuttaError(f"{self.name} makes no claims; give some, as in order=5")
        failures = found._handle.failures()
        if failures or (strict and found.shows_fault):
            headline = str(found).partition("\n\n")[0]
            warnings = [f"{x.code}: {x.message}" for x in found.warnings]
            suspects = [f"{x.name} is {x.written}, and should be {x.suggestion}: {x.effect}" for x in found.suspects]
            raise AssertionError("\n".join([*failures, *suspects, *warnings, f"{found.name}: {headline}"]))
        return found

    def report(self) -> str:
        """The typeset report, as one HTML page that works offline."""
        return self._handle.report()[0]

    def stability_region(self) -> Picture:
        """The set |r(z)| ≤ 1, with the poles of r."""
        return Picture(*self._handle.plot("stability_region"))

    def order_star(self) -> Picture:
        """The set |r(z)| > |exp z|."""
        return Picture(*self._handle.plot("order_star"))

    def imaginary_axis(self) -> Picture:
        """|r(it)| against t."""
        return Picture(*self._handle.plot("imaginary_axis"))

    def __repr__(self) -> str:
        return "<kutta.Findings: {}>".format(" ".join(str(self).partition("\n\n")[0].splitlines()))

    def _repr_html_(self) -> str:
        return in_python(self._handle.report()[1])

    def _repr_markdown_(self) -> None:
        return None
