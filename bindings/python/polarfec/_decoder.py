"""What all decoders share."""

from __future__ import annotations

import ctypes
from functools import partial
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import RawJSON
from ._config import checked_options, decoder_struct
from ._library import ERROR_FORKED, RESULT, Error, library
from ._pool import Pool, Work, Workspace
from ._result import Result
from ._values import (
    LLR_TYPES,
    Array,
    arguments,
    frames,
    frozen_bytes,
    genie_bytes,
    llr_dtype,
    pointer,
)

_BYTE = np.dtype(np.uint8)
_RESULT_BYTES = RESULT.itemsize


class Shape(Protocol):
    """What a decoder needs to know of a code."""

    _n: int
    _k: int
    _span: int
    _frozen_count: int

    @property
    def _file(self) -> RawJSON: ...


class BaseDecoder:
    """The options and the workspaces of a decoder, whichever codes it is for."""

    _has_offset = False  # frozen ones, with which input that is not LLRs decodes to no zeros

    def __init__(
        self,
        list_size: int | None = None,
        *,
        adaptive: bool = False,
        arithmetic: str | None = None,
        crc_paths: int | None = None,
        int8_certainty: bool = False,
        packed: bool = False,
        kernel: str | None = None,
        bit_order: str | None = None,
        algorithm: str | None = None,
        iterations: int | None = None,
        all_iterations: bool = False,
        soft: bool = False,
        llr_scale: float | None = None,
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
        self._bit_nanoseconds = per_path * (self.list_size + self._options.iterations)
        self._history = (ctypes.c_double * 3)()  # Go's inspect.History
        self._work: Work = decode_frames
        if self._options.soft:
            self._work = partial(_decode_soft, 2 if self._options.iterations else 3)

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
        soft = self._soft_arrays(code, llrs) if self._options.soft else ()
        arrays: tuple[Array, ...] = llrs, bits, verdicts, *soft
        if frozen_values is not None:
            packed = self._options.packed
            arrays += (frozen_bytes(frozen_values, leading, code._frozen_count, packed),)
        self._pool.run(work, self._bit_nanoseconds * code._span, threads, *arrays)
        if self._has_offset:
            self._inspect(code, llrs)
        elif _has_zeros(bits):
            self._inspect(code, _behind_zeros(llrs, bits))
        return Result(bits, verdicts, soft)

    def _inspect(self, code: Shape, llrs: Array) -> None:
        """Input that is not LLRs decodes to zeros. Raise an error, unless those were sent."""
        llrs, file, error = _contiguous(llrs), code._file, Error()
        status = library().polarfec_private_inspect(
            *(self._history, file, len(file)),
            *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
            ctypes.byref(error),
        )
        if status not in (0, ERROR_FORKED):
            raise error.exception()

    def _soft_arrays(self, code: Shape, llrs: Array) -> tuple[Array, ...]:
        if llrs.dtype.kind == "i" and not self._options.llr_scale:  # wide ones reach C as floats
            raise ValueError(
                "soft output needs true LLRs: for integer input, "
                "set llr_scale to the LLR that a 1 stands for"
            )
        sizes = (code._n, code._k) if self._options.iterations else (code._n, code._k, 1)
        return tuple(np.empty((*llrs.shape[:-1], size), np.float32) for size in sizes)

    def _decode_list(self, code: Shape, llr: ArrayLike, threads: int) -> Result:
        llrs, size = frames("llr", llr, code._n, "n"), self.list_size
        leading = llrs.shape[:-1]
        bits = np.empty((*leading, size * self._message_bytes(code)), _BYTE)
        verdicts = np.empty((*leading, size * _RESULT_BYTES), _BYTE)
        found = []

        def work(workspace: Workspace, llrs: Array, bits: Array, verdicts: Array) -> int:
            llrs, paths = _contiguous(llrs), ctypes.c_size_t()
            status: int = library().polarfec_decode_list(
                workspace,
                ctypes.byref(paths),
                *(pointer(bits), bits.size),
                *(pointer(verdicts), verdicts.size // _RESULT_BYTES),
                *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
                workspace.error_address,
            )
            found.append(paths.value)
            return status

        self._pool.run(work, self._bit_nanoseconds * code._span, threads, llrs, bits, verdicts)
        paths = max(found, default=0) or size
        bits = bits.reshape(*leading, size, self._message_bytes(code))
        if self._has_offset or _has_zeros(np.ascontiguousarray(bits[..., 0, :])):
            self._inspect(code, llrs)
        verdicts = verdicts.reshape(*leading, size, _RESULT_BYTES)
        return Result(bits[..., :paths, :], np.ascontiguousarray(verdicts[..., :paths, :]))

    def _decision_llrs(
        self, code: Shape, inputs: int, llr: ArrayLike, genie: ArrayLike | None, threads: int
    ) -> NDArray[np.float32]:
        llrs = frames("llr", llr, code._n, "n")
        decisions = np.empty((*llrs.shape[:-1], inputs), np.float32)
        arrays: tuple[Array, ...] = llrs, decisions
        if genie is not None:
            packed = self._options.packed
            arrays += (genie_bytes(genie, llrs.shape[:-1], code._k, packed),)
        self._pool.run(_decision_llrs, self._bit_nanoseconds * code._span, threads, *arrays)
        return decisions


def _has_zeros(bits: Array) -> bool:
    """Tell whether any message is all zeros. Each is read only as far as its first 1."""
    if bits.ndim == 1:
        return not bits.tobytes().lstrip(b"\0")
    messages = bits.view(f"V{bits.shape[-1]}")
    return bool(np.count_nonzero(messages) < messages.size)


def _behind_zeros(llrs: Array, bits: Array) -> Array:
    """Return the frames that decoded to zeros, or all if those are most, which takes no copy."""
    if bits.ndim == 1:
        return llrs
    others = bits.view(f"V{bits.shape[-1]}")[..., 0]
    if 2 * np.count_nonzero(others) < others.size:
        return llrs
    suspects: Array = llrs[others == np.zeros((), others.dtype)]
    return suspects


def _get_options(workspace: Workspace, options: ctypes.Structure) -> int:
    get = library().polarfec_decoder_get_options
    return int(get(workspace, ctypes.byref(options), workspace.error_address))


def _contiguous(llrs: Array) -> Array:
    return np.ascontiguousarray(llrs, llr_dtype(llrs.dtype))


def _optional(array: Array | None) -> tuple[int | None, int]:
    return (None, 0) if array is None else (pointer(array), array.size)


def decode_frames(
    workspace: Workspace, llrs: Array, bits: Array, verdicts: Array, frozen: Array | None = None
) -> int:
    llrs = np.ascontiguousarray(llrs, llr_dtype(llrs.dtype))
    decode = library().polarfec_decode if frozen is None else library().polarfec_decode_with_frozen
    status: int = decode(
        workspace.address,
        pointer(bits),
        bits.size,
        pointer(verdicts),
        verdicts.size // _RESULT_BYTES,
        pointer(llrs),
        llrs.size,
        LLR_TYPES[llrs.dtype],
        *(() if frozen is None else _optional(frozen)),
        workspace.error_address,
    )
    return status


def _decode_soft(
    outputs: int, workspace: Workspace, llrs: Array, bits: Array, verdicts: Array, *more: Array
) -> int:
    """The further arrays are so many soft outputs, and then the frozen values, if any."""
    llrs = _contiguous(llrs)
    soft = (ctypes.c_size_t * 6)(*(word for x in more[:outputs] for word in (pointer(x), x.size)))
    status: int = library().polarfec_decode_soft(
        workspace.address,
        *(pointer(bits), bits.size),
        *(pointer(verdicts), verdicts.size // _RESULT_BYTES),
        soft,
        *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
        *_optional(more[outputs] if more[outputs:] else None),
        workspace.error_address,
    )
    return status


def _decision_llrs(
    workspace: Workspace, llrs: Array, decisions: Array, genie: Array | None = None
) -> int:
    llrs = _contiguous(llrs)
    status: int = library().polarfec_decision_llrs(
        workspace.address,
        *(pointer(decisions), decisions.size),
        *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
        *_optional(genie),
        workspace.error_address,
    )
    return status
