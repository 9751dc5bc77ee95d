"""Decoding."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._common import Ints
from ._core import core, transform
from ._state import CodeState


class Decode:
    """Decode `myPC.likelihoods` into `myPC.message_received`, with a list of `myPC.list_size`.

    Attributes:
        x_noisy: All N decisions.
        ok: The CRC passed, or there is none.
    """

    def __init__(self, myPC: CodeState, decoder_name: str = "scd") -> None:
        if decoder_name not in ("scd", "systematic_scd"):
            raise ValueError(f"unknown decoder {decoder_name!r}: choose scd or systematic_scd")
        self.myPC = myPC
        systematic = decoder_name == "systematic_scd"
        # Only a CRC makes the decisions depend on where the message lies.
        code = core(myPC.N, myPC.frozen, myPC.crc, systematic and bool(myPC.crc))
        self.x_noisy, self.ok = code.decide(myPC._frame(), myPC.list_size)
        myPC.message_received = self.noisy_message(self.x_noisy, systematic)

    def systematic_decode(self, x_noisy: ArrayLike) -> Ints:
        """Return T x mod 2: the codeword on the information positions, and x elsewhere."""
        return np.where(self.myPC._unfrozen(), transform(x_noisy), x_noisy)

    def noisy_message(self, x_noisy: ArrayLike, systematic_flag: bool) -> Ints:
        """Return the message that N decisions stand for."""
        bits = self.systematic_decode(x_noisy) if systematic_flag else np.asarray(x_noisy)
        return bits[self.myPC._core().message_positions]
