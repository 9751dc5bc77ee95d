"""The results of a simulation, their files and their figures."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import ask, facts, file_name
from ._code import Code
from ._display import curve_table
from ._render import draw
from ._values import FilePath, arguments, checked, count, integers, printable, reals, text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEASURED = (
    *("frames", "frame_errors", "undetected_errors", "ml_errors", "bit_errors"),
    *("fer", "fer_low", "fer_high", "ber", "ber_low", "ber_high", "seconds"),
)


class Estimate(NamedTuple):
    """A measured value and its 95 % confidence interval."""

    value: float
    low: float
    high: float


class Curve:
    """What `simulate` measured. Each array has an entry for each point, in increasing order.

    A point with no errors has no rate, only a bound: its `fer` and `ber` are NaN, and `fer_high`
    and `ber_high` say how low they are known to be. Intervals have 95 % confidence.

    Attributes:
        label: The curve's name in tables and figures. It names the release that counted, if that
            one counted otherwise than this.
        axis: Which of "ebn0", "esn0", "probability" and "points" was swept.
        done: The run was not cut short.
        threshold: The value on that axis which a search found for `target_fer`, or None.
        ebn0: Eb/N0 in dB; NaN for "bec" and "bsc".
        esn0: Es/N0 in dB; NaN for "bec" and "bsc".
        probability: That of an erasure or a flip; NaN for other channels.
        points: Those of your own channel, if it was given `points`; otherwise NaN.
        frames: How many frames were run.
        frame_errors: Those that had a wrong bit or were not ok.
        undetected_errors: Those frame errors that the decoder called ok.
        ml_errors: Those undetected errors whose codeword was likelier than the one sent. Maximum
            likelihood would lose them too, so `ml_errors / frames` bounds every decoder from below.
        bit_errors: Wrong message bits.
        fer: The frame error rate, between `fer_low` and `fer_high`.
        ber: The bit error rate, between `ber_low` and `ber_high`.
        seconds: How long the point took.
    """

    def __init__(self, described: dict[str, Any]) -> None:
        self._saved = saved = described["saved"]

        def counts(name: str) -> NDArray[np.int64]:
            return np.array([point.get(name, 0) for point in saved["points"]], dtype=np.int64)

        def measures(name: str) -> NDArray[np.float64]:
            return np.array([point.get(name) for point in saved["points"]], dtype=np.float64)

        self.label: str = described["label"]
        self.axis: str = described["axis"]
        self.done: bool = saved["done"]
        self.threshold = Estimate(**saved["threshold"]) if "threshold" in saved else None
        self.ebn0 = measures("ebn0")
        self.esn0 = measures("esn0")
        self.probability = measures("probability")
        self.points = measures("points")
        self.frames = counts("frames")
        self.frame_errors = counts("frame_errors")
        self.undetected_errors = counts("undetected_errors")
        self.ml_errors = counts("ml_errors")
        self.bit_errors = counts("bit_errors")
        self.fer = measures("fer")
        self.fer_low = measures("fer_low")
        self.fer_high = measures("fer_high")
        self.ber = measures("ber")
        self.ber_low = measures("ber_low")
        self.ber_high = measures("ber_high")
        self.seconds = measures("seconds")

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An older release's pickle lacks the columns that have come since.
        Curve.__init__(self, {"saved": state["_saved"], **state})
        vars(self).update(state)

    @classmethod
    def from_counts(
        cls,
        ebn0: ArrayLike | None = None,
        *,
        esn0: ArrayLike | None = None,
        probability: ArrayLike | None = None,
        points: ArrayLike | None = None,
        frames: ArrayLike,
        frame_errors: ArrayLike,
        bit_errors: ArrayLike | None = None,
        n: int | None = None,
        k: int | None = None,
        channel: str | None = None,
        modulation: str | None = None,
        label: str | None = None,
    ) -> Curve:
        """Make a curve of counts from elsewhere, to be drawn and saved beside simulated ones.

        Args:
            ebn0: The points, or else give `esn0`, `probability` or `points`, as for `simulate`.
            frames: How many were run at each point, or one number for all points.
            frame_errors: How many of them were lost.
            bit_errors: Wrong message bits. They need `k`. Without them `ber` is only a bound.
            n: Transmitted bits. With `k`, it gives the curve a limit, and both units of SNR.
            k: Message bits, without the CRC.
            channel: Any name; the default for an SNR is "awgn". So too for `modulation` and "bpsk".
            label: The curve's name in tables and figures.
        """
        return cls(ask("curve_from_counts", **_measurement(arguments(locals()))))

    @property
    def code(self) -> Code:
        """The code that was simulated."""
        if "imported" in self._saved["experiment"]:
            raise AttributeError("this curve was made from counts, so it has no code")
        return Code.from_json(json.dumps(self._saved["experiment"]["code"]))

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return the label, the points and what was measured as columns, for `pandas.DataFrame`."""
        axes = ["ebn0", "esn0"] if self.axis in ("ebn0", "esn0") else [self.axis]
        columns = {name: getattr(self, name).copy() for name in (*axes, *_MEASURED)}
        return {"label": np.full(len(self.frames), self.label, dtype=object), **columns}

    def limit(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return roughly the lowest frame error rate of any code of this size, along the axis.

        This is the normal approximation of the finite-length limit, for the simulated channel.
        It is NaN for a channel of your own.
        """
        points = reals("values", values)
        return np.asarray(ask("limit", experiment=self._saved["experiment"], values=points))

    def plot(
        self,
        path: FilePath | None = None,
        *,
        ax: Axes | None = None,
        rate: Literal["fer", "ber"] = "fer",
        limit: bool = False,
        **options: Any,
    ) -> Axes:
        """Draw this curve; see `polarfec.plot`."""
        return plot([self], path, ax=ax, rate=rate, limit=limit, **options)

    def save(self, path: FilePath) -> None:
        """Write this curve; see `polarfec.save_curves`."""
        save_curves(path, [self])

    def __str__(self) -> str:
        def rate(value: float, bound: float) -> str:
            return f"<{bound:.2e}" if np.isnan(value) else f"{value:.2e}"

        rows = [(facts()["axis_names"][self.axis], "frames", "errors", "FER", "BER")]
        for i, value in enumerate(getattr(self, self.axis)):
            fer, ber = rate(self.fer[i], self.fer_high[i]), rate(self.ber[i], self.ber_high[i])
            rows.append((f"{value:g}", str(self.frames[i]), str(self.frame_errors[i]), fer, ber))
        lines = [printable(self.label), *(" ".join(cell.rjust(11) for cell in row) for row in rows)]
        if self.threshold:
            target = self._saved["experiment"]["target_fer"]
            layout = "FER {:g} at {:.2f} dB ({:.2f} to {:.2f})"
            if self.axis == "probability":
                layout = "FER {:g} at a probability of {:.4g} ({:.4g} to {:.4g})"
            lines.append(layout.format(target, *self.threshold))
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<polarfec.Curve {printable(self.label)}: {len(self.frames)} points>"

    def _repr_html_(self) -> str:
        return curve_table(self)


def _measurement(given: dict[str, Any]) -> dict[str, Any]:
    """Check the arguments of `Curve.from_counts`, and return them as Go's sim.Measurement."""
    axes = [axis for axis in facts()["axis_names"] if given[axis] is not None]
    if len(axes) != 1:
        raise TypeError("give the points as one of ebn0, esn0, probability and points")
    columns: dict[str, Any] = {"value": reals(axes[0], given[axes[0]])}
    size = len(columns["value"])
    for name in "frames", "frame_errors", "bit_errors":
        column = integers(name, 0 if given[name] is None else given[name], high=10**18)
        if len(column) != size and np.ndim(given[name]):
            raise ValueError(f"{name} has {len(column)} values, but there are {size} points")
        columns[name] = np.broadcast_to(column, size)
    checks = {"n": count, "k": count, "channel": text, "modulation": text, "label": text}
    points = [{name: column[i] for name, column in columns.items()} for i in range(size)]
    described = checked(checks, {name: given[name] for name in checks})
    return described | {"axis": axes[0], "points": points}


def _listed(curves: Curve | Iterable[Curve]) -> list[Curve]:
    """Check one curve, or several."""
    listed = [curves] if isinstance(curves, Curve) else list(curves)
    for curve in listed:
        if not isinstance(curve, Curve):
            raise TypeError(f"expected a polarfec.Curve, not {type(curve).__name__}")
    return listed


def plot(
    curves: Curve | Iterable[Curve],
    path: FilePath | None = None,
    *,
    ax: Axes | None = None,
    rate: Literal["fer", "ber"] = "fer",
    limit: bool = False,
    bounds: str | Iterable[str] = (),
    ml: bool = False,
    thresholds: bool = False,
    title: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    xlim: tuple[float, float] | None = None,
    ylim: tuple[float, float] | None = None,
    size: tuple[float, float] | None = None,
    legend: str | None = None,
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
        bounds: Add some of "rcu", "meta-converse", "normal" and "union"; see `polarfec.bounds`.
        ml: Add the rate of each curve's `ml_errors`, which no decoder of its code can beat.
        thresholds: In place of error rates, draw what searches for a `target_fer` found, against k.
        title: Text above the figure.
        xlabel: The name of the x axis.
        ylabel: The name of the y axis.
        xlim: The low and the high end of the x axis.
        ylim: Those of the y axis.
        size: The width and height of a new figure, in inches.
        legend: "below", "right", "upper-left", "upper-right", "lower-left", "lower-right" or
            "none". By default it goes where it hides least.
    """
    options = arguments(locals())
    curves = _listed(options.pop("curves"))
    return draw([c._saved for c in curves], [str(c.label) for c in curves], **options)


def save_curves(path: FilePath, curves: Iterable[Curve]) -> None:
    """Write a results file, which `polarfec plot` reads too, or a table if `path` ends in .csv."""
    saved = []
    for curve in _listed(curves):
        experiment = curve._saved["experiment"] | {"label": curve.label}
        saved.append(curve._saved | {"experiment": experiment})
    ask("save_curves", path=file_name(path), curves=saved)


def load_curves(path: FilePath) -> list[Curve]:
    """Read a results file from Python, Go or the command line, AFF3CT's output, or CSV."""
    return [Curve(described) for described in ask("load_curves", path=file_name(path))]
