"""The commands, as functions."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._errors import KuttaError, NoMethodError, count
from ._findings import Findings
from ._given import taking_arrays
from ._numbers import formula
from ._results import Orders, Rates, Refinement, Study
from ._tableau import Tableau


def catalogue(where: str | Iterable[str] = (), *, sort: str | Iterable[str] = (), mu: Any = "1/4") -> list[str]:
    """The names of the methods that kutta knows, or of those that meet some conditions.

    `where` and `sort` are as for `kutta list`, as in `catalogue("l_stable=true,self_adjoint.step>=4", sort="stages")`.
    """
    if isinstance(where, Mapping):
        raise KuttaError("conditions are text, as in where='order>=4,l_stable=true'")
    conditions, keys = ([texts] if isinstance(texts, str) else list(texts) for texts in (where, sort))
    return _core.catalogue(conditions, keys, formula("mu", mu))


def load(method: str | os.PathLike[str]) -> Tableau:
    """A method by its name, or from a file in any notation. `FILE#NAME` picks one of several."""
    return Tableau(method)


def load_all(path: str | os.PathLike[str]) -> list[Tableau]:
    """Every method in a file, which may be source code."""
    return [Tableau(handle) for handle in _core.Tableau.load_all(os.fsdecode(path))]


def parse(text: str) -> Tableau:
    """The method in a text, whose notation is recognised from the content."""
    return Tableau(_core.Tableau.parse(text))


def _tolerance(tolerance: Any, exact: bool = False) -> str | None:
    if exact and tolerance is not None:
        raise KuttaError("give `exact` or `tolerance`, and not both")
    return "0" if exact else None if tolerance is None else formula("tolerance", tolerance)


def verify(
    method: Any = None,
    /,
    *vectors: Any,
    expect: Mapping[str, Any] | None = None,
    exact: bool = False,
    tolerance: Any = None,
    measures: bool = False,
    **arrays: Any,
) -> Findings:
    """Decides every property of a method, says which known method it is, and names its slips.

    The method, its arrays and `expect` are as for `Tableau`, so `verify(A, b)` will do. `exact` takes rounded numbers
    literally, and `tolerance` accepts relative residuals up to that. `measures` adds A(α), the SSP coefficient,
    error norms and more.
    """
    tableau = Tableau(method, *vectors, expect=expect, **arrays)
    return Findings(tableau._handle.verify(_tolerance(tolerance, exact), bool(measures), False))


@taking_arrays
def assert_claims(method: Any, /, *, strict: bool = False, **claims: Any) -> Findings:
    """For a solver's tests: `assert_claims(probe(step), order=5)`. See `Findings.assert_claims`."""
    __tracebackhide__ = True
    return verify(method, expect=claims).assert_claims(strict=strict)


def _examined(tableau: Tableau, tolerance: str | None = None, functions: bool = False) -> _core.Findings:
    """For results that have no place for failed claims and warnings."""
    found = Findings(tableau._handle.verify(tolerance, False, functions))
    slips = [f"{x.name} should probably be {x.suggestion}" for x in found.suspects if x.repair == 1]
    for message in dict.fromkeys([*found._handle.failures(), *(x.message for x in found.warnings), *slips]):
        warnings.warn(f"{found.name}: {message}", stacklevel=4)
    return found._handle


@taking_arrays
def orders(
    method: Any = None, /, *, functions: bool = False, exact: bool = False, tolerance: Any = None, **arrays: Any
) -> Orders:
    """The vanishing orders of r_{ℓ,β} beside the bounds of Lemma 4.1; with `functions`, each in lowest terms."""
    found = _examined(Tableau(method, **arrays), _tolerance(tolerance, exact), bool(functions))
    return Orders(found.orders, found.tableau())


@taking_arrays
def rates(
    method: Any = None, /, mu: Any = "1/4", *, exact: bool = False, tolerance: Any = None, **arrays: Any
) -> Rates:
    """The convergence rates that the theorems predict for PDEs with boundary data.

    `mu` is the smoothness of the solution: 1/4 for Dirichlet heat, 3/4 for Neumann heat, 1/2 for waves.
    """
    found, smoothness = _examined(Tableau(method, **arrays), _tolerance(tolerance, exact)), formula("mu", mu)
    return Rates(lambda format: found.rates(smoothness, format))


@taking_arrays
def refine(
    method: Any = None,
    /,
    digits: int = 40,
    *,
    exact: bool = False,
    tolerance: Any = None,
    keep: str | Iterable[str] = (),
    **arrays: Any,
) -> Refinement:
    """Finds a method near a rounded table whose conditions hold to `digits`, and tries to prove that it exists.

    With `exact` it looks harder for a table in fractions or algebraic numbers. `tolerance` is the uncertainty of
    each entry, whatever its digits. `keep` names entries or parts that must not move, as in `["A[3,2]", "c"]`;
    they count from 1. Raises `NoMethodError` if a claim is refuted, or there is no such method in reach.
    """
    tableau = Tableau(method, **arrays)
    kept = [keep] if isinstance(keep, str) else [str(entry) for entry in keep]
    handle = tableau._handle.refine(count("digits", digits), bool(exact), _tolerance(tolerance), kept)
    refined = Refinement(handle, exact)
    if exact and refined.exact is None:
        raise NoMethodError(f"{tableau.name}: no exact table was found; without `exact` it comes in decimals")
    return refined


@taking_arrays
def converge(
    problem: str | os.PathLike[str],
    method: Any = None,
    *,
    steps: Iterable[int] | None = None,
    grid: int | None = None,
    power: int | None = None,
    precision: str = "f64",
    memory: int | str | None = None,
    mode: int | None = None,
    reference: str | None = None,
    exterior: bool = False,
    polygon: str | os.PathLike[str] | None = None,
    degree: int | None = None,
    **arrays: Any,
) -> Study:
    """Runs a method on a problem in floating point, and sets the observed rates against the predicted ones.

    `problem` is `heat-dirichlet`, `heat-neumann`, `wave`, `heat-sphere`, `scattering` or a problem file.
    The keywords are the flags of `kutta converge`; `precision` is `f64` or `double-double`, and `memory` is a
    number of bytes or a size such as "8G".
    """
    if steps is not None and not isinstance(steps, Iterable):
        raise KuttaError("steps is a list, with the number of steps of each run")
    counts = {"grid": grid, "power": power, "mode": mode, "degree": degree}
    flags = {
        **{key: None if value is None else count(key, value) for key, value in counts.items()},
        # One more than the limit on runs is enough to be refused.
        "steps": None if steps is None else [count("steps", n) for n, _ in zip(steps, range(65), strict=False)],
        "precision": str(precision),
        "memory": memory if memory is None or isinstance(memory, str) else f"{memory}B",
        "reference": reference,
        "exterior": bool(exterior),
        "polygon": None if polygon is None else os.fsdecode(polygon),
    }
    return Study(_examined(Tableau(method, **arrays)).converge(os.fsdecode(problem), flags))


@taking_arrays
def export(
    method: Any = None, /, format: str = "toml", *, digits: int | None = None, form: str | None = None, **arrays: Any
) -> str:
    """The method as `toml`, `json`, `latex`, `rust`, `c`, `fortran`, `julia` or `python`.

    It is exact where the format allows, or correctly rounded to `digits`. `form` converts it first.
    """
    tableau = Tableau(method, **arrays)
    return (tableau.in_form(form) if form else tableau).export(format, digits=digits)
