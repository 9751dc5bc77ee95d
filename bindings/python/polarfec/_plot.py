"""Figures of error rates. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._curve import AXIS_NAMES, Curve, curve_list
from ._values import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATE_NAMES = {"fer": "Frame error rate", "ber": "Bit error rate"}
# Okabe and Ito's colours, which readers with any colour vision can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^DPXph"
_CURVE, _LIMIT = "curve", "limit"  # the ids of lines
_WIDEST_GAP = 5  # dB
_DOWN_ARROW = [(0, 0), (0, -1), (-0.25, -0.6), (0.25, -0.6), (0, -1), (0, 0)]


def plot(
    curves: Curve | Iterable[Curve],
    path: FilePath | None = None,
    *,
    ax: Axes | None = None,
    rate: Literal["fer", "ber"] = "fer",
    limit: bool = False,
) -> Axes:
    """Draw error rates with their intervals, and return the axes. This needs matplotlib.

    A point with no errors is an arrow down from its upper bound.

    Args:
        curves: Results of `simulate`, all against the same axis.
        path: Where to save the figure, as SVG, PNG or PDF by its ending.
        ax: The axes to add to. By default there is a new figure, which `matplotlib.pyplot.show`
            displays unless `path` is given.
        rate: "fer" for frames or "ber" for bits.
        limit: Add the normal approximation of the finite-length limit, which is for frames.
    """
    curves = curve_list(curves)
    axes = sorted({curve.axis for curve in curves})
    if not curves:
        raise ValueError("there are no curves to draw")
    if len(axes) > 1:
        raise ValueError(f"curves against {axes[0]} and against {axes[1]} cannot share a figure")
    if rate not in _RATE_NAMES:
        raise ValueError(f"unknown rate {rate!r}: choose fer or ber")
    if limit and rate != "fer":
        raise ValueError("the limit is a frame error rate, and cannot be drawn beside ber")
    try:
        import matplotlib
    except ImportError as error:
        raise ImportError("plotting needs matplotlib: pip install matplotlib") from error

    ax = ax or _new_axes(on_screen=path is None)
    ax.set(yscale="log", xlabel=AXIS_NAMES[axes[0]], ylabel=_RATE_NAMES[rate])
    ax.grid(which="major", color="0.8", linewidth=0.6)
    ax.grid(which="minor", color="0.92", linewidth=0.4)
    ax.set_axisbelow(True)
    ax.autoscale()
    for curve in curves:
        _draw_curve(ax, curve, rate)
    ax.set_ylim(top=min(1, ax.get_ylim()[1]))
    if limit:
        _draw_limits(ax, curves)
    _draw_legend(ax)
    if path is not None:
        figure: Any = ax.figure
        with matplotlib.rc_context({"pdf.fonttype": 42}):  # publishers refuse Type 3 fonts
            figure.savefig(path, dpi=200)
    return ax


def _new_axes(on_screen: bool) -> Axes:
    from matplotlib.figure import Figure

    make: Any = Figure
    if on_screen:
        from matplotlib.pyplot import figure as make
    ax: Axes = make(figsize=(6, 4.2), layout="constrained").add_subplot()
    return ax


def _draw_curve(ax: Axes, curve: Curve, rate: str) -> None:
    x, y = getattr(curve, curve.axis), getattr(curve, rate)
    low, high = getattr(curve, f"{rate}_low"), getattr(curve, f"{rate}_high")
    seen, drawn = ~np.isnan(y), len(ax.containers)
    colour, marker = _COLOURS[drawn % len(_COLOURS)], _MARKERS[drawn % len(_MARKERS)]
    style: dict[str, Any] = {"color": colour, "markersize": 4.5, "linewidth": 1.3}
    ax.plot(x[seen], y[seen], marker=marker, label=curve.label, gid=_CURVE, **style)
    spread = np.maximum([(y - low)[seen], (high - y)[seen]], 0)
    ax.errorbar(x[seen], y[seen], spread, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
    if not seen.all():
        for shape, size in (_DOWN_ARROW, 22), ("_", 7):
            ax.plot(x[~seen], high[~seen], ls="none", marker=shape, color=colour, markersize=size)
        ax.update_datalim([(x[~seen][0], high[~seen].min() / 1.5)])  # room for the arrows


def _draw_limits(ax: Axes, curves: list[Curve]) -> None:
    swept = np.concatenate([getattr(curve, curve.axis) for curve in curves])
    if not swept.size:
        return
    # A limit lies to one side of its curve, and is drawn over the same rates.
    bottom, _ = ax.set_ylim(ax.get_ylim())
    top = max(curve.fer_high.max(initial=0) for curve in curves)
    if curves[0].axis == "probability":
        x = np.linspace(swept.min(), 1, 400)[1:-1]
    else:
        x = np.linspace(swept.min() - _WIDEST_GAP, swept.max(), 400)
    channels = [_channel(curve) for curve in curves]
    for curve, channel in zip(curves, channels, strict=True):
        code = curve.code
        label = f"normal approximation ({code.n}, {code.k})"
        label += f", {channel}" if len(set(channels)) > 1 else ""
        limits = [line for line in ax.lines if line.get_gid() == _LIMIT]
        if any(line.get_label() == label for line in limits):
            continue
        points = x[x <= 0.5] if channel == "bsc" else x
        y = curve.limit(points)
        shown = (y > bottom / 10) & (y < min(0.9, top))
        dashes = ("--", ":", "-.")[len(limits) % 3]
        ax.plot(points[shown], y[shown], dashes, color="0.35", lw=1, label=label, gid=_LIMIT)


def _channel(curve: Curve) -> str:
    experiment = curve._saved["experiment"]
    return f"{experiment['channel']} {experiment.get('modulation', '')}".strip()


def _draw_legend(ax: Axes) -> None:
    # Labels are set afterwards, so that "_a" is not hidden and "$5" is not read as mathematics.
    labelled = ax.get_legend_handles_labels()[0]
    handles: list[Any] = [x for x in ax.lines if x.get_gid() == _CURVE]
    handles += [x for x in labelled if x not in handles]
    legend = ax.legend(handles, ["-"] * len(handles), fontsize="small", framealpha=0.9)
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), parse_math=False)
