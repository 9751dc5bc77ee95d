"""Turning arguments into what the library takes, without changing what they mean."""

import contextlib
import ctypes
import math
import numbers
import operator
import os
from collections.abc import Callable, Iterator, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import FrameError

Array = NDArray[Any]
Check = Callable[[str, Any], Any]
FilePath = str | os.PathLike[str]

# polarfec_llr_type.
LLR_TYPES = {np.dtype(name): i for i, name in enumerate(("float32", "float64", "int16", "int8"))}

_BYTE, _SIGNED_BYTE = np.dtype(np.uint8), np.dtype(np.int8)
_LARGEST = 2**31 - 1
_LARGEST_MATRIX = 2**24
_LONGEST_LIST = 2**22  # one value for each transmitted bit of the longest code


def whole(name: str, value: Any, low: int = 0, high: int = _LARGEST) -> int:
    """Check an integer, which ctypes would let wrap around. A float such as 1e6 will do."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number = operator.index(value)
    if number < low:
        raise ValueError(f"{name} must be at least {low}, not {number}")
    if number > high:
        raise ValueError(f"{name} must be at most {high}, not {number}")
    return number


def real(name: str, value: Any) -> float:
    """Check a finite number."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    with contextlib.suppress(OverflowError):
        if math.isfinite(value):
            return float(value)
    raise ValueError(f"{name} must be finite, not {value}")


def count(name: str, value: Any) -> int:
    """Check a whole number above 0, which the library would take to mean its default."""
    return whole(name, value, low=1)


def positive(name: str, value: Any) -> float:
    """Check a finite number above 0, which the library would take to mean its default."""
    if real(name, value) <= 0:
        raise ValueError(f"{name} must be above 0, not {value}")
    return float(value)


def seed(name: str, value: Any) -> int:
    """Check an unsigned number of 64 bits."""
    return whole(name, value, high=2**64 - 1)


def flag(name: str, value: Any) -> bool:
    """Check a truth value; a string such as "false" is not one."""
    if not isinstance(value, bool | np.bool_ | numbers.Integral) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def text(name: str, value: Any) -> str:
    """Check a string, which C would end at a zero byte."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {value!r}")
    if not value and name != "label":
        raise ValueError(f"{name} is empty: give None for the default")
    if "\0" in value:
        raise ValueError(f"{name} {value!r} holds a zero byte")
    return value


def printable(words: str) -> str:
    """Spell out the characters that a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in words)


def integers(name: str, values: Any, high: int = _LARGEST) -> NDArray[np.int64]:
    """Check a list or array of indices."""
    array = _vector(name, values)
    if array.dtype.kind == "b" and high > 1:
        raise TypeError(f"{name} must be indices, not a mask: see numpy.flatnonzero")
    with np.errstate(invalid="ignore"):
        result = array.astype(np.int64)
    for value in array[(result != array) | (result < 0) | (result > high)]:
        raise ValueError(f"{name} holds {value}, which is not a whole number from 0 to {high}")
    return result


def members(name: str, values: Any, high: int = _LARGEST) -> NDArray[np.int64]:
    """Check indices whose order does not matter, so that a set will do."""
    return integers(name, sorted(values) if isinstance(values, Set) else values, high)


def bit_list(name: str, values: Any) -> NDArray[np.int64]:
    """Check a list or array of bits."""
    return integers(name, values, high=1)


def reals(name: str, values: Any) -> NDArray[np.float64]:
    """Check a finite number, or a list or array of one or more."""
    array = _vector(name, values)
    if array.dtype.kind == "b":
        raise TypeError(f"{name} must be numbers, not bools")
    if not array.size:
        raise ValueError(f"{name} is empty")
    for value in array[~np.isfinite(array)]:
        raise ValueError(f"{name} must be finite, not {value}")
    return array.astype(np.float64)


def arguments(local_names: Mapping[str, Any]) -> dict[str, Any]:
    """Return a function's arguments by name, given `locals()` at its start."""
    return {name: value for name, value in local_names.items() if name != "self"}


def checked(checks: Mapping[str, Check], given: Mapping[str, Any]) -> dict[str, Any]:
    """Check keyword arguments, each by the function under its name, and drop the Nones."""
    for name in given.keys() - checks.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    return {name: checks[name](name, value) for name, value in given.items() if value is not None}


def _vector(name: str, values: Any) -> Array:
    if isinstance(values, Set | Iterator):
        raise TypeError(f"{name} must be a list or an array, not a {type(values).__name__}")
    if (size := operator.length_hint(values)) > _LONGEST_LIST:
        raise ValueError(f"{name} has {size} values, and the limit is {_LONGEST_LIST}")
    array = np.atleast_1d(_numbers(name, values))
    if array.ndim != 1:
        raise ValueError(f"{name} must have one dimension, not the shape {array.shape}")
    return array


def _numbers(name: str, values: Any) -> Array:
    if type(values) is not np.ndarray:
        if hasattr(values, "mask") and np.ma.is_masked(values):
            raise TypeError(f"{name} has masked values: fill them in first")
        values = np.asarray(memoryview(values) if isinstance(values, bytes) else values)
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be real numbers, not {values.dtype}")
    array: Array = values
    return array


def frames(name: str, values: Any, length: int, measure: str) -> Array:
    """Check an array whose last axis is one frame. An empty list is an empty batch."""
    array = _numbers(name, values)
    if array.shape[-1:] == (length,):
        return array
    if isinstance(values, list | tuple) and not values:
        return array.reshape(0, length)
    raise ValueError(
        f"{name} has the shape {array.shape}, but its last axis must be {measure} = {length}"
    )


def frozen_bytes(values: Any, leading: tuple[int, ...], count: int, packed: bool) -> Array:
    """Check the frozen values of frames of some leading shape. One row will do for them all."""
    size, measure = ((count + 7) // 8, "ceil(frozen/8)") if packed else (count, "the frozen count")
    rows = frames("frozen_values", values, size, measure)
    return _for_each_frame("frozen_values", "a frozen value", rows, leading, packed)


def genie_bytes(values: Any, leading: tuple[int, ...], k: int, packed: bool) -> Array:
    """The same for the messages that a genie knows."""
    rows = frames("genie", values, *(((k + 7) // 8, "ceil(k/8)") if packed else (k, "k")))
    return _for_each_frame("genie", "a bit of the genie", rows, leading, packed)


def _for_each_frame(
    name: str, each: str, rows: Array, leading: tuple[int, ...], packed: bool
) -> Array:
    shape = (*leading, rows.shape[-1])
    try:
        rows = np.broadcast_to(rows, shape)
    except ValueError:
        raise ValueError(
            f"{name} has the shape {rows.shape}, but the frames need {shape}"
        ) from None
    if not packed:
        for at in np.flatnonzero((rows != 0) & (rows != 1))[:1]:
            frame, index = divmod(int(at), shape[-1])
            raise FrameError(frame, f"index {index}: {each} must be 0 or 1, not {rows.flat[at]}")
    return bit_bytes(rows, packed)


def bit_rows(name: str, values: Any) -> list[bytes]:
    """Check a matrix of zeros and ones, and return its rows."""
    try:
        matrix = _numbers(name, values)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None
    if matrix.ndim != 2:
        raise ValueError(f"{name} must have two dimensions, not the shape {matrix.shape}")
    if matrix.size > _LARGEST_MATRIX:
        raise ValueError(f"{name} has {matrix.size} entries, and the limit is {_LARGEST_MATRIX}")
    for row, column in np.argwhere((matrix != 0) & (matrix != 1))[:1]:
        place = f"{matrix[row, column]} in row {row}, column {column}"
        raise ValueError(f"{name} must hold only 0 and 1, but has {place}")
    # A row of zeros adds nothing, but carries the width of a matrix that has no rows.
    return [row.tobytes() for row in matrix.astype(_BYTE)] or [
        bytes(min(matrix.shape[1], _LARGEST_MATRIX))
    ]


def llr_dtype(given: np.dtype[Any]) -> np.dtype[Any]:
    """Return the library's type for LLRs of the given one."""
    if given in LLR_TYPES:
        return given
    if given.kind in "bu":
        raise TypeError(
            f"LLRs are signed, so they cannot be {given}: for hard bits, give 1 - 2.0*x"
        )
    if given.itemsize > 8:
        raise TypeError(f"LLRs cannot be {given}: convert them to float64")
    native = given.newbyteorder("=")
    return native if native in LLR_TYPES else np.dtype(np.float64)


def bit_bytes(array: Array, packed: bool) -> NDArray[np.uint8]:
    """Return contiguous bytes of the same values. The library checks that bits are 0 or 1."""
    if array.dtype == _BYTE:
        return np.ascontiguousarray(array)
    if array.dtype == _SIGNED_BYTE and not packed:
        return np.ascontiguousarray(array).view(_BYTE)
    if packed and array.dtype.kind == "b":
        raise TypeError("packed bits are bytes, not bools: see numpy.packbits")
    if array.dtype.kind == "f":  # NaN and huge values warn, and are caught below
        with np.errstate(invalid="ignore"):
            result = array.astype(_BYTE, order="C")
    else:
        result = array.astype(_BYTE, order="C")
    changed = result != array
    if np.count_nonzero(changed):
        at = int(changed.argmax())
        frame, index = divmod(at, array.shape[-1])
        rule = "a packed byte must be 0 to 255" if packed else "a bit must be 0 or 1"
        raise FrameError(frame, f"index {index}: {rule}, not {array.flat[at]}")
    return result


def codeword_dtype(packed: bool) -> np.dtype[Any]:
    """Bits are signed, because in unsigned bytes 1 - 2*x is 255."""
    return _BYTE if packed else _SIGNED_BYTE


def pointer(array: Array, _view: Any = ctypes.c_char.from_buffer) -> int:
    """Return the address of a contiguous array, several times as fast as `array.ctypes.data`."""
    try:
        return ctypes.addressof(_view(array))
    except (TypeError, ValueError):  # it is read-only or empty
        return array.ctypes.data
