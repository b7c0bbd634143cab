"""Draws one chart of the compiled part with matplotlib."""

import math
from importlib import import_module
from typing import Any

LINES = {"Solid": "-", "Dashed": "--", "None": "none"}
MARKERS = {"Circle": "o", "Triangle": "^", "Square": "s", "Cross": "x", None: ""}


def draw(axes: Any, chart: dict[str, Any], color: Any, label: str | None) -> None:
    """`color` and `label` replace the chart's own."""
    is_fresh, background = not axes.has_data(), chart["background"] or {}
    for name in "xy":
        _set_axis(axes, name, chart[name], is_fresh)
    if is_fresh and not label and not axes.get_title():
        axes.set_title(_plain(chart["title"]))
    if "shaded" in background:
        _shade(axes, background["shaded"], color or background["colour"], label or _plain(chart["subtitle"]))
    if "bands" in background:
        _bands(axes, background["bands"], chart["x"]["range"])
    for k, series in enumerate(chart["series"]):
        own = _plain(series["label"] or "")
        if label:
            own = label if k == 0 and not background else ""
        _curve(axes, series, color or series["colour"], own)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small", loc="upper right" if background else "best")


def _plain(text: str) -> str:
    """A method's name is text, and no TeX."""
    return text.replace("$", r"\$")


def _set_axis(axes: Any, name: str, axis: dict[str, Any], is_fresh: bool) -> None:
    ends = axis["range"] + ([] if is_fresh else list(getattr(axes, f"get_{name}lim")()))
    settings = {}
    if is_fresh and axis["logarithmic"]:
        settings[f"{name}scale"] = "log"
    if not getattr(axes, f"get_{name}label")():
        settings[f"{name}label"] = _plain(axis["label"])
    axes.set(**settings)
    axes.set(**{f"{name}lim": (min(ends), max(ends))})
    if is_fresh and axis["ticks"] is not None:
        own = getattr(axes, f"{name}axis")
        own.set_ticks(axis["ticks"], [f"{x:g}" for x in axis["ticks"]])
        own.set_ticks([], minor=True)


def _curve(axes: Any, series: dict[str, Any], color: Any, label: str) -> None:
    x, y = ([math.nan if point[k] is None else point[k] for point in series["points"]] for k in (0, 1))
    is_open = series["faded"] or series["marker"] == "Square"
    axes.plot(
        x,
        y,
        color=color,
        label=label,
        linestyle=LINES[series["line"]],
        marker=MARKERS[series["marker"]],
        markerfacecolor="none" if is_open else color,
    )


def _shade(axes: Any, loops: list[list[list[float]]], color: Any, label: str) -> None:
    """The set lies on the same side of every loop, so holes stay empty."""
    path, patches, colors = (import_module(f"matplotlib.{x}") for x in ("path", "patches", "colors"))
    if loops:
        outline = path.Path.make_compound_path(*(path.Path([*loop, loop[0]], closed=True) for loop in loops))
        axes.add_patch(patches.PathPatch(outline, facecolor=colors.to_rgba(color, 0.22), edgecolor=color, label=label))
    axes.axhline(0, color="grey", linewidth=0.6)
    axes.axvline(0, color="grey", linewidth=0.6)
    axes.set_aspect("equal")


def _bands(axes: Any, bands: list[dict[str, Any]], window: list[float]) -> None:
    """A full dot is an end that belongs to the set."""
    for row, band in enumerate(bands):
        color = band["colour"]
        for ends in band["intervals"]:
            low, high = (edge if x is None else x for (x, _), edge in zip(ends, window, strict=True))
            axes.plot([low, high], [row, row], color=color, linewidth=4, solid_capstyle="butt")
            for x, is_included in (end for end in ends if end[0] is not None):
                axes.plot(x, row, "o", color=color, markerfacecolor=color if is_included else "white", zorder=3)
    axes.set_yticks(range(len(bands)), [_plain(band["label"]) for band in bands])
    axes.set_ylim(len(bands) - 0.5, -0.5)
