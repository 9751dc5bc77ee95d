"""What all decoders share, and their results."""

from __future__ import annotations

import ctypes
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._config import checked_options, decoder_struct
from ._library import RESULT, library
from ._pool import Pool, Work, Workspace
from ._values import LLR_TYPES, Array, arguments, frames, frozen_bytes, llr_dtype, pointer

_BYTE = np.dtype(np.uint8)
_RESULT_BYTES = RESULT.itemsize


class Shape(Protocol):
    """What a decoder needs to know of a code."""

    _n: int
    _k: int
    _span: int
    _frozen_count: int


class Result:
    """What a decoder made of some frames, or of the paths of one.

    The verdicts have the leading shape of the input, so those of one frame are numpy scalars.

    Attributes:
        bits: The messages, of shape (..., k) and type uint8. If no path passed the CRC, the best.
    """

    __slots__ = ("_verdicts", "bits")

    def __init__(self, bits: NDArray[np.uint8], verdicts: NDArray[np.uint8]) -> None:
        self.bits = bits
        self._verdicts = verdicts  # the bytes of a polarfec_result for each frame

    @property
    def ok(self) -> NDArray[np.bool_]:
        """The CRC passed, or there is none. Fewer than k LLRs other than 0 are never ok."""
        return self._field("ok")

    @property
    def metric(self) -> NDArray[np.float64]:
        """The sum of |LLR| where the decoded codeword contradicts the input. Lower is better."""
        return self._field("metric")

    @property
    def quality(self) -> NDArray[np.float32]:
        """1 if the codeword contradicts nothing; near or below 0 if it fits as it would noise."""
        return self._field("quality")

    @property
    def syndrome(self) -> NDArray[np.uint32]:
        """The message's CRC XOR the decoded CRC bits: 0 on a pass, or the RNTI of a DCI."""
        return self._field("syndrome")

    def _field(self, name: str) -> Array:
        values: Array = self._verdicts.view(RESULT)[name]
        return values[0] if values.ndim == 1 else values[..., 0].copy()

    def __repr__(self) -> str:
        return f"Result(bits={self.bits!r}, ok={self.ok!r}, metric={self.metric!r})"


class BaseDecoder:
    """The options and the workspaces of a decoder, whichever codes it is for."""

    def __init__(
        self,
        list_size: int = 1,
        *,
        adaptive: bool = False,
        arithmetic: str | None = None,
        crc_paths: int | None = None,
        int8_certainty: bool = False,
        packed: bool = False,
        kernel: str | None = None,
        bit_order: str | None = None,
    ) -> None:
        self._given = checked_options("decoder", arguments(locals()))
        fields = {k: v.encode() if isinstance(v, str) else v for k, v in self._given.items()}
        struct = decoder_struct()
        options = struct(size=ctypes.sizeof(struct), **fields)
        self._pool = Pool("decoder", *self._maker(), ctypes.byref(options))
        self._options = struct(size=options.size)
        self._pool.call(_get_options, self._options)
        # A rough upper bound on the time that a bit of the mother code takes.
        fixed = 40 if self.kernel == "portable" else 4
        per_path = {"fixed": fixed, "float": 100, "exact": 1000}[self.arithmetic]
        self._bit_nanoseconds = per_path * self.list_size

    def _maker(self) -> tuple[Any, ...]:
        """Return the C function that makes a workspace, and its arguments before the options."""
        return ("nr_decoder_create",)

    @property
    def list_size(self) -> int:
        """How many paths are kept; 1 is successive cancellation."""
        return int(self._options.list_size)

    @property
    def arithmetic(self) -> str:
        """The number system in use: "fixed", "float" or "exact"."""
        return str(self._options.arithmetic.decode())

    @property
    def kernel(self) -> str:
        """The kernel in use."""
        return str(self._options.kernel.decode())

    def _describe(self) -> str:
        return ", ".join(f"{key}={value!r}" for key, value in self._given.items() if value)

    def _message_bytes(self, code: Shape) -> int:
        return (code._k + 7) // 8 if self._options.packed else code._k

    def _decode(
        self,
        work: Work,
        code: Shape,
        llr: ArrayLike,
        threads: int,
        frozen_values: ArrayLike | None = None,
    ) -> Result:
        llrs = frames("llr", llr, code._n, "n")
        leading = llrs.shape[:-1]
        bits = np.empty((*leading, self._message_bytes(code)), _BYTE)
        verdicts = np.empty((*leading, _RESULT_BYTES), _BYTE)
        arrays: tuple[Array, ...] = llrs, bits, verdicts
        if frozen_values is not None:
            packed = self._options.packed
            arrays += (frozen_bytes(frozen_values, leading, code._frozen_count, packed),)
        self._pool.run(work, self._bit_nanoseconds * code._span, threads, *arrays)
        return Result(bits, verdicts)

    def _decode_list(self, code: Shape, llr: ArrayLike) -> Result:
        array = frames("llr", llr, code._n, "n")
        if array.ndim != 1:
            raise ValueError(f"llr has the shape {array.shape}, but a list is of one frame")
        llrs = np.ascontiguousarray(array, llr_dtype(array.dtype))
        bits = np.empty((self.list_size, self._message_bytes(code)), _BYTE)
        verdicts, paths = np.empty((self.list_size, _RESULT_BYTES), _BYTE), ctypes.c_size_t()

        def work(workspace: Workspace, _: Array) -> int:
            status: int = library().polarfec_decode_list(
                workspace,
                ctypes.byref(paths),
                *(pointer(bits), bits.size),
                *(pointer(verdicts), len(verdicts)),
                *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
                workspace.error_address,
            )
            return status

        self._pool.run(work, self._bit_nanoseconds * code._span, 1, llrs)
        return Result(bits[: paths.value], verdicts[: paths.value])


def _get_options(workspace: Workspace, options: ctypes.Structure) -> int:
    get = library().polarfec_decoder_get_options
    return int(get(workspace, ctypes.byref(options), workspace.error_address))


def decode_frames(workspace: Workspace, llrs: Array, bits: Array, verdicts: Array) -> int:
    """The work of decoding with a workspace's own code."""
    llrs = np.ascontiguousarray(llrs, llr_dtype(llrs.dtype))
    status: int = library().polarfec_decode(
        workspace.address,
        pointer(bits),
        bits.size,
        pointer(verdicts),
        verdicts.size // _RESULT_BYTES,
        pointer(llrs),
        llrs.size,
        LLR_TYPES[llrs.dtype],
        workspace.error_address,
    )
    return status


def decode_with_frozen(
    workspace: Workspace, llrs: Array, bits: Array, verdicts: Array, frozen: Array
) -> int:
    """The same work, with frozen values for each frame."""
    llrs = np.ascontiguousarray(llrs, llr_dtype(llrs.dtype))
    status: int = library().polarfec_decode_with_frozen(
        workspace.address,
        *(pointer(bits), bits.size),
        *(pointer(verdicts), verdicts.size // _RESULT_BYTES),
        *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
        *(pointer(frozen), frozen.size),
        workspace.error_address,
    )
    return status
