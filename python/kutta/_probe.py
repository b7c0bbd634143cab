"""Hands a stepper the kind of state that it was written for."""

import sys
from collections.abc import Callable
from typing import Any

from . import _core
from ._errors import KuttaError, count
from ._tableau import Tableau

Step = Callable[[Callable[[Any, Any], Any], Any, Any, Any], Any]
Rhs = Callable[[float, list[float]], list[float]]
# How to make a state of this many components from a list.
Kind = tuple[Callable[[list[float]], Any], int]

# What a stepper raises when it is given a state of another kind.
MISFITS = (TypeError, AttributeError, IndexError, ValueError)


def probe(step: Step, *, like: Any = None, name: str | None = None) -> Tableau:
    """The tableau that an explicit stepper really uses. `step(f, t, y, h)` returns the new y.

    It may be written in any way, and is called about once a stage, and a dozen times more, with an f of kutta's
    own. y is a NumPy array, a float or a list, whichever it takes; `like` gives a y of the right kind and shape.
    Raises `UnsupportedError`, with the reason, if it is no explicit Runge-Kutta step.
    """
    if not callable(step):
        raise KuttaError("probe takes a function step(f, t, y, h), which returns the new y")
    errors = []
    for state, size in _kinds(like):
        try:
            return Tableau(_core.probe(_adapted(step, state), size, name or _name(step)))
        except KuttaError:
            raise
        except MISFITS as error:
            errors.append(error)
    raise errors[0]


def _name(step: Step) -> str:
    name = str(getattr(step, "__name__", ""))
    return name if name.isidentifier() else "probed step"


def _kinds(like: Any) -> list[Kind]:
    numpy = sys.modules.get("numpy")
    scalar: Kind = (lambda y: y[0], 1)
    if like is None:
        # A stepper may import NumPy only when it runs, but then it takes one of the other two.
        return ([(numpy.array, 2)] if numpy else []) + [scalar, (list, 2)]
    if numpy and isinstance(like, numpy.ndarray):
        dtype = like.dtype if like.dtype.kind == "f" else float
        return [(lambda y: numpy.array(y, dtype).reshape(like.shape), count("the size of y", like.size))]
    if isinstance(like, list | tuple):
        return [(list if isinstance(like, list) else tuple, len(like))]
    if isinstance(like, int | float):
        return [scalar]
    raise KuttaError("`like` is a NumPy array, a list, a tuple or a float")


def _components(y: Any, what: str) -> list[float]:
    if y is None:
        raise KuttaError(f"{what} is None; step(f, t, y, h) returns the new y")
    if hasattr(y, "ravel"):
        y = y.ravel().tolist()
    try:
        return [float(x) for x in y] if isinstance(y, list | tuple) else [float(y)]
    except (TypeError, ValueError):
        raise KuttaError(f"{what} is no state like y; step(f, t, y, h) returns the new y alone") from None


def _adapted(
    step: Step, state: Callable[[list[float]], Any]
) -> Callable[[Rhs, float, list[float], float], list[float]]:
    def adapted(rhs: Rhs, t: float, y: list[float], h: float) -> list[float]:
        def f(t: Any, y: Any) -> Any:
            return state(rhs(float(t), _components(y, "the argument of f")))

        return _components(step(f, t, state(y), h), "the result")

    return adapted
