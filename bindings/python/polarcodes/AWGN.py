"""BPSK over additive white Gaussian noise."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._common import Floats, legacy
from ._fields import check_pattern, dropped_mask
from ._overrides import Originals
from ._state import CodeState


class AWGN:
    """Send `myPC.u` at an Eb/N0 in dB, and leave its N LLRs in `myPC.likelihoods`.

    The noise comes from numpy's global generator, so `np.random.seed` repeats it.
    """

    def __init__(self, myPC: CodeState, Eb_No: float, plot_noise: bool = False) -> None:
        self.myPC = myPC
        self.Es = myPC.get_normalised_SNR(Eb_No)
        self.No = 1
        self.plot_noise = plot_noise
        dropped = dropped_mask(myPC) if myPC.punct_flag else None
        if dropped is not None and len(myPC.frozen_lookup):  # a script may send a `u` of its own
            check_pattern(myPC)
        received = self.modulation(myPC.u) + self.noise(myPC.N)
        if _DEMODULATOR.replaced(self):
            likelihoods = np.array(self.get_likelihoods(received), dtype=np.float64)
        else:
            likelihoods = np.asarray(self.LLR(received), dtype=np.float64)
        if dropped is not None:
            likelihoods[dropped] = np.inf if myPC.punct_type == "shorten" else 0
        myPC.likelihoods = likelihoods

    def modulation(self, x: ArrayLike) -> Any:
        """Map 0 to -sqrt(Es) and 1 to +sqrt(Es)."""
        return (2.0 * np.asarray(x) - 1) * np.sqrt(self.Es)

    def noise(self, N: int) -> Floats:
        """Draw N samples of variance No/2."""
        deviation = np.sqrt(self.No / 2)
        samples = np.random.normal(0, deviation, size=N)
        if self.plot_noise:
            _plot_noise(samples, deviation)
        return samples

    def LLR(self, y: ArrayLike) -> Any:
        """Return ln(P(0)/P(1)) for received samples."""
        return (-2 if legacy() else -4) * np.asarray(y) * np.sqrt(self.Es) / self.No

    def get_likelihoods(self, y: ArrayLike) -> list[float]:
        """Return the `LLR` of each sample, as a list."""
        if _DEMODULATOR.replaced(self):  # a script's `LLR` need not take an array
            return [self.LLR(sample) for sample in np.asarray(y)]
        return list(self.LLR(y))

    def show_noise(self) -> None:
        """Show the histogram that `plot_noise` drew."""
        import matplotlib.pyplot as plt

        plt.show()


_DEMODULATOR = Originals(AWGN, "LLR", "get_likelihoods")


def _plot_noise(samples: Floats, deviation: float) -> None:
    import matplotlib.pyplot as plt

    edges = np.asarray(plt.hist(samples, 1000, density=True)[1])
    density = np.exp(-((edges / deviation) ** 2) / 2) / (deviation * np.sqrt(2 * np.pi))
    plt.plot(edges, density, linewidth=2)
    plt.title("AWGN")
    plt.xlabel("Noise")
    plt.ylabel("Density")
