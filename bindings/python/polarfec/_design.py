"""The search for the best code of a size. Go's package sim does the work."""

from __future__ import annotations

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ._code import Code
from ._config import options_among
from ._curve import Estimate
from ._progress import is_watched, progress_bar
from ._search import search
from ._values import arguments, whole


@dataclass(frozen=True)
class DesignReport:
    """How a designed code compares with the default one, on noise that the search never saw.

    Attributes:
        fer: The target, or a higher rate if the time was too short to see errors at the target.
        ebn0: What the code needs for that frame error rate, in dB.
        default: The code of the default construction. Unless a CRC was asked for, it has the one
            that serves it best.
        default_ebn0: What that code needs.
        gain: The difference, in dB.
    """

    fer: float
    ebn0: Estimate
    default: Code
    default_ebn0: Estimate
    gain: Estimate

    def __str__(self) -> str:
        margin = self.gain.high - self.gain.value
        return (
            f"{self.ebn0.value:.2f} dB for FER {self.fer:.2g}, a gain of "
            f"{self.gain.value:.2f} ± {margin:.2f} dB over {self.default}"
        )


class DesignedCode(Code):
    """A code that `design` found. A saved or pickled copy is a plain `Code`."""

    _report: DesignReport | None = None

    @property
    def report(self) -> DesignReport | None:
        """Its gain over the default code, or None if the search was interrupted."""
        return self._report

    def __reduce__(self) -> tuple[Any, ...]:
        return Code.from_json, (self.to_json(),)


def design(
    n: int,
    k: int,
    *,
    list_size: int = 8,
    target_fer: float = 1e-3,
    crc: str | int | None = None,
    max_seconds: float = 60,
    seed: int = 0,
    threads: int = 0,
    progress: bool | None = None,
    crc_width: int | None = None,
) -> DesignedCode:
    """Search for the PAC code that needs the least Eb/N0 on BPSK and AWGN.

    It chooses the information set, the convolution and the rate matching, and then measures the
    gain over the default code. Ctrl-C gives a warning and the best code so far.

    Args:
        n: Transmitted bits, up to 1024.
        k: Message bits, without the CRC.
        list_size: That of the decoder which the code must suit. The code keeps it as its default.
        target_fer: The frame error rate at which it should be best.
        crc: Keeps error detection, at some cost in error rate. See `Code`.
        max_seconds: The time for the search and the measurement.
        seed: Chooses the noise and the proposals. The clock decides how many there are, so runs
            may differ: save the code.
        threads: How many cores to use; 0 is all.
        progress: Show progress, and the gain on standard error. The default is to do so on a
            terminal and in a notebook.
        crc_width: As for `Code`.
    """
    goal = options_among("goal", arguments(locals()))
    if progress is None:
        progress = is_watched()
    with _progress_bar() if progress else contextlib.nullcontext() as show:
        request = {"goal": goal, "threads": whole("threads", threads)}
        found, _ = search("start_design", request, show)
    data = found["code"].encode()
    code = DesignedCode._create("code_load", data, len(data))
    if not found["default"]:
        warnings.warn("interrupted: this is the best code so far", stacklevel=2)
        return code
    fer = found["report"].pop("fer")
    estimates = {name: Estimate(**fields) for name, fields in found["report"].items()}
    code._report = DesignReport(fer, default=Code.from_json(found["default"]), **estimates)
    if progress:
        print(f"{code}: {code.report}", file=sys.stderr)
    return code


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[Any], None]]:
    words = "about {ebn0:.2f} dB for FER {fer:.2g}, {stage}"
    with progress_bar() as show:
        yield lambda progress: show(progress["share"], "", words.format(**progress))
