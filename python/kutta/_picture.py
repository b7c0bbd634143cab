"""A plot, as SVG or on matplotlib's axes. matplotlib is imported only when it is needed."""

import io
import json
import os
from importlib import import_module
from pathlib import Path
from typing import Any

from ._drawing import draw
from ._errors import KuttaError, UnsupportedError

PIXELS_PER_INCH = 90
# Titles, ticks and labels take so many pixels of a chart's width and height.
MARGINS = (110, 130)


class Picture:
    """A plot. It is drawn in floating point, and proves nothing."""

    def __init__(self, svg: str, charts: str = "[]") -> None:
        self.svg, self._charts = svg, charts

    def plot(self, axes: Any = None, *, color: Any = None, label: str | None = None) -> Any:
        """Draws it on matplotlib's `axes`, or in a new figure, and returns the axes.

        Axes that are in use keep their titles, and `color` and `label` tell several pictures apart there.
        The picture of `explore` has several charts: give a list of axes, or one for the first chart alone.
        """
        if axes is None:
            axes = self._subplots(_matplotlib("pyplot").figure)
        all_axes = [axes] if hasattr(axes, "add_patch") else list(getattr(axes, "flat", axes))
        for own, chart in zip(all_axes, json.loads(self._charts), strict=False):
            draw(own, chart, color, label)
        return axes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it in the format that the name says. All but SVG need matplotlib, as `.png` and `.pdf` do."""
        format = Path(path).suffix[1:].lower()
        if format in ("svg", ""):
            Path(path).write_text(self.svg, encoding="utf-8")
            return
        axes = self.plot(self._subplots(_matplotlib("figure").Figure))
        figure, file = getattr(axes, "flat", [axes])[0].figure, io.BytesIO()
        if format not in (known := figure.canvas.get_supported_filetypes()):
            raise KuttaError(f"unknown format of a picture `{format}`; the known ones are {', '.join(known)}")
        figure.savefig(file, format=format, dpi=2 * PIXELS_PER_INCH)
        Path(path).write_bytes(file.getvalue())

    def _subplots(self, new_figure: Any) -> Any:
        widths, heights = zip(*(chart["size"] for chart in json.loads(self._charts)), strict=True)
        pixels = (max(widths) + MARGINS[0], sum(heights) + MARGINS[1] * len(heights))
        figure = new_figure(figsize=[x / PIXELS_PER_INCH for x in pixels], layout="constrained")
        return figure.subplots(len(heights), height_ratios=heights)

    def __repr__(self) -> str:
        return f"<kutta.Picture: {len(self.svg):,} characters of SVG>"

    def _repr_svg_(self) -> str:
        return self.svg


def _matplotlib(module: str) -> Any:
    try:
        return import_module(f"matplotlib.{module}")
    except ImportError:
        raise UnsupportedError("this needs matplotlib; without it, a picture can be saved as .svg") from None
