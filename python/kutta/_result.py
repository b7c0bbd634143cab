"""What a command prints, in every format, and how it goes to another process."""

import json
from collections.abc import Callable
from typing import Any

from . import _core
from ._errors import KuttaError
from ._notebook import blocks, cell
from ._record import Record
from ._wording import in_python

FORMATS = ("text", "json", "csv", "markdown", "latex")


class Result(Record):
    """What a command prints. `str` gives its text. It can be copied and pickled."""

    def __init__(self, render: Callable[[str], str], owner: _core.Tableau | None = None) -> None:
        super().__init__(json.loads(render("json")), owner)
        self._render = render

    def render(self, format: str = "text") -> str:
        """As `text`, `json`, `csv`, `markdown` or `latex`."""
        text = self._render(format)
        return in_python(text) if format in ("text", "markdown") else text

    def __getstate__(self) -> dict[str, Any]:
        """The compiled result stays behind, and its texts go along."""
        state = {key: value for key, value in vars(self).items() if key != "_handle"}
        return {**state, "_render": _Texts({format: self._render(format) for format in FORMATS})}

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return str(self).strip()

    def _repr_markdown_(self) -> str | None:
        return self.render("markdown")

    def _repr_html_(self) -> str:
        return cell(*blocks(self.render("markdown")))


class _Texts(dict[str, str]):
    def __call__(self, format: str) -> str:
        if format.lower() not in self:
            raise KuttaError(f"unknown format `{format}`; the known ones are {', '.join(self)}")
        return self[format.lower()]
