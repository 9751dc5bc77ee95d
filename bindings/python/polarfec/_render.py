"""Draws what Go's package figure has worked out. matplotlib is imported only then."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from ._search import search
from ._values import Array, Check, FilePath, checked, flag, reals, text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIZE = 6, 4.2  # inches
_MARKERS = "os^DPXph"
_CURVE, _LIMIT = "curve", "limit"  # the ids of lines
_DOWN_ARROW = [(0, 0), (0, -1), (-0.25, -0.6), (0.25, -0.6), (0, -1), (0, 0)]
_DASHES = "--", ":", "-.", (0, (10, 2.5))


def _names(name: str, values: Any) -> list[str]:
    listed = values if np.iterable(values) and not isinstance(values, str) else [values]
    return [text(name, value) for value in listed]


_OPTIONS: dict[str, Check] = {
    **dict.fromkeys(("thresholds", "ml"), flag),
    **dict.fromkeys(("title", "xlabel", "ylabel", "legend"), text),
    **dict.fromkeys(("size", "xlim", "ylim"), reals),
    "bounds": _names,
    "limit": lambda _, value: bool(value),
}


def draw(
    saved: list[dict[str, Any]],
    labels: list[str],
    *,
    path: FilePath | None,
    ax: Axes | None,
    rate: str,
    **given: Any,
) -> Axes:
    """Draw saved curves with the arguments of `polarfec.plot`."""
    if rate not in ("fer", "ber"):
        raise ValueError(f"unknown rate {rate!r}: choose fer or ber")
    options = checked(_OPTIONS, given) | {"ber": rate == "ber"}
    if ax is not None and "size" in options:
        raise ValueError("size is that of a new figure, so it cannot go with ax")
    request = {"curves": saved, "labels": labels, "options": options}
    figure, interrupt = search("start_figure", request)
    if interrupt:
        raise interrupt
    for note in figure["Notes"] or ():
        warnings.warn(note, stacklevel=3)
    return _render(figure, path, ax)


def _render(figure: dict[str, Any], path: FilePath | None, ax: Axes | None) -> Axes:
    """Draw a figure on new axes or add it to some, and save it if there is a path."""
    try:
        import matplotlib
    except ImportError as error:
        raise ImportError("plotting needs matplotlib: pip install matplotlib") from error

    ax = ax or _new_axes(figure["Size"] or _SIZE, on_screen=path is None)
    _set_up_axes(ax, figure)
    for series in figure["Series"]:
        if series["Theory"]:
            _draw_limit(ax, series)
        elif series["Floor"]:
            _draw_floor(ax, series)
        else:
            _draw_curve(ax, series, figure)
    _draw_legend(ax, figure["Legend"])
    if path is not None:
        page: Any = ax.figure
        with matplotlib.rc_context({"pdf.fonttype": 42}):  # publishers refuse Type 3 fonts
            page.savefig(path, dpi=200)
    return ax


def _new_axes(size: Any, on_screen: bool) -> Axes:
    from matplotlib.figure import Figure

    make: Any = Figure
    if on_screen:
        from matplotlib.pyplot import figure as make
    ax: Axes = make(figsize=size, layout="constrained").add_subplot()
    return ax


def _set_up_axes(ax: Axes, figure: dict[str, Any]) -> None:
    # Text is text, as it is for the command: "$5" is not mathematics.
    ax.set_xlabel(figure["XLabel"], parse_math=False)
    ax.set_ylabel(figure["YLabel"], parse_math=False)
    if figure["Title"]:
        ax.set_title(figure["Title"], parse_math=False)
    ax.grid(which="major", color="0.8", linewidth=0.6)
    ax.grid(which="minor", color="0.92", linewidth=0.4)
    ax.set_axisbelow(True)
    if figure["Logarithmic"]:
        ax.set_yscale("log")
        heights = [*figure["Heights"], *(ax.get_ylim() if ax.has_data() else ())]
        ax.set_ylim(min(heights), min(1, max(heights)))
    ax.autoscale(axis="x")
    if figure["XLim"]:
        ax.set_xlim(*figure["XLim"])
    if figure["YLim"]:
        ax.set_ylim(*figure["YLim"])


def _columns(series: dict[str, Any], *names: str) -> list[Array]:
    return [np.array([point[name] for point in series["Points"] or ()], float) for name in names]


def _style(number: int, colours: list[dict[str, int]]) -> dict[str, Any]:
    colour = "#{R:02x}{G:02x}{B:02x}".format(**colours[number % len(colours)])
    return {"color": colour, "marker": _MARKERS[number % len(_MARKERS)], "markersize": 4.5}


def _draw_curve(ax: Axes, series: dict[str, Any], figure: dict[str, Any]) -> None:
    x, y, low, high = _columns(series, "X", "value", "low", "high")
    seen = (y > 0) | (not figure["Logarithmic"])
    style = _style(len(ax.containers), figure["Colors"])
    colour = style["color"]
    ax.plot(x[seen], y[seen], linewidth=1.3, label=series["Name"], gid=_CURVE, **style)
    spread = np.maximum([(y - low)[seen], (high - y)[seen]], 0)
    ax.errorbar(x[seen], y[seen], spread, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
    if not seen.all():
        for shape, size in (_DOWN_ARROW, 22), ("_", 7):
            ax.plot(x[~seen], high[~seen], ls="none", marker=shape, color=colour, markersize=size)


def _draw_floor(ax: Axes, series: dict[str, Any]) -> None:
    above = [line for line in ax.lines if line.get_gid() == _CURVE][-1]
    (floor,) = ax.plot(*_columns(series, "X", "value"), gid=_CURVE)
    floor.update_from(above)
    floor.set(label=series["Name"], linestyle=":", linewidth=1, markerfacecolor="none")


def _draw_limit(ax: Axes, series: dict[str, Any]) -> None:
    drawn = [line.get_label() for line in ax.lines if line.get_gid() == _LIMIT]
    if series["Name"] not in drawn:
        x, y = _columns(series, "X", "value")
        dashes = _DASHES[len(drawn) % len(_DASHES)]
        ax.plot(x, y, linestyle=dashes, color="0.35", lw=1, label=series["Name"], gid=_LIMIT)


def _draw_legend(ax: Axes, place: str) -> None:
    if (old := ax.get_legend()) is not None:
        old.remove()
    if place == "none":
        return
    # Labels are set afterwards, so that "_a" is not hidden and "$5" is not read as mathematics.
    labelled = ax.get_legend_handles_labels()[0]
    handles: list[Any] = [x for x in ax.lines if x.get_gid() == _CURVE]
    handles += [x for x in labelled if x not in handles]
    legend = ax.legend(handles, ["-"] * len(handles), fontsize="small", **_placing(place))
    for entry, handle in zip(legend.get_texts(), handles, strict=True):
        entry.set(text=handle.get_label(), parse_math=False)


def _placing(place: str) -> dict[str, Any]:
    """Return matplotlib's keywords for a place of the legend."""
    if place == "below":  # the padding clears the ticks and the axis's name
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.4}
        return below | {"frameon": False}
    if place == "right":
        return {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    return {"loc": place.replace("-", " ") or None, "framealpha": 0.9}
