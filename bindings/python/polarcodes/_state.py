"""The part of a PolarCode on which the other classes of the package work."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import polarfec as pf

from . import _core
from ._common import Array, Floats, Ints
from ._fields import check_pattern, core_of, crc_of, dropped_mask
from ._overrides import Originals
from .utils import arikan_gen

_MAX_LENGTH = 2**20
_MAX_DECIBELS = 1000


class _Lent:
    """A matrix that a script has read, and so may have changed in place."""

    def __init__(self, matrix: Ints) -> None:
        self.matrix = matrix
        self.as_made = matrix.astype(bool)

    def is_changed(self) -> bool:
        return not np.array_equal(self.matrix, self.as_made)


class CodeState:
    """A code and its current frame. `PolarCode` adds simulation, which needs all other classes."""

    z: Floats
    message: Any
    likelihoods: Any
    perm: Sequence[int]

    # Here, so that a subclass may call `initialise_code` in place of `__init__`.
    crc: str | None = None
    crc_width: int | None = None
    list_size = 1
    allow_catastrophic = False
    _design_SNR: float | None = None
    _lent_F: _Lent | None = None
    _lent_T: _Lent | None = None
    _given_F: Ints | None = None
    _given_T: Ints | None = None
    _systematic_rows: Array | None = None

    def __init__(
        self,
        M: int,
        K: int,
        punct_params: Sequence[Any] = ("", "", [], [], None),
        *,
        crc: str | None = None,
        list_size: int = 1,
        crc_width: int | None = None,
        allow_catastrophic: bool = False,
    ) -> None:
        self.crc = crc
        self.crc_width = crc_width
        self.list_size = list_size
        self.allow_catastrophic = allow_catastrophic
        self.gui_widgets: list[Any] = []
        self.initialise_code(M, K, punct_params)

    def initialise_code(self, M: int, K: int, punct_params: Sequence[Any]) -> None:
        """Start again with another size. The options that are given by keyword stay."""
        M, K = _whole("M", M), _whole("K", K)
        if not 2 <= M <= _MAX_LENGTH:
            raise ValueError(f"M = {M} is outside 2 to {_MAX_LENGTH}")
        if not 1 <= K <= M:
            raise ValueError(f"K = {K} is outside 1 to M = {M}")
        self.M, self.K = M, K
        self.n = (M - 1).bit_length()
        self.N: int = 1 << self.n
        self.s = self.N - M
        self._lent_F = self._given_F = self.T = None

        self.construction_type = "bb"
        self.reliabilities: Array = np.array([])
        self.frozen: Array = np.array([])
        self.frozen_lookup: Array = np.array([])
        self.FERestimate: float = 0
        self._design_SNR = None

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
        extras = f"CRC: {crc_of(self)}\n" if self.crc else ""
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

    # Each matrix takes 8 N² bytes, and coding needs them only if a script has set or changed one.

    @property
    def F(self) -> Ints:
        """The generator matrix."""
        if self._given_F is not None:
            return self._given_F
        if self._lent_F is None:
            self._lent_F = _Lent(arikan_gen(self.n))
        return self._lent_F.matrix

    @F.setter
    def F(self, matrix: Ints) -> None:
        self._given_F = matrix

    @property
    def T(self) -> Ints | None:
        """The matrix of the last systematic encoding, or None."""
        if self._systematic_rows is None:
            return self._given_T
        matrix = np.where(self._systematic_rows[:, np.newaxis], self.F, np.eye(self.N, dtype=int))
        if self._lent_T is None or not np.array_equal(self._lent_T.as_made, matrix):
            self._lent_T = _Lent(matrix)
        return self._lent_T.matrix

    @T.setter
    def T(self, matrix: Ints | None) -> None:
        self._given_T = matrix
        self._lent_T = self._systematic_rows = None

    @property
    def _matrices_are_ours(self) -> bool:
        if self._given_F is not None or self._given_T is not None or _MATRICES.replaced(type(self)):
            return False
        return not any(lent and lent.is_changed() for lent in (self._lent_F, self._lent_T))

    def set_message(self, m: ArrayLike) -> None:
        """Place K bits on the information positions of `x`, and copy that to `u`."""
        core, bits = core_of(self), np.asarray(m)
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
        return self.u[~dropped_mask(self)] if self.punct_flag else self.u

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
        dropped = None
        if self.punct_flag:
            check_pattern(self)
            dropped = _core.reversal(self.N)[dropped_mask(self)]
        shortened = self.punct_type == "shorten"
        return pf.Code(
            n=self.M,
            mother_length=self.N,
            info_positions=core_of(self).code.info_positions,
            crc=crc_of(self),
            shortened=dropped if shortened else None,
            punctured=None if shortened else dropped,
            allow_catastrophic=True,  # a script's frozen set stands, whatever the library thinks
            systematic=systematic,
            bit_reversed=True,
        )

    def message_order(self) -> Ints:
        """Return the indices for which `message[..., order]` is the message of `to_code`."""
        core = core_of(self)
        return np.searchsorted(core.message_positions, core.carriers)


_MATRICES = Originals(CodeState, "F", "T")


def _whole(name: str, value: Any) -> int:
    """Accept any integer, and a float such as N / 2 that is one."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {value!r}, and must be a whole number") from None
