"""The methods of NodePy and SciPy, as arrays. Their classes are known by name, so neither is imported."""

from typing import Any

from ._errors import UnsupportedError


def of_library(method: Any) -> dict[str, Any] | None:
    """None for an object of neither."""
    return _of_nodepy(method) or _of_scipy(method)


def _classes(kind: type, package: str) -> list[str]:
    return [cls.__name__ for cls in kind.__mro__ if cls.__module__.partition(".")[0] == package]


def _of_nodepy(method: Any) -> dict[str, Any] | None:
    classes = _classes(type(method), "nodepy")
    if not classes:
        return None
    # Two-step and downwind methods have an A and a b too, which are only a part of them.
    if "RungeKuttaMethod" not in classes:
        raise UnsupportedError(f"a {classes[0]} is no one-step Runge-Kutta method")
    arrays = {"name": str(method.name), "A": method.A, "b": method.b, "b_hat": getattr(method, "bhat", None)}
    dense = getattr(method, "b_dense", None)
    if dense is not None:
        # Its first column holds the constant terms.
        if any(row[0] != 0 for row in dense):
            raise UnsupportedError("the dense output does not start from y at θ = 0")
        arrays["b_dense"] = [row[1:] for row in dense]
    return arrays


def _of_scipy(solver: Any) -> dict[str, Any] | None:
    kind = solver if isinstance(solver, type) else type(solver)
    if "OdeSolver" not in _classes(kind, "scipy"):
        return None
    # The base class has `NotImplemented` for each array.
    a, b, c, error, dense = (None if (x := getattr(solver, key, None)) is NotImplemented else x for key in "ABCEP")
    if a is None or b is None or c is None:
        raise UnsupportedError(
            f"{kind.__name__} holds no tableau; probe_order(step) finds the order of a one-step solver"
        )
    # DOP853 blends two estimates, and has no E.
    if error is None:
        return {"name": kind.__name__, "A": a, "b": b, "c": c}
    # The estimate and the dense output use one stage more, at the new point.
    arrays = {"A": [*a, b], "b": [*b, 0], "c": [*c, 1], "b_error": [-x for x in error], "b_dense": dense}
    return {"name": kind.__name__, **arrays}
