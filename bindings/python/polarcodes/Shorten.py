"""Shortening: codeword bits that are always 0 and so need not be sent."""

from __future__ import annotations

import numpy as np

from ._common import Ints
from ._core import indices, reversal
from ._fields import check_pattern, set_pattern
from ._overrides import Originals
from ._state import CodeState
from .Construct import Construct, _frozen_from_pattern
from .utils import *  # noqa: F403 (scripts get the helpers from here too)
from .utils import bit_perm, bit_reversed


class Shorten(Construct):
    """Construct `myPC`, shortened to M bits by its `punct_algorithm` or its given sets."""

    def __init__(self, myPC: CodeState, design_SNR: float, manual: bool = False) -> None:
        super().__init__(myPC, design_SNR, manual=True)
        if not manual:
            self.update_spcc(myPC, design_SNR)

    def update_spcc(self, myPC: CodeState, design_SNR: float) -> None:
        """Pick the pattern, construct the code and freeze the inputs that the pattern needs."""
        if myPC.punct_algorithm == "bgl" and len(myPC.reliabilities) != myPC.N:
            self.update_mpcc(myPC, design_SNR)
        algorithms = {
            "brs": self.brs_pattern,
            "wls": self.wls_pattern,
            "bgl": self.bgl_pattern,
            "perm": self.perm,
        }
        dropped = indices(myPC.punct_set, myPC.N, "punct_set")
        sources = indices(myPC.source_set, myPC.N, "source_set")
        if myPC.punct_algorithm in algorithms:
            dropped = sources = algorithms[myPC.punct_algorithm](myPC)
        elif myPC.s and not len(dropped) + len(sources):
            raise ValueError(
                f"punct_algorithm is {myPC.punct_algorithm!r} and no sets are given: "
                f"choose from {tuple(algorithms)}"
            )
        set_pattern(
            myPC,
            "shorten",
            dropped if len(dropped) else sources,
            sources if len(sources) else dropped,
        )
        if myPC.update_frozen_flag:
            self.shortened_pcc(myPC, design_SNR)
        else:
            self.update_mpcc(myPC, design_SNR)
        self._freeze(myPC, self.frozen_from_pattern(myPC), design_SNR, myPC.update_frozen_flag)
        check_pattern(myPC)

    def shortened_pcc(self, myPC: CodeState, design_SNR: float) -> None:
        """As `update_mpcc`, with perfect channels on `punct_set`."""
        self._construct(myPC, design_SNR, indices(myPC.punct_set, myPC.N, "punct_set"))

    def frozen_from_pattern(self, myPC: CodeState) -> Ints:
        """Return the M-K least reliable inputs outside `source_set`, then `source_set`."""
        return _frozen_from_pattern(myPC)

    def wls_pattern(self, myPC: CodeState) -> Ints:
        """Return the last s positions."""
        return np.arange(myPC.M, myPC.N)

    def brs_pattern(self, myPC: CodeState) -> Ints:
        """Return the bit reversal of the last s positions."""
        return _reversed(self.wls_pattern(myPC), myPC.n)

    def perm(self, myPC: CodeState) -> Ints:
        """Return the last s positions with their bits permuted by `myPC.perm`."""
        order = getattr(myPC, "perm", [])
        if sorted(order) != list(range(myPC.n)):
            raise ValueError(f"perm is {order}, and must be a permutation of 0 to {myPC.n - 1}")
        return np.asarray(bit_perm(self.wls_pattern(myPC), order, myPC.n))

    def bgl_pattern(self, myPC: CodeState) -> Ints:
        """Return the bit reversal of the s most reliable inputs."""
        if len(myPC.reliabilities) != myPC.N:
            raise ValueError("the bgl pattern needs reliabilities: call Construct first")
        return _reversed(myPC.reliabilities[myPC.M :], myPC.n)

    def wang_liu(self, myPC: CodeState) -> Ints:
        """Return the s picks of Wang and Liu's algorithm, each the smallest candidate."""
        return reversal(myPC.N)[myPC.M :][::-1].copy()


_REVERSAL = Originals(__name__, "bit_reversed")


def _reversed(positions: Ints, n: int) -> Ints:
    if _REVERSAL.replaced():
        return np.array([bit_reversed(i, n) for i in positions], dtype=np.int64)
    return reversal(2**n).take(positions)
