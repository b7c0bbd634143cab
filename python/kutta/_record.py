"""The JSON of a command as an object."""

import json
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar

from . import _core
from ._algebraic import Algebraic, exact, fraction
from ._wording import in_python

# Text under these keys is a number: exact if the findings are, or a fraction in any case.
VALUES = {"r_infinity", "numerator", "denominator", "e_polynomial", "residual", "excess", "value", "exact"}
VALUES |= {"leading_coefficient", "exact_low", "exact_high", "fails_at"}
FRACTIONS = {"low", "high", "t", "re", "im", "radius", "density", "mu", "predicted"}
FRACTIONS |= {"step", "integrated", "derivative", "graph_norm", "l2", "h1", "energy"}
FRACTIONS |= {"step_theta", "integrated_theta", "energy_theta", "graph_norm_theta"}


class Record(Mapping[str, Any]):
    """An object of the JSON. Its keys are attributes too, and its numbers are numbers.

    An exact number is a `Fraction` or an `Algebraic`; one that comes from a rounded table is a `float`.
    It cannot be changed, so it is its own copy.
    """

    # The classes of the objects under some keys, and the keys whose text is only text.
    _KINDS: ClassVar[dict[str, type["Record"]]] = {}
    _TEXTS: ClassVar[tuple[str, ...]] = ()

    def __init__(self, data: dict[str, Any], owner: _core.Tableau | None = None, is_exact: bool = True) -> None:
        self._data, self._owner = data, owner
        self._is_exact = data["evidence"] == "exact" if "evidence" in data else is_exact

    def to_dict(self) -> dict[str, Any]:
        """The JSON itself, with exact numbers as text."""
        return dict(json.loads(json.dumps(self._data)))

    def _converted(self, key: str, value: Any) -> Any:
        if isinstance(value, list):
            return [self._converted(key, item) for item in value]
        if isinstance(value, dict):
            kind = Interval if "includes_low" in value else self._KINDS.get(key, Record)
            return kind(value, self._owner, self._is_exact)
        if not isinstance(value, str) or key in self._TEXTS:
            return value
        if key in VALUES:
            return exact(value, self._owner) if self._is_exact else _float(value, self._owner)
        if key in FRACTIONS:
            return fraction(value)
        return in_python(value) if key.endswith(("message", "reason")) else value

    def __getitem__(self, key: str | int) -> Any:
        # So that a count may be an `int`, as in order_at_least[3].
        return self._converted(str(key), self._data[str(key)])

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._data:
            raise AttributeError(f"{type(self).__name__} has no attribute {key!r}", name=key, obj=self)
        return self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __copy__(self) -> "Record":
        return self

    def __deepcopy__(self, memo: object) -> "Record":
        return self

    def __repr__(self) -> str:
        return repr(self._data)


class Interval(Record):
    """A connected part of a set. `low` and `high` are floats beside the exact ends, and None is infinite."""

    low: float | None
    high: float | None
    includes_low: bool
    includes_high: bool
    exact_low: Fraction | Algebraic | None
    exact_high: Fraction | Algebraic | None


def _float(text: str, owner: _core.Tableau | None) -> Any:
    try:
        return float(text)
    except ValueError:
        # The witness of `order_as_written` is exact, even for a rounded table, and so may be one half of a pair.
        return exact(text, owner)
