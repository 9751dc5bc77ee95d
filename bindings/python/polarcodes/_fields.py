"""Reading and checking the fields of a code.

These are functions, and not methods, because a script may pass any object with the original's
fields for a `PolarCode`.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from ._common import Array, Floats, Ints, legacy
from ._core import Core, core, crc_name
from ._evolution import butterfly


def crc_of(myPC: Any) -> str | None:
    """Return the name of the CRC."""
    crc, width = getattr(myPC, "crc", None), getattr(myPC, "crc_width", None)
    return crc_name(crc, width) if width else crc


def unfrozen_mask(myPC: Any) -> Array:
    """Return a mask of the positions that are not frozen."""
    mask: Array = np.asarray(myPC.frozen_lookup) != 0
    if mask.shape != (myPC.N,):
        raise ValueError(
            "the code has no frozen_lookup: call Construct, Shorten or Puncture, or set it"
        )
    return mask


def core_of(myPC: Any, systematic: bool = False) -> Core:
    """Return the code that `frozen_lookup` describes."""
    return core(myPC.N, (~unfrozen_mask(myPC)).nonzero()[0], crc_of(myPC), systematic)


def frame_of(myPC: Any) -> Floats:
    """Return the likelihoods as one frame."""
    if not hasattr(myPC, "likelihoods"):
        raise ValueError("there is nothing to decode: call AWGN, or set likelihoods")
    frame = np.asarray(myPC.likelihoods, dtype=np.float64)
    if frame.shape != (myPC.N,):
        raise ValueError(f"likelihoods has the shape {frame.shape}, but N is {myPC.N}")
    return frame


def has_own_matrices(myPC: Any) -> bool:
    """Whether `F` or `T` comes from the script, so that systematic coding must multiply by them."""
    return not getattr(myPC, "_matrices_are_ours", False)


def dropped_mask(myPC: Any) -> Array:
    """Return a mask of the positions that are not sent."""
    mask: Array = myPC.get_lut(myPC.punct_set) == 0
    if np.count_nonzero(mask) != myPC.s or myPC.punct_type not in ("shorten", "punct"):
        raise ValueError(
            f"M = {myPC.M} needs {myPC.s} of the N = {myPC.N} bits dropped, but punct_set has "
            f"{np.count_nonzero(mask)} and punct_type is {myPC.punct_type!r}: "
            "construct the code with Shorten or Puncture"
        )
    return mask


def set_pattern(myPC: Any, kind: str, dropped: Ints, sources: Ints) -> None:
    """Store the positions that are not sent, and the inputs that they affect."""
    for name, members in ("punct_set", dropped), ("source_set", sources):
        if not len(members) == len(np.unique(members)) == myPC.s:
            raise ValueError(f"{name} must hold N - M = {myPC.s} different positions")
    myPC.punct_type, myPC.punct_set, myPC.source_set = kind, dropped, sources
    myPC.punct_set_lookup, myPC.source_set_lookup = myPC.get_lut(dropped), myPC.get_lut(sources)


def check_pattern(myPC: Any) -> None:
    """Refuse a frozen set that does not suit the positions that are not sent."""
    masks = unfrozen_mask(myPC).tobytes(), dropped_mask(myPC).tobytes()
    if myPC.punct_type == "shorten":
        _check_shortening(*masks)
    elif not (getattr(myPC, "allow_catastrophic", False) or legacy()):
        _check_puncturing(*masks)


# Every frame is checked, so these two take the masks as bytes and remember those that passed.


@lru_cache(maxsize=32)
def _check_shortening(unfrozen: bytes, dropped: bytes) -> None:
    """Codeword bit j is the XOR of the inputs that contain its bits, so all must be frozen."""
    varies = butterfly(np.frombuffer(unfrozen, bool), np.bitwise_or, lambda _, lower: lower)
    for position in np.flatnonzero(varies & np.frombuffer(dropped, bool)):
        raise ValueError(
            f"position {position} cannot be shortened, since it depends on message bits: "
            "construct the code with Shorten, and a pattern such as brs"
        )


@lru_cache(maxsize=32)
def _check_puncturing(unfrozen: bytes, dropped: bytes) -> None:
    useless = butterfly(np.frombuffer(dropped, bool), np.bitwise_or, np.bitwise_and)
    for position in np.flatnonzero(useless & np.frombuffer(unfrozen, bool)):
        raise ValueError(
            f"punct_set leaves input {position} no capacity, but it is not frozen: "
            "construct the code with Puncture, or set allow_catastrophic"
        )
