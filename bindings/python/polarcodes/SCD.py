"""Successive cancellation, whole or step by step."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ._common import Floats, Ints
from ._core import core, reversal
from ._state import CodeState
from .decoder_utils import active_bit_level, active_llr_level, lower_llr, upper_llr


class SCD:
    """An SC decoder for `myPC.likelihoods`.

    `L` and `B` hold the LLRs and bits of every stage, from the channel in column 0 to the
    decisions in column n, and NaN where they are not yet known. `decode` does not need them, so
    they are worked out only when they are looked at.
    """

    def __init__(self, myPC: CodeState) -> None:
        self.myPC = myPC
        self._channel = myPC._frame().copy()
        self._decisions: Ints | None = None

    @property
    def L(self) -> Floats:
        """The LLRs, of shape (N, n+1)."""
        return self._catch_up()[0]

    @L.setter
    def L(self, llrs: Floats) -> None:
        self._catch_up()[0] = llrs

    @property
    def B(self) -> Floats:
        """The bits, of shape (N, n+1)."""
        return self._catch_up()[1]

    @B.setter
    def B(self, bits: Floats) -> None:
        self._catch_up()[1] = bits

    def decode(self) -> Ints:
        """Return the N decisions."""
        channel = self._tables[0][:, 0] if "_tables" in vars(self) else self._channel
        decisions, _ = core(self.myPC.N, self.myPC.frozen, None).decide(channel, 1)
        self._decisions = decisions.copy()
        return decisions

    def update_llrs(self, l: int) -> None:
        """Carry the LLRs as far as input `l`."""
        L, B, n = self.L, self.B, self.myPC.n
        for stage in range(n - active_llr_level(l, n), n):
            stride = 2**stage
            for j in range(l, self.myPC.N, 2 * stride):
                if j & stride:
                    upper = j - stride
                    L[j, stage + 1] = lower_llr(L[j, stage], L[upper, stage], B[upper, stage + 1])
                else:
                    L[j, stage + 1] = upper_llr(L[j, stage], L[j + stride, stage])

    def update_bits(self, l: int) -> None:
        """Carry the decision B[l, n] back towards the channel."""
        B, n = self.B, self.myPC.n
        for stage in range(n, n - active_bit_level(l, n), -1):
            stride = 2 ** (stage - 1)
            if l & stride:
                lower = np.arange(l, -1, -2 * stride)
                B[lower - stride, stage - 1] = (B[lower - stride, stage] + B[lower, stage]) % 2
                B[lower, stage - 1] = B[lower, stage]

    @cached_property
    def _tables(self) -> list[Floats]:
        llrs, bits = np.full((2, self.myPC.N, self.myPC.n + 1), np.nan)
        llrs[:, 0] = self._channel
        return [llrs, bits]

    def _catch_up(self) -> list[Floats]:
        """Return the tables, after taking the steps that `decode` left out."""
        decisions, self._decisions = self._decisions, None
        if decisions is not None:
            for l in reversal(self.myPC.N).tolist():
                self.update_llrs(l)
                self.B[l, -1] = decisions[l]
                self.update_bits(l)
        return self._tables
