"""QPSK and QAM as in 3GPP TS 38.211, and BPSK, with symbols of mean energy 1.

BPSK is real here: a bit b is 1 - 2b. The standard turns that by 45 degrees, so multiply its
symbols by (1 - 1j) / sqrt(2) before `demodulate`.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import ask, indices, lend
from ._values import bit_bytes, text, whole

__all__ = ["demodulate", "interleaver", "modulate"]

_LONGEST = 2**22  # transmitted bits


def modulate(bits: ArrayLike, modulation: str) -> NDArray[np.complex64]:
    """Map bits to symbols along the last axis.

    Args:
        bits: Zeros and ones, of any shape whose last axis is a whole number of symbols.
        modulation: "bpsk", "qpsk", "16qam", "64qam" or "256qam".
    """
    size, given = _bits_per_symbol(modulation), np.atleast_1d(bits)
    if given.dtype.kind not in "biuf":
        raise TypeError(f"bits must be real numbers, not {given.dtype}")
    count, spare = divmod(given.shape[-1], size)
    if spare:
        raise ValueError(
            f"{given.shape[-1]} bits are not a whole number of {modulation} symbols, "
            f"which take {size} each"
        )
    checked = bit_bytes(given, packed=False)
    symbols = np.empty((*given.shape[:-1], count), np.complex64)
    ask("modulate", modulation=modulation, symbols=lend(symbols), bits=lend(checked))
    return symbols


def demodulate(
    symbols: ArrayLike,
    modulation: str,
    n0: ArrayLike,
    *,
    demapper: Literal["exact", "max-log"] = "exact",
) -> NDArray[np.float32]:
    """Return the LLR, ln(P(0)/P(1)), of each bit of some received symbols.

    Args:
        symbols: Complex numbers, of any shape. The last axis grows by the bits of a symbol.
        modulation: As for `modulate`.
        n0: The variance of the complex noise, of which each axis has half. It is one number, or
            an array that broadcasts to `symbols`. For `y` that faded by a known gain `h`, give
            `y / h` and `n0 / abs(h)**2`.
        demapper: "exact" sums over all symbols; "max-log" takes the nearest with each bit.
    """
    size, given, noise = _bits_per_symbol(modulation), np.atleast_1d(symbols), np.asarray(n0)
    if demapper not in ("exact", "max-log"):
        raise ValueError(f"unknown demapper {demapper!r}: choose exact or max-log")
    if given.dtype.kind not in "iufc":
        raise TypeError(f"symbols must be numbers, not {given.dtype}")
    if noise.dtype.kind not in "iuf":
        raise TypeError(f"n0 must be real, not {noise.dtype}")
    if noise.size != 1:
        try:
            noise = np.broadcast_to(noise, given.shape)
        except ValueError:
            problem = f"n0 has the shape {noise.shape}, but the symbols have {given.shape}"
            raise ValueError(problem) from None
    received = np.ascontiguousarray(given, np.complex64)
    variances = np.ascontiguousarray(noise, np.float32)
    llrs = np.empty((*given.shape[:-1], given.shape[-1] * size), np.float32)
    arrays = {"llrs": lend(llrs), "symbols": lend(received), "n0": lend(variances)}
    ask("demodulate", modulation=modulation, exact=demapper == "exact", **arrays)
    return llrs


def interleaver(n: int) -> NDArray[np.int64]:
    """Return the fixed random permutation that `simulate` applies to n bits before QAM.

    Send `codewords[..., order]`, and undo that with `llr[..., order] = demodulate(...)`.
    """
    return indices(ask("interleaver", n=whole("n", n, high=_LONGEST)))


def _bits_per_symbol(modulation: str) -> int:
    return int(ask("bits_per_symbol", modulation=text("modulation", modulation)))
