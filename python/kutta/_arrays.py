"""From keyword arguments to the arrays that the compiled part takes."""

from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import KuttaError, LimitError
from ._numbers import longest_mantissa, plain

# A Shu-Osher form may have a row more than stages.
MAX_LENGTH = 257
MATRICES = ("A", "b_dense", "alpha", "beta", "gamma", "a", "C")


def members_of(arrays: Mapping[str, Any]) -> tuple[str, list[tuple[str, Any]]]:
    """The name and the plain arrays. The keys are those of a tableau file, and a table of that file is a mapping."""
    members: list[tuple[str, Any]] = []
    for key, value in arrays.items():
        members += [(f"{key}.{x}", y) for x, y in value.items()] if isinstance(value, Mapping) else [(str(key), value)]
    shaped = [(key, *_shaped(key, value)) for key, value in members if value is not None and key != "name"]
    bits = longest_mantissa(x for _, _, rows in shaped for row in rows for x in row)
    converted = []
    for key, depth, rows in shaped:
        entries = [
            [x if type(x) is float else _entry(x, bits, key, (i, j)[2 - depth :]) for j, x in enumerate(row, 1)]
            for i, row in enumerate(rows, 1)
        ]
        converted.append((key, entries if depth == 2 else entries[0] if depth == 1 else entries[0][0]))
    return str(arrays.get("name") or "unnamed"), converted


def _entry(x: Any, bits: int, key: str, place: tuple[int, ...]) -> Any:
    try:
        return plain(x, bits)
    except KuttaError as error:
        index = f"[{','.join(map(str, place))}]" if place else ""
        raise type(error)(f"{key}{index}: {error}") from None


def dimensions(value: Any) -> int:
    """2 for a matrix and 1 for a vector, judged by the first entry."""
    items = _items(value)
    return 0 if items is None else 2 if items and _items(items[0]) is not None else 1


def _items(value: Any) -> list[Any] | None:
    """None for a single value. NumPy's `tolist` would widen singles, so it is only for doubles."""
    if isinstance(value, float | int | str):
        return None
    if hasattr(value, "rows") and hasattr(value, "cols"):
        size, items = max(value.rows, value.cols), value.tolist
    elif hasattr(value, "free_symbols") and hasattr(value, "tolist") and value.shape:
        size, items = max(value.shape), value.tolist
    elif hasattr(value, "toarray"):
        size, items = max(value.shape), value.toarray
    elif getattr(value, "ndim", 0) > 0 and hasattr(value, "__array__"):
        if hasattr(value, "filled") and value.mask.any():
            raise KuttaError("a masked array hides some of its entries")
        size, items = len(value), value.tolist if getattr(value, "dtype", None) == "float64" else value.__array__
    elif isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        size, items = len(value), lambda: value
    else:
        return None
    if size > MAX_LENGTH:
        raise LimitError("past a limit: a tableau may have 256 stages")
    return list(items())


def _shaped(key: str, value: Any) -> tuple[int, list[list[Any]]]:
    """The depth in lists, and the entries as rows."""
    outer = _items(value)
    if outer is None:
        return 0, [[value]]
    inner = [_items(item) for item in outer]
    rows = [row for row in inner if row is not None]
    if not rows:
        return 1, [outer]
    if len(rows) < len(outer):
        raise KuttaError(f"{key} has both numbers and lists in it")
    section, _, name = key.rpartition(".")
    is_vector = name not in MATRICES or (section in ("williamson", "van_der_houwen") and name != "b_dense")
    # SymPy and mpmath hold a vector as a matrix with one column or one row.
    if is_vector and (len(rows) == 1 or all(len(row) == 1 for row in rows)):
        return 1, [[x for row in rows for x in row]]
    return 2, rows
