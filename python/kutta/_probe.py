"""Hands a stepper the kind of state that it was written for."""

import sys
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from . import _core
from ._errors import KuttaError, count
from ._findings import Claim, Notice
from ._given import claims as claim_texts
from ._record import Record
from ._result import Result
from ._tableau import Tableau

Step = Callable[[Callable[..., Any], Any, Any, Any], Any]
Rhs = Callable[[float, list[float]], list[float]]
# A step on lists, which returns the new y and the error estimate.
PlainStep = Callable[[Rhs, float, list[float], float], tuple[list[float], list[float]]]
# How to make a state of this many components from a list.
Kind = tuple[Callable[[list[float]], Any], int]
T = TypeVar("T")

# What a stepper raises when it is given a state of another kind.
MISFITS = (TypeError, AttributeError, IndexError, ValueError)
CONTRACT = "step(f, t, y, h) returns the new y alone, or a tuple of that and an error estimate"


class ProbedOrder(Result):
    """The orders that `probe_order` has seen. They are floating-point evidence, and no proof.

    An order is None if only a lower bound is known; `undecided` then has that bound, and `warnings` the cause.
    """

    _KINDS = {"warnings": Notice, "claims": Claim}
    name: str
    evidence: Literal["approximate"]
    digits: int
    stages: None
    order: int | None
    nonautonomous_order: int | None
    embedded_order: int | None
    undecided: Record
    witnesses: Record
    claims: list[Claim]
    warnings: list[Notice]

    def __init__(self, handle: _core.ProbedOrder) -> None:
        super().__init__(handle.render)
        self._handle, self._shows_fault = handle, handle.shows_fault()

    @property
    def shows_fault(self) -> bool:
        """Whether a claim is refuted, a stage time is wrong, or an order is 0."""
        return self._shows_fault

    def assert_claims(self, **claims: Any) -> "ProbedOrder":
        """Raises `AssertionError` unless these claims hold and the stage times are right."""
        __tracebackhide__ = True
        if not claims:
            raise KuttaError("give some claims, as in order=5")
        if not hasattr(self, "_handle"):
            raise KuttaError("the trials were left behind in pickling; assert the claims where the stepper is probed")
        handle = self._handle.expect(claim_texts(claims))
        if failures := handle.failures():
            raise AssertionError("\n".join([*failures, *(f"{x.code}: {x.message}" for x in self.warnings)]))
        return ProbedOrder(handle)


def probe(step: Step, *, like: Any = None, name: str | None = None, time_first: bool = True) -> Tableau:
    """The tableau that an explicit stepper really uses.

    `step(f, t, y, h)` returns the new y, or a tuple of that and an error estimate. It may be written in any way, and
    may call `f(t, y)` or `f(t, y, out)`; with `time_first=False` it calls `f(y, t)`. y is a NumPy array, a float or a
    list, whichever it takes; `like` gives a y of the right kind and shape.
    Raises `UnsupportedError`, with the reason, if it is no explicit Runge-Kutta step.
    """

    def trials(plain: PlainStep, size: int) -> Tableau:
        return Tableau(_core.probe(plain, size, name or _name(step)))

    return _with_any_kind(trials, step, _kinds(like), time_first)


def probe_order(
    step: Step, *, like: Any = None, name: str | None = None, time_first: bool = True, tolerance: float | None = None
) -> ProbedOrder:
    """The order of any one-step method, up to 10: implicit, linearly implicit or explicit.

    `step` is as for `probe`, but must take a y of any length up to 64. So `like` gives only the kind of y: a list,
    a tuple, or an array with its dtype. A condition holds if its relative residual is within `tolerance`.
    """

    def trials(plain: PlainStep, _: int) -> ProbedOrder:
        return ProbedOrder(_core.probe_order(plain, tolerance, name or _name(step)))

    if isinstance(like, int | float):
        raise KuttaError("probe_order needs a stepper that takes a vector")
    kinds = _kinds(like, any_length=True)
    return _with_any_kind(trials, step, kinds, time_first)


def _with_any_kind(trials: Callable[[PlainStep, int], T], step: Step, kinds: list[Kind], time_first: bool) -> T:
    if not callable(step):
        raise KuttaError("a probe takes a function step(f, t, y, h), which returns the new y")
    errors = []
    for state, size in kinds:
        try:
            return trials(_adapted(step, state, time_first), size)
        except KuttaError:
            raise
        except MISFITS as error:
            errors.append(error)
    raise errors[0]


def _name(step: Step) -> str:
    name = str(getattr(step, "__name__", ""))
    return name if name.isidentifier() else "probed step"


def _kinds(like: Any, any_length: bool = False) -> list[Kind]:
    numpy = sys.modules.get("numpy")
    scalars: list[Kind] = [] if any_length else [(lambda y: y[0], 1)]
    if like is None:
        # A stepper may import NumPy only when it runs, but then it takes one of the others.
        arrays: list[Kind] = [(numpy.array, 2)] if numpy else []
        return [*arrays, *scalars, (list, 2)]
    if numpy and isinstance(like, numpy.ndarray):
        dtype, shape = like.dtype if like.dtype.kind == "f" else float, -1 if any_length else like.shape
        return [(lambda y: numpy.array(y, dtype).reshape(shape), count("the size of y", like.size))]
    if isinstance(like, list | tuple):
        return [(list if isinstance(like, list) else tuple, len(like))]
    if isinstance(like, int | float):
        return scalars
    raise KuttaError("`like` is a NumPy array, a list, a tuple or a float")


def _components(y: Any, what: str) -> list[float]:
    if y is None:
        raise KuttaError(f"{what} is None; {CONTRACT}")
    if hasattr(y, "ravel"):
        y = y.ravel().tolist()
    try:
        return [float(x) for x in y] if isinstance(y, list | tuple) else [float(y)]
    except (TypeError, ValueError):
        raise KuttaError(f"{what} is no state like y; {CONTRACT}") from None


def _is_vector(y: Any) -> bool:
    return isinstance(y, list | tuple) or getattr(y, "ndim", 0) > 0


def _adapted(step: Step, state: Callable[[list[float]], Any], time_first: bool) -> PlainStep:
    def adapted(rhs: Rhs, t: float, y: list[float], h: float) -> tuple[list[float], list[float]]:
        def f(t: Any, y: Any, out: Any = None) -> Any:
            t, y = (t, y) if time_first else (y, t)
            if _is_vector(t) and not _is_vector(y):
                raise KuttaError(f"the time that f gets is a vector; try time_first={not time_first}")
            slope = state(rhs(float(t), _components(y, "the argument of f")))
            if out is None:
                return slope
            out[:] = slope
            return out

        start = state(y)
        end = step(f, t, start, h)
        if isinstance(end, tuple) and len(end) == 2 and _is_vector(end[0]) == _is_vector(start):
            return _components(end[0], "the result"), _components(end[1], "the error estimate")
        return _components(end, "the result"), []

    return adapted
