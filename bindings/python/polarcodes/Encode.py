"""Encoding."""

from __future__ import annotations

import numpy as np

from ._core import transform
from ._state import CodeState


class Encode:
    """Encode the message that `myPC.set_message` placed, leaving the codeword in `myPC.u`."""

    def __init__(self, myPC: CodeState, encoder_name: str = "polar_encode") -> None:
        self.myPC = myPC
        if encoder_name == "polar_encode":
            self.polar_encode()
        elif encoder_name == "polar_encode_recursive":
            self.polar_encode2(0, myPC.N - 1)
        elif encoder_name == "systematic_encode":
            self.systematic_encode()
        else:
            raise ValueError(
                f"unknown encoder {encoder_name!r}: "
                "choose polar_encode, polar_encode_recursive or systematic_encode"
            )

    def polar_encode(self) -> None:
        """Transform `u` in place."""
        self.myPC.u[:] = transform(self.myPC.u)

    def polar_encode2(self, i1: int, i2: int) -> None:
        """Transform u[i1] to u[i2], both included, in place."""
        length = int(i2 - i1 + 1)
        if length.bit_count() != 1 or not 0 <= i1 <= i2 < self.myPC.N:
            raise ValueError(f"{i1} to {i2} is not a part of u whose length is a power of two")
        if length > 1:
            self.myPC.u[i1 : i2 + 1] = transform(self.myPC.u[i1 : i2 + 1])

    def systematic_init(self) -> None:
        """Make `myPC.T` the identity with its information rows replaced by those of `F`."""
        self.myPC._systematic_rows = self.myPC._unfrozen()

    def systematic_encode(self) -> None:
        """Make `u` the codeword that shows the message on the information positions."""
        self.systematic_init()
        core = self.myPC._core(systematic=True)
        self.myPC.u = core.code.encode(np.asarray(self.myPC.x)[core.carriers]).astype(np.int64)
