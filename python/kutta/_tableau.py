"""A method, however it was given."""

import os
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _core
from ._algebraic import DECIMAL, FRACTION, Algebraic, exact
from ._arrays import members_of, of_nodepy
from ._errors import KuttaError, count
from ._numbers import formula

Entry = Fraction | Algebraic | Decimal | float


class Tableau:
    """A method in exact arithmetic, in any form, with the claims that came with it.

    `method` is a name from `catalogue()`, a family such as `"radau-iia:5"`, a path, a NodePy method, or a
    mapping of arrays. In its place the arrays may be keywords, with the keys of a tableau file: `A`, `b`, `c`,
    `b_hat`, `b_error`, `b_dense`, `name`, or for another form `explicit={"A": ..., "b": ...}` and its kin.

    Entries are `int`, `Fraction`, `Decimal`, formulas as `str`, and SymPy numbers, all of which are read as in
    a file; or floats of Python, NumPy, mpmath or SymPy, which count as rounded to their own precision.
    `expect` adds claims, as in `{"order": 5, "l_stable": True}`. `set={"g": "1/4"}` fixes a free parameter.
    """

    __slots__ = ("_handle",)
    _handle: _core.Tableau

    def __init__(
        self,
        method: Any = None,
        /,
        *,
        expect: Mapping[str, Any] | None = None,
        set: Mapping[Any, Any] | None = None,
        **arrays: Any,
    ) -> None:
        source, texts = given(method, expect, arrays)
        if set is not None:
            if not isinstance(set, Mapping) or len(set) != 1:
                raise KuttaError("`set` gives one parameter its value, as in set={'g': '1/4'}")
            [(name, value)] = set.items()
            self._handle = family(source, name).at(f"{name}={formula(str(name), value)}")
        elif isinstance(source, str):
            self._handle = _core.Tableau.load(source)
        else:
            self._handle = _core.Tableau.from_arrays(*members_of(source)) if isinstance(source, dict) else source
        if texts:
            self._handle = self._handle.expect(texts)

    @property
    def name(self) -> str:
        """What reports call it."""
        return self._handle.header()[0]

    @property
    def source(self) -> str | None:
        """Whom its file credits."""
        return self._handle.header()[1]

    @property
    def form(self) -> str:
        """How it is written, as in the key `form` of the findings: `butcher`, `additive`, `nystrom` and so on."""
        return self._handle.header()[2]

    @property
    def stages(self) -> int:
        """The number of stages."""
        return self._handle.header()[3]

    @property
    def arrays(self) -> dict[str, Any]:
        """Its arrays, in a mapping that `Tableau` takes back.

        Exact entries are `Fraction` or `Algebraic`, decimals are `Decimal`, and floats are `float`.
        A family member with no closed form comes to 40 digits.
        """
        arrays: dict[str, Any] = {}
        for key, part in self._handle.arrays():
            section, _, name = key.rpartition(".")
            (arrays.setdefault(section, {}) if section else arrays)[name] = _entries(part)
        return arrays

    @property
    def A(self) -> list[list[Entry]]:
        """The Butcher matrix. A low-storage form is converted."""
        return list(self.in_form("butcher").arrays["A"])

    @property
    def b(self) -> list[Entry]:
        """The weights. A low-storage form is converted."""
        return list(self.in_form("butcher").arrays["b"])

    def in_form(self, form: str) -> "Tableau":
        """The same method as `butcher`, `williamson`, `van_der_houwen` or `shu_osher`."""
        return Tableau(self._handle.in_form(form))

    def export(self, format: str = "toml", *, digits: int | None = None) -> str:
        """As `toml`, `json`, `latex`, `rust`, `c`, `fortran`, `julia` or `python`; exact unless given `digits`."""
        return self._handle.export(format, None if digits is None else count("digits", digits))

    def __str__(self) -> str:
        return self.export()

    def __repr__(self) -> str:
        return f"<kutta.Tableau {self.name!r}: {self.form}, {self.stages} stages>"


def _entries(x: Any) -> Any:
    if isinstance(x, list):
        return [_entries(item) for item in x]
    if isinstance(x, float):
        return x
    return Decimal(x) if DECIMAL.fullmatch(x) and not FRACTION.fullmatch(x) else exact(x)


Source = _core.Tableau | str | dict[str, Any]


def given(method: Any, expect: Mapping[str, Any] | None, arrays: dict[str, Any]) -> tuple[Source, list[str]]:
    """A tableau, a name or path, or arrays; and the claims."""
    # Findings and refinements stand for their tableau.
    method = getattr(method, "tableau", method)
    if isinstance(method, Mapping) or (of_method := of_nodepy(method)):
        method, arrays = None, {**(method if isinstance(method, Mapping) else of_method or {}), **arrays}
    texts = claims(arrays.pop("expect", {})) + claims({} if expect is None else expect)
    if (method is None) == (not arrays):
        stray = f", and not both; what is `{next(iter(arrays))}`?" if arrays else ""
        raise KuttaError(f"give a method, or its arrays as A=... and b=...{stray}")
    if isinstance(method, str | os.PathLike):
        return os.fsdecode(method), texts
    if isinstance(method, Tableau):
        return method._handle, texts
    if method is None or isinstance(method, _core.Tableau):
        return method or arrays, texts
    raise KuttaError(
        f"a value of type {type(method).__name__} is no method: give a name, a path, a NodePy method, "
        "arrays as A=... and b=..., or probe(step)"
    )


def family(source: Source, parameter: Any = None) -> _core.Parametric:
    """`parameter` is its name, unless the arrays have one."""
    if isinstance(source, str):
        return _core.Parametric.load(source)
    if not isinstance(source, dict):
        raise KuttaError("it has no free parameter; give a path, or arrays with parameter='g'")
    return _core.Parametric.from_arrays(*members_of({"parameter": parameter, **source}))


def claims(expect: Mapping[str, Any], prefix: str = "") -> list[str]:
    """As `key=value`. The claims on one half of a pair may be a mapping of their own."""
    if not isinstance(expect, Mapping):
        raise KuttaError("claims are a mapping, as in expect={'order': 5}")
    texts = []
    for key, value in expect.items():
        if isinstance(value, Mapping) and not prefix:
            texts += claims(value, f"{key}.")
        elif value is None or isinstance(value, bool):
            texts.append(f"{prefix}{key}={'null' if value is None else value}")
        else:
            texts.append(f"{prefix}{key}={formula(key, value)}")
    return texts
