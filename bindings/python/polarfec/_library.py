"""The shared library: its declarations, its errors, and loading it safely after a fork."""

import ctypes
import os
import sys
from collections.abc import Callable
from ctypes import c_bool, c_char, c_char_p, c_int, c_size_t, c_uint16, c_uint32, c_void_p
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

_ENDING = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
_PATH = Path(__file__).with_name(f"libpolarfec.{_ENDING}")

ERROR_SIZE = 3  # the status of an output that is too short
ERROR_VALUE = 4  # the status of a NaN, or of a byte that is no bit
ERROR_FORKED = 7  # the status of a call that needs Go, in a child that has none


class FrameError(ValueError):
    """A NaN, or a value that is not a bit.

    Attributes:
        frame: The frame at fault, counted from 0 through all leading axes.
    """

    def __init__(self, frame: int, problem: str) -> None:
        super().__init__(frame, problem)
        self.frame = frame

    def __str__(self) -> str:
        return f"frame {self.frame}, {self.args[1]}"


class Error(ctypes.Structure):
    """polarfec_error."""

    _fields_ = (
        ("status", c_int),
        ("frame", c_size_t),
        ("index", c_size_t),
        ("message", c_char * 488),
    )

    def exception(self) -> Exception:
        kind = {6: MemoryError, 7: RuntimeError, 8: RuntimeError}.get(self.status, ValueError)
        return kind(self.message.decode(errors="replace"))


class EncoderOptions(ctypes.Structure):
    """polarfec_encoder_options."""

    _fields_ = (
        ("size", c_size_t),
        ("packed", c_bool),
        ("kernel", c_char_p),
        ("bit_order", c_char_p),
    )


class RNTIs(ctypes.Structure):
    """polarfec_nr_rntis."""

    _fields_ = (("values", c_void_p), ("count", c_size_t), ("any", c_bool))


# polarfec_result and polarfec_nr_candidate, which come in arrays.
RESULT = np.dtype(
    [("metric", "f8"), ("quality", "f4"), ("syndrome", "u4"), ("ok", "?"), ("reserved", "V7")],
    align=True,
)
# The empty field aligns the result as C does where a pointer has 32 bits.
CANDIDATE = np.dtype(
    [("buffers", np.uintp, 5), ("", "f8", 0), ("result", np.uint8, RESULT.itemsize)], align=True
)

_POINTER, _BUFFER = (c_void_p,), (c_void_p, c_size_t)
_LLRS = (*_BUFFER, c_int)

# The arguments of each function that returns a status, less the error at their end.
_FALLIBLE: dict[str, tuple[Any, ...]] = {
    "kernel": _POINTER,
    "code_load": _POINTER + _BUFFER,
    "code_generator_matrix": _POINTER + _BUFFER + _POINTER,
    "code_parity_check_matrix": _POINTER + _BUFFER + _POINTER,
    "encoder_create": _POINTER * 3,
    "encode": _POINTER + _BUFFER * 2,
    "encode_with_frozen": _POINTER + _BUFFER * 3,
    "decoder_create": _POINTER * 3,
    "decoder_set_code": _POINTER * 2,
    "decoder_get_options": _POINTER * 2,
    "decode": _POINTER + _BUFFER * 2 + _LLRS,
    "decode_with_frozen": _POINTER + _BUFFER * 2 + _LLRS + _BUFFER,
    "decode_list": _POINTER * 2 + _BUFFER * 2 + _LLRS,
    "decode_soft": _POINTER + _BUFFER * 2 + _POINTER + _LLRS + _BUFFER,
    "decision_llrs": _POINTER + _BUFFER + _LLRS + _BUFFER,
    "nr_dci": (c_void_p, c_size_t, c_size_t, c_uint16),
    "nr_uci": (c_void_p, c_size_t, c_size_t),
    "nr_bch": _POINTER,
    "nr_psbch": (c_void_p, c_size_t),
    "nr_sci1": (c_void_p, c_size_t, c_size_t),
    "nr_sci2": (c_void_p, c_size_t, c_size_t),
    "nr_chain": _POINTER * 2,
    "nr_encoder_create": _POINTER * 2,
    "nr_decoder_create": _POINTER * 2,
    "nr_encoder_select": (c_void_p, c_int, c_size_t, c_size_t),
    "nr_decoder_select": (c_void_p, c_int, c_size_t, c_size_t),
    "nr_sci1_crc": _POINTER + _BUFFER,
    "nr_gold": (*_BUFFER, c_uint32, c_size_t),
    "nr_descramble": (*_LLRS, c_uint32, c_size_t),
    "nr_decode_bch": _POINTER * 4 + _LLRS,
    "nr_encode": (*_POINTER, *_BUFFER * 2, c_uint16),
    "nr_blind_decode": (*_POINTER, *_BUFFER, c_int, *_POINTER),
    "nr_blind_decode_sized": (*_POINTER, *_BUFFER, c_int, *_POINTER),
    "private_call": _POINTER * 2 + _BUFFER,
    "private_inspect": _POINTER + _BUFFER + _LLRS,
}

# The result and the arguments of the others.
_INFALLIBLE: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "code_n": (c_size_t, c_void_p),
    "code_k": (c_size_t, c_void_p),
    "code_crc_width": (c_size_t, c_void_p),
    "code_mother_length": (c_size_t, c_void_p),
    "code_info_positions": (c_void_p, c_void_p, c_void_p),
    "code_save": (c_char_p, c_void_p),
    "code_free": (None, c_void_p),
    "encoder_free": (None, c_void_p),
    "decoder_free": (None, c_void_p),
    "private_free": (None, c_void_p),
}

# The processes that have loaded it: this one, and those it was forked from.
_loaders: list[int] = []


@cache
def library() -> ctypes.CDLL:
    """Load the library on first use.

    The Go runtime inside it does not survive a fork, so on Linux a forked child loads a copy of
    the file. Codes, encoders and decoders are plain memory, which every copy can use and free.
    """
    if not _PATH.exists():
        raise ImportError(f"{_PATH} is missing: install polarfec with `pip install .`")
    ancestors = sum(pid != os.getpid() for pid in _loaders)
    _loaders.append(os.getpid())
    loaded = _load_copy(ancestors) if ancestors else ctypes.CDLL(str(_PATH))
    signatures = {name: (c_int, *arguments, c_void_p) for name, arguments in _FALLIBLE.items()}
    for name, (result, *arguments) in (signatures | _INFALLIBLE).items():
        function = getattr(loaded, f"polarfec_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


# On macOS two Go runtimes may share a slot of thread-local storage, so no copy is loaded there.
if sys.platform == "linux":
    os.register_at_fork(after_in_child=library.cache_clear)


def _load_copy(generation: int) -> ctypes.CDLL:
    # The loader tells libraries apart by inode and by name, so both must be new.
    with _nameless_file() as copy:
        copy.write(_PATH.read_bytes())
        copy.flush()
        return ctypes.CDLL(f"/proc/self/fd/{'./' * generation}{copy.fileno()}")


def _nameless_file() -> BinaryIO:
    """Return a file that leaves nothing behind.

    One in memory is best, since it needs no directory that allows writing and execution. conda's
    Python has no os.memfd_create, so the C library is asked, which has it since glibc 2.27.
    """
    memfd_create = getattr(ctypes.CDLL(None), "memfd_create", None)
    close_on_exec = 1
    if memfd_create and (descriptor := memfd_create(b"libpolarfec", close_on_exec)) >= 0:
        return open(descriptor, "wb")

    import tempfile

    return tempfile.TemporaryFile()


def call(function: Callable[..., int], *arguments: Any) -> None:
    """Call a function whose last argument is an error, and raise that if it fails."""
    error = Error()
    if function(*arguments, ctypes.byref(error)):
        raise error.exception()


def create(function: str, *arguments: Any) -> int:
    """Call a function whose first argument receives a new object, and return its address."""
    made = c_void_p()
    call(getattr(library(), f"polarfec_{function}"), ctypes.byref(made), *arguments)
    return made.value or 0


class Handle:
    """Owns a code, an encoder or a decoder of the library. It can be passed as the pointer."""

    __slots__ = ("_as_parameter_", "_free", "address")

    def __init__(self, kind: str, address: int) -> None:
        self.address, self._as_parameter_ = address, c_void_p(address)
        self._free = getattr(library(), f"polarfec_{kind}_free")

    def __del__(self) -> None:
        if hasattr(self, "_free"):
            self._free(self.address)
