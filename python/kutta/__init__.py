"""Proves what a Runge-Kutta method does.

>>> import kutta
>>> kutta.verify("radau-iia:5").assumption_1_3
True
>>> kutta.verify(A=[[0, 0], ["2/3", 0]], b=["1/4", "3/4"]).order
2

Each function takes a method as `Tableau` does. Unusable input raises `KuttaError`, which is a `ValueError`.
Long calls release the GIL, and Ctrl-C stops them.
"""

from ._algebraic import Algebraic
from ._commands import (
    assert_claims,
    catalogue,
    converge,
    export,
    load,
    load_all,
    orders,
    parse,
    rates,
    refine,
    verify,
)
from ._core import VERSION
from ._errors import FileError, KuttaError, LimitError, NoMethodError, UnsupportedError
from ._exploration import Exploration, explore
from ._findings import Claim, Findings, Notice, Suspect
from ._picture import Picture
from ._probe import ProbedOrder, probe, probe_order
from ._record import Interval, Record
from ._result import Result
from ._results import Orders, Rates, Refinement, Study
from ._stability import StabilityFunction
from ._tableau import Tableau

__version__ = VERSION
__all__ = [
    "Algebraic",
    "Claim",
    "Exploration",
    "FileError",
    "Findings",
    "Interval",
    "KuttaError",
    "LimitError",
    "NoMethodError",
    "Notice",
    "Orders",
    "Picture",
    "Rates",
    "ProbedOrder",
    "Record",
    "Refinement",
    "Result",
    "StabilityFunction",
    "Study",
    "Suspect",
    "Tableau",
    "UnsupportedError",
    "assert_claims",
    "catalogue",
    "converge",
    "explore",
    "export",
    "load",
    "load_all",
    "orders",
    "parse",
    "probe",
    "probe_order",
    "rates",
    "refine",
    "verify",
]
