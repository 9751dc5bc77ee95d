"""The polarfec codes behind a PolarCode.

Scripts change a PolarCode's arrays freely, so codes are looked up by the arrays' contents.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import polarfec as pf

from ._common import Ints
from .utils import bit_reversed


@lru_cache
def reversal(length: int) -> Ints:
    """The table that turns an index of this package into one of polarfec, and back."""
    return np.asarray(bit_reversed(np.arange(length), length.bit_length() - 1))


@lru_cache
def _rate_one(length: int) -> pf.Code:
    return pf.Code(n=length, k=length)


def transform(bits: ArrayLike) -> Ints:
    """Apply the polar transform, which is its own inverse and the same in both indexings."""
    return _rate_one(np.size(bits)).encode(bits).astype(np.int64)


@lru_cache
def crc_name(crc: str | None, width: int) -> str | None:
    """The spelling of a CRC that needs no width beside it."""
    return pf.Code(n=64, k=1, crc=crc, crc_width=width).crc


@lru_cache
def crc_width(crc: str | None) -> int:
    """How many unfrozen positions a CRC takes."""
    return pf.Code(n=64, k=1, crc=crc).crc_width if crc else 0


def indices(values: Any, length: int, name: str) -> Ints:
    """Check a set of indices. None is the empty set."""
    given = np.asarray(list(values) if isinstance(values, set) else values)
    if given.dtype == object and given.shape == () and given.item() is None:
        given = np.array([])
    if given.dtype == bool:
        raise ValueError(f"{name} is a mask: give its indices, as np.flatnonzero does")
    given = given.reshape(-1)
    whole = np.where((given >= 0) & (given < length), given, 0).astype(np.int64)
    for value in given[whole != given]:
        raise ValueError(f"{name} holds {value}, which is not an index from 0 to {length - 1}")
    return whole


class Core:
    """A mother code with its decoders.

    `carriers` holds the input position of each message bit, in polarfec's order, and
    `message_positions` the same in this package's order.
    """

    def __init__(self, length: int, frozen: Ints, crc: str | None, systematic: bool) -> None:
        reverse = reversal(length)
        positions = np.setdiff1d(np.arange(length), reverse[frozen])
        self.code = pf.Code(
            n=length,
            info_positions=positions,
            crc=crc,
            systematic=systematic,
            bit_reversed=True,
            # Without its pattern, the mother of a good shortened or punctured code looks ruinous.
            allow_catastrophic=True,
        )
        self.carriers = reverse[positions[: self.code.k]]
        self.message_positions = np.sort(self.carriers)
        self._inputs_are_message = not (crc or systematic)
        self._decoders: dict[int, pf.Decoder] = {}

    def decide(self, likelihoods: ArrayLike, list_size: int) -> tuple[Ints, bool]:
        """Return all N decisions and the CRC's verdict."""
        if list_size not in self._decoders:
            if list_size < 1:
                raise ValueError(f"list_size is {list_size}, and must be at least 1")
            arithmetic = "exact" if list_size == 1 else None
            self._decoders[list_size] = self.code.decoder(list_size, arithmetic=arithmetic)
        result = self._decoders[list_size].decode(likelihoods)
        return self.inputs(result.bits), bool(result.ok)

    def inputs(self, bits: ArrayLike) -> Ints:
        """Return the transform's input for a message in polarfec's order."""
        if not self._inputs_are_message:
            return transform(self.code.encode(bits))
        x = np.zeros(self.code.n, dtype=np.int64)
        x[self.carriers] = bits
        return x


def core(length: int, frozen: Any, crc: str | None, systematic: bool = False) -> Core:
    """Return the code with this frozen set."""
    if not (isinstance(frozen, np.ndarray) and frozen.dtype == np.int64):
        frozen = indices(frozen, length, "frozen")
    return _cached_core(length, frozen.tobytes(), crc, systematic)


@lru_cache(maxsize=32)
def _cached_core(length: int, frozen: bytes, crc: str | None, systematic: bool) -> Core:
    return Core(length, indices(np.frombuffer(frozen, np.int64), length, "frozen"), crc, systematic)
