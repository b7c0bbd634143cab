"""A method, however it was given."""

import copyreg
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from . import _core
from ._arrays import members_of
from ._errors import KuttaError, count
from ._given import given, parametric, plain_family
from ._numbers import formula
from ._rounded import Entry, entries, negated, total
from ._wording import in_python


class Tableau:
    """A method in exact arithmetic, in any form, with the claims that came with it.

    `method` is a name from `catalogue()`, a family such as `"radau-iia:5"`, a path, a NodePy method, a
    solver of SciPy, or a mapping of arrays. In its place may stand `A, b` or `A, b, c`, or keywords with the keys
    of a tableau file: `A`, `b`, `c`, `b_hat`, `b_error`, `b_dense`, `name`, or for another form
    `explicit={"A": ..., "b": ...}` and its kin.

    Entries are `int`, `Fraction`, `Decimal`, formulas as `str`, and SymPy numbers, all of which are read as in
    a file; or floats of Python, NumPy, mpmath or SymPy, which count as rounded to their own precision.
    `expect` adds claims, as in `{"order": 5, "l_stable": True}`. `set={"g": "1/4"}` fixes a free parameter.

    A tableau cannot be changed. Two are equal if they have the same numbers in the same form, whatever their names.
    """

    __slots__ = ("_handle",)
    _handle: _core.Tableau

    def __init__(
        self,
        method: Any = None,
        /,
        *vectors: Any,
        expect: Mapping[str, Any] | None = None,
        set: Mapping[Any, Any] | None = None,
        **arrays: Any,
    ) -> None:
        source, texts = given((method, *vectors) if vectors else method, expect, arrays)
        if set is not None:
            if not isinstance(set, Mapping) or len(set) != 1:
                raise KuttaError("`set` gives one parameter its value, as in set={'g': '1/4'}")
            [(name, value)] = set.items()
            self._handle = parametric(plain_family(source, name)).at(f"{name}={formula(str(name), value)}")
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
        Each remembers how it was rounded. A family member with no closed form comes to 40 digits.
        """
        arrays: dict[str, Any] = {}
        for key, part in self._handle.arrays():
            section, _, name = key.rpartition(".")
            (arrays.setdefault(section, {}) if section else arrays)[name] = entries(part)
        return arrays

    def _butcher(self) -> dict[str, Any]:
        return self.in_form("butcher").arrays

    @property
    def A(self) -> list[list[Entry]]:
        """The Butcher matrix. A low-storage form is converted, here and in the vectors."""
        return list(self._butcher()["A"])

    @property
    def b(self) -> list[Entry]:
        """The weights."""
        return list(self._butcher()["b"])

    @property
    def c(self) -> list[Entry]:
        """The nodes as they were given, or else the row sums."""
        arrays = self._butcher()
        return list(arrays.get("c") or map(total, arrays["A"]))

    @property
    def b_hat(self) -> list[Entry] | None:
        """The embedded weights, also where error weights were given; None if there are neither."""
        arrays = self._butcher()
        if "b_error" in arrays:
            return [total([x, negated(y)]) for x, y in zip(arrays["b"], arrays["b_error"], strict=True)]
        return arrays.get("b_hat")

    def to_numpy(self) -> tuple[Any, Any, Any]:
        """A, b and c as arrays of doubles."""
        array = import_module("numpy").array
        return array(self.A, float), array(self.b, float), array(self.c, float)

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

    def __eq__(self, other: object) -> bool:
        return self._numbers() == other._numbers() if isinstance(other, Tableau) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.form, self.stages))

    def _numbers(self) -> dict[str, Any]:
        """Without what is only another way to write a Butcher tableau."""
        arrays = {key: value for key, value in self.arrays.items() if key not in ("tolerance", "b_error")}
        return {**arrays, "c": self.c, "b_hat": self.b_hat} if self.form == "butcher" else arrays

    def __copy__(self) -> "Tableau":
        return self

    def __deepcopy__(self, memo: object) -> "Tableau":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Tableau, (self._handle,)

    def _repr_html_(self) -> str:
        return in_python(self._handle.typeset())


def _restored(snapshot: str) -> _core.Tableau:
    return _core.Tableau.from_snapshot(snapshot)


copyreg.pickle(_core.Tableau, lambda handle: (_restored, (handle.snapshot(),)))
