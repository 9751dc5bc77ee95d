"""Draws what Go's package figure has worked out. matplotlib is imported only then."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._values import Array, FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "os^DPXph"
_CURVE, _LIMIT = "curve", "limit"  # the ids of lines
_DOWN_ARROW = [(0, 0), (0, -1), (-0.25, -0.6), (0.25, -0.6), (0, -1), (0, 0)]


def render(figure: dict[str, Any], path: FilePath | None, ax: Axes | None) -> Axes:
    """Draw a figure on new axes or add it to some, and save it if there is a path."""
    try:
        import matplotlib
    except ImportError as error:
        raise ImportError("plotting needs matplotlib: pip install matplotlib") from error

    ax = ax or _new_axes(on_screen=path is None)
    ax.set(yscale="log", xlabel=figure["XLabel"], ylabel=figure["YLabel"])
    ax.grid(which="major", color="0.8", linewidth=0.6)
    ax.grid(which="minor", color="0.92", linewidth=0.4)
    ax.set_axisbelow(True)
    heights = [10.0**power for power in figure["Decades"]]
    heights += ax.get_ylim() if ax.has_data() else ()
    ax.autoscale(axis="x")
    ax.set_ylim(min(heights), min(1, max(heights)))
    for series in figure["Series"]:
        if series["Theory"]:
            _draw_limit(ax, series)
        else:
            _draw_curve(ax, series, figure["Colors"])
    _draw_legend(ax)
    if path is not None:
        page: Any = ax.figure
        with matplotlib.rc_context({"pdf.fonttype": 42}):  # publishers refuse Type 3 fonts
            page.savefig(path, dpi=200)
    return ax


def _new_axes(on_screen: bool) -> Axes:
    from matplotlib.figure import Figure

    make: Any = Figure
    if on_screen:
        from matplotlib.pyplot import figure as make
    ax: Axes = make(figsize=(6, 4.2), layout="constrained").add_subplot()
    return ax


def _columns(series: dict[str, Any], *names: str) -> list[Array]:
    return [np.array([point[name] for point in series["Points"] or ()], float) for name in names]


def _draw_curve(ax: Axes, series: dict[str, Any], colours: list[dict[str, int]]) -> None:
    x, y, low, high = _columns(series, "X", "value", "low", "high")
    seen, drawn = y > 0, len(ax.containers)
    colour = "#{R:02x}{G:02x}{B:02x}".format(**colours[drawn % len(colours)])
    marker = _MARKERS[drawn % len(_MARKERS)]
    style: dict[str, Any] = {"color": colour, "markersize": 4.5, "linewidth": 1.3}
    ax.plot(x[seen], y[seen], marker=marker, label=series["Name"], gid=_CURVE, **style)
    spread = np.maximum([(y - low)[seen], (high - y)[seen]], 0)
    ax.errorbar(x[seen], y[seen], spread, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
    if not seen.all():
        for shape, size in (_DOWN_ARROW, 22), ("_", 7):
            ax.plot(x[~seen], high[~seen], ls="none", marker=shape, color=colour, markersize=size)


def _draw_limit(ax: Axes, series: dict[str, Any]) -> None:
    drawn = [line.get_label() for line in ax.lines if line.get_gid() == _LIMIT]
    if series["Name"] not in drawn:
        x, y = _columns(series, "X", "value")
        dashes = ("--", ":", "-.")[len(drawn) % 3]
        ax.plot(x, y, dashes, color="0.35", lw=1, label=series["Name"], gid=_LIMIT)


def _draw_legend(ax: Axes) -> None:
    # Labels are set afterwards, so that "_a" is not hidden and "$5" is not read as mathematics.
    labelled = ax.get_legend_handles_labels()[0]
    handles: list[Any] = [x for x in ax.lines if x.get_gid() == _CURVE]
    handles += [x for x in labelled if x not in handles]
    legend = ax.legend(handles, ["-"] * len(handles), fontsize="small", framealpha=0.9)
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), parse_math=False)
