"""The exceptions. The compiled part raises them too."""

from numbers import Integral

from ._wording import in_python


class KuttaError(ValueError):
    """Unusable input. The message has the cause and, where known, the file and the place."""

    def __init__(self, *messages: object) -> None:
        super().__init__(*(in_python(x) if isinstance(x, str) else x for x in messages))


class FileError(KuttaError):
    """A file cannot be read."""


class LimitError(KuttaError):
    """The input is past a stated limit on size or work."""


class UnsupportedError(KuttaError):
    """The method is of a kind that kutta, or this function, does not cover."""


class NoMethodError(KuttaError):
    """`refine` found no such method within the rounding of the table."""


def count(what: str, value: object) -> int:
    """A whole number that the compiled part can hold."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise KuttaError(f"{what} must be a whole number, and not negative")
    if int(value) >= 2**31:
        raise LimitError(f"past a limit: {what} is too large")
    return int(value)
