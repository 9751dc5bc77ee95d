"""Puncturing: codeword bits that are not sent and reach the decoder as erasures."""

from __future__ import annotations

import numpy as np

from ._core import indices, reversal
from ._fields import set_pattern
from ._state import CodeState
from .Construct import Construct, _frozen_from_pattern


class Puncture(Construct):
    """Construct `myPC`, punctured to M bits.

    The pattern is `punct_set` if that is given, and otherwise quasi-uniform. The inputs that it
    leaves with no capacity become `source_set` and are frozen. The code is constructed for the
    quasi-uniform pattern always, and for a given one if `update_frozen_flag` is set.
    """

    def __init__(self, myPC: CodeState, design_SNR: float, manual: bool = False) -> None:
        super().__init__(myPC, design_SNR, manual=True)
        if manual:
            return
        dropped = indices(myPC.punct_set, myPC.N, "punct_set")
        # A given pattern keeps the mother code's order unless asked, as in the original by hand.
        rebuild = myPC.update_frozen_flag or not len(dropped)
        if not len(dropped):
            dropped = reversal(myPC.N)[: myPC.s].copy()
        capacities = self.perfect_pcc(myPC, myPC.get_lut(dropped))
        set_pattern(myPC, "punct", dropped, np.flatnonzero(capacities == 0))
        if rebuild:
            self._construct(myPC, design_SNR, dropped, known=False)
        else:
            self.update_mpcc(myPC, design_SNR)
        self._freeze(myPC, _frozen_from_pattern(myPC), design_SNR, rebuild)
