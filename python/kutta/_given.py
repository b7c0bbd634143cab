"""The many ways to give a method and its claims, brought to one."""

import functools
import os
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

from . import _core
from ._arrays import dimensions, members_of
from ._errors import KuttaError
from ._libraries import of_library
from ._numbers import formula

Source = _core.Tableau | str | dict[str, Any]
# A path, or a name with plain arrays. It can be pickled.
Family = str | tuple[str, list[tuple[str, Any]]]
P = ParamSpec("P")
T = TypeVar("T")

# These keys of a claim are keys of a tableau too.
NO_CLAIMS = {"name", "source"}


def taking_arrays(function: Callable[P, T]) -> Callable[P, T]:
    """Lets `A, b` or `A, b, c` stand where the function has its one argument for the method."""

    @functools.wraps(function)
    def packing(*arguments: Any, **keywords: Any) -> T:
        __tracebackhide__ = True
        places = [k for k, x in enumerate(arguments) if dimensions(x)]
        if len(places) > 1:
            start, end = places[0], places[-1] + 1
            arguments = (*arguments[:start], arguments[start:end], *arguments[end:])
        return function(*arguments, **keywords)

    return packing


def given(method: Any, expect: Mapping[str, Any] | None, arrays: dict[str, Any]) -> tuple[Source, list[str]]:
    """A tableau, a name or path, or arrays; and the claims."""
    # Findings and refinements stand for their tableau.
    method = getattr(method, "tableau", method)
    if (own := _arrays_of(method)) is not None:
        method, arrays = None, {**own, **arrays}
    texts = claims(arrays.pop("expect", {})) + claims({} if expect is None else expect)
    if key := next((key for key in _core.properties() if key in arrays and key not in NO_CLAIMS), None):
        raise KuttaError(f"`{key}` is a claim, and no array; give it as expect={{{key!r}: {arrays[key]!r}}}")
    if (method is None) == (not arrays):
        stray = f", and not both; what is `{next(iter(arrays))}`?" if arrays else ""
        raise KuttaError(f"give a method, or its arrays as A=... and b=...{stray}")
    if isinstance(method, str | os.PathLike):
        return os.fsdecode(method), texts
    if isinstance(method, tuple):
        raise KuttaError("only the matrix A may be followed by b and c; all else takes a keyword")
    handle = getattr(method, "_handle", method)
    if method is None or isinstance(handle, _core.Tableau):
        return handle or arrays, texts
    raise KuttaError(
        f"a value of type {type(method).__name__} is no method: give a name, a path, the arrays A and b, "
        "a method of NodePy or SciPy, or probe(step)"
    )


def _arrays_of(method: Any) -> Mapping[str, Any] | None:
    if isinstance(method, Mapping):
        return method
    if isinstance(method, tuple) and len(method) > 1 and (dimensions(method[0]), dimensions(method[1])) == (1, 2):
        raise KuttaError("the matrix comes first, as in (A, b)")
    if isinstance(method, tuple) and method and dimensions(method[0]) == 2:
        if len(method) > 3:
            raise KuttaError("only A, b and c go without keywords; give the others as in b_hat=...")
        return dict(zip("Abc", method, strict=False))
    return {"A": method} if dimensions(method) == 2 else of_library(method)


def plain_family(source: Source, parameter: Any = None) -> Family:
    """`parameter` is its name, unless the arrays have one."""
    if isinstance(source, _core.Tableau):
        raise KuttaError("it has no free parameter; give a path, or arrays with parameter='g'")
    return source if isinstance(source, str) else members_of({"parameter": parameter, **source})


def parametric(family: Family) -> _core.Parametric:
    """Reads it."""
    return _core.Parametric.load(family) if isinstance(family, str) else _core.Parametric.from_arrays(*family)


def claims(expect: Mapping[str, Any], prefix: str = "") -> list[str]:
    """As `key=value`. The claims on one half of a pair may be a mapping of their own."""
    if not isinstance(expect, Mapping):
        raise KuttaError("claims are a mapping, as in expect={'order': 5}")
    texts = []
    for key, value in expect.items():
        if isinstance(value, Mapping) and not prefix:
            texts += claims(value, f"{key}.")
        elif value is None or isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
            texts.append(f"{prefix}{key}={'null' if value is None else value}")
        else:
            texts.append(f"{prefix}{key}={formula(key, value)}")
    return texts
