"""The part of a PolarCode on which the other classes of the package work."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import polarfec as pf

from . import _core
from ._common import Array, Floats, Ints
from .utils import arikan_gen

_MAX_LENGTH = 2**20
_MAX_DECIBELS = 1000


class CodeState:
    """A code and its current frame. `PolarCode` adds simulation, which needs all other classes."""

    z: Floats
    message: Any
    likelihoods: Any
    perm: Sequence[int]

    # Here, so that a subclass may call `initialise_code` in place of `__init__`.
    crc: str | None = None
    list_size = 1

    def __init__(
        self,
        M: int,
        K: int,
        punct_params: Sequence[Any] = ("", "", [], [], None),
        *,
        crc: str | None = None,
        list_size: int = 1,
    ) -> None:
        self.crc = crc
        self.list_size = list_size
        self.gui_widgets: list[Any] = []
        self.initialise_code(M, K, punct_params)

    def initialise_code(self, M: int, K: int, punct_params: Sequence[Any]) -> None:
        """Start again with another size. `crc` and `list_size` stay."""
        M, K = _whole("M", M), _whole("K", K)
        if not 2 <= M <= _MAX_LENGTH:
            raise ValueError(f"M = {M} is outside 2 to {_MAX_LENGTH}")
        if not 1 <= K <= M:
            raise ValueError(f"K = {K} is outside 1 to M = {M}")
        self.M, self.K = M, K
        self.n = (M - 1).bit_length()
        self.N: int = 1 << self.n
        self.s = self.N - M
        vars(self).pop("F", None)
        self._systematic_rows: Array | None = None

        self.construction_type = "bb"
        self.reliabilities: Array = np.array([])
        self.frozen: Array = np.array([])
        self.frozen_lookup: Array = np.array([])
        self.FERestimate: float = 0

        self.x: Ints = np.zeros(self.N, dtype=np.int64)
        self.u: Ints = np.zeros(self.N, dtype=np.int64)
        self.message_received: Array = np.array([])

        self.punct_flag = M != self.N
        self.punct_type, self.punct_algorithm, dropped, sources, self.update_frozen_flag = (
            punct_params
        )
        self.punct_set: Array = np.array(dropped)
        self.source_set: Array = np.array(sources)
        self.punct_set_lookup = self.get_lut(self.punct_set)
        self.source_set_lookup = self.get_lut(self.source_set)
        self.recip_flag = np.array_equal(self.punct_set, self.source_set)

        self.simulated_snr: Any = np.array([])
        self.simulated_fer: Floats = np.array([])
        self.simulated_ber: Floats = np.array([])

    def __str__(self) -> str:
        indent = "\n" + " " * 24
        extras = f"CRC: {self.crc}\n" if self.crc else ""
        extras += f"List Size: {self.list_size}\n" if self.list_size != 1 else ""
        return (
            "========== Polar Code ==========\n"
            f"N: {self.N}\nM: {self.M}\nK: {self.K}\n{extras}"
            f"Mothercode Construction: {self.construction_type}\n"
            f"Ordered Bits (least reliable to most reliable): {self.reliabilities}\n"
            f"Frozen Bits: {self.frozen}\n"
            f"Puncturing Flag: {self.punct_flag}\n"
            f"Puncturing Parameters: {{punct_type: {self.punct_type}"
            f"{indent}punct_algorithm: {self.punct_algorithm}"
            f"{indent}punct_set: {self.punct_set}"
            f"{indent}source_set: {self.source_set}"
            f"{indent}update_frozen_flag: {self.update_frozen_flag}}}\n"
        )

    # Neither matrix is needed for coding, and each takes 8 N² bytes.

    @cached_property
    def F(self) -> Ints:
        """The generator matrix."""
        return arikan_gen(self.n)

    @property
    def T(self) -> Ints | None:
        """The matrix of the last systematic encoding, or None."""
        if self._systematic_rows is None:
            return None
        return np.where(self._systematic_rows[:, np.newaxis], self.F, np.eye(self.N, dtype=int))

    @T.setter
    def T(self, matrix: None) -> None:
        if matrix is not None:
            raise ValueError("T follows from frozen_lookup, and can only be reset to None")
        self._systematic_rows = None

    def set_message(self, m: ArrayLike) -> None:
        """Place K bits on the information positions of `x`, and copy that to `u`."""
        core, bits = self._core(), np.asarray(m)
        if bits.shape != core.message_positions.shape:
            raise ValueError(
                f"the message has the shape {bits.shape}, but the code takes {core.code.k} bits"
            )
        if ((bits != 0) & (bits != 1)).any():
            raise ValueError("the message holds values other than 0 and 1")
        x = np.zeros(self.N, dtype=np.int64)
        x[core.message_positions] = bits
        self.message = m
        self.x = core.inputs(x[core.carriers]) if self.crc else x
        self.u = self.x.copy()

    def get_codeword(self) -> Ints:
        """Return the M bits that are sent."""
        return self.u[~self._dropped()] if self.punct_flag else self.u

    def get_normalised_SNR(self, design_SNR: Any) -> Any:
        """Return Es/N0 as a ratio, for an Eb/N0 in dB or an array of them."""
        sane = abs(design_SNR) <= _MAX_DECIBELS
        if sane is not True and not np.all(sane):
            raise ValueError(f"an Eb/N0 of {design_SNR} dB is outside ±{_MAX_DECIBELS}")
        return 10 ** (design_SNR / 10) * (self.K / self.M)

    def get_lut(self, my_set: Any) -> Ints:
        """Return N ones, with zeros at the members of the set."""
        table = np.ones(self.N, dtype=np.int64)
        table[_core.indices(my_set, self.N, "the set")] = 0
        return table

    def to_code(self, systematic: bool = False) -> pf.Code:
        """Return the same code as a `polarfec.Code`, for batches.

        Its codewords are those of `get_codeword`, for messages rearranged by `message_order`.
        """
        dropped = _core.reversal(self.N)[self._dropped()] if self.punct_flag else None
        shortened = self.punct_type == "shorten"
        return pf.Code(
            n=self.M,
            mother_length=self.N,
            info_positions=self._core().code.info_positions,
            crc=self.crc,
            shortened=dropped if shortened else None,
            punctured=None if shortened else dropped,
            allow_catastrophic=self.punct_flag and not shortened,
            systematic=systematic,
            bit_reversed=True,
        )

    def message_order(self) -> Ints:
        """Return the indices for which `message[..., order]` is the message of `to_code`."""
        core = self._core()
        return np.searchsorted(core.message_positions, core.carriers)

    def _set_pattern(self, kind: str, dropped: Ints, sources: Ints) -> None:
        for name, members in ("punct_set", dropped), ("source_set", sources):
            if not len(members) == len(np.unique(members)) == self.s:
                raise ValueError(f"{name} must hold N - M = {self.s} different positions")
        self.punct_type, self.punct_set, self.source_set = kind, dropped, sources
        self.punct_set_lookup, self.source_set_lookup = self.get_lut(dropped), self.get_lut(sources)

    def _check_shortening(self) -> None:
        """Codeword bit j is the XOR of the inputs that contain its bits, so all must be frozen."""
        varies = self._unfrozen()
        for bit in range(self.n):
            pairs = varies.reshape(-1, 2, 2**bit)
            pairs[:, 0] |= pairs[:, 1]
        for position in np.flatnonzero(varies & self._dropped()):
            raise ValueError(f"position {position} cannot be shortened: it depends on message bits")

    def _dropped(self) -> Array:
        """Return a mask of the positions that are not sent."""
        mask: Array = self.get_lut(self.punct_set) == 0
        if np.count_nonzero(mask) != self.s or self.punct_type not in ("shorten", "punct"):
            raise ValueError(
                f"M = {self.M} needs {self.s} of the N = {self.N} bits dropped, but punct_set has "
                f"{np.count_nonzero(mask)} and punct_type is {self.punct_type!r}: "
                "construct the code with Shorten or Puncture"
            )
        return mask

    def _unfrozen(self) -> Array:
        """Return a mask of the positions that are not frozen."""
        mask: Array = np.asarray(self.frozen_lookup) != 0
        if mask.shape != (self.N,):
            raise ValueError(
                "the code has no frozen_lookup: call Construct, Shorten or Puncture, or set it"
            )
        return mask

    def _core(self, systematic: bool = False) -> _core.Core:
        """Return the code that `frozen_lookup` describes."""
        return _core.core(self.N, (~self._unfrozen()).nonzero()[0], self.crc, systematic)

    def _frame(self) -> Floats:
        """Return the likelihoods as one frame."""
        if not hasattr(self, "likelihoods"):
            raise ValueError("there is nothing to decode: call AWGN, or set likelihoods")
        frame = np.asarray(self.likelihoods, dtype=np.float64)
        if frame.shape != (self.N,):
            raise ValueError(f"likelihoods has the shape {frame.shape}, but N is {self.N}")
        return frame


def _whole(name: str, value: Any) -> int:
    """Accept any integer, and a float such as N / 2 that is one."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {value!r}, and must be a whole number") from None
