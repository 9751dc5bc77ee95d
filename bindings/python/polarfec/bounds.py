"""How low the frame error rate of a code can be, for BPSK or QPSK over AWGN.

Each function takes Eb/N0 in dB, and gives a float for one value and an array for several. `k`
counts message bits, without the CRC. The RCU bound and the meta-converse are saddlepoint
approximations: good to 0.04 dB at (128, 64), and only a guide if k or n - k is below about 30.
"""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bridge import ask
from ._code import Code
from ._search import Distance
from ._values import count, reals

__all__ = ["meta_converse", "normal", "rcu", "union"]


def rcu(n: int, k: int, ebn0: ArrayLike) -> Any:
    """Return the random-coding union bound: a rate that some code reaches, and a good one may beat.

    It takes a maximum-likelihood decoder to do so.
    """
    return _evaluate("rcu", n, k, ebn0)


def meta_converse(n: int, k: int, ebn0: ArrayLike) -> Any:
    """Return a frame error rate that no code of k bits in n can beat, with any decoder."""
    return _evaluate("meta_converse", n, k, ebn0)


def normal(n: int, k: int, ebn0: ArrayLike) -> Any:
    """Return the normal approximation of the best code's rate, which is no bound on either side."""
    return _evaluate("normal", n, k, ebn0)


def union(code: Code, ebn0: ArrayLike, *, distance: Distance | None = None) -> Any:
    """Return the term of the union bound that a code's lightest words make up.

    The code's frame error rate under maximum-likelihood decoding tends to it as Eb/N0 rises.
    Heavier words are left out, so at a low Eb/N0 it is too hopeful.

    Args:
        code: Any code.
        ebn0: One value or several, in dB.
        distance: What `code.minimum_distance` found, to spare the search or to use a longer one.
            It is taken as it is, so one that is not `exact` can give far too low a rate.

    Raises:
        ValueError: No `distance` is given, and the search does not find all the lightest words.
    """
    if not isinstance(code, Code):
        raise TypeError(f"code must be a polarfec.Code, not {type(code).__name__}")
    if not isinstance(distance, Distance | None):
        raise TypeError(f"distance must be a polarfec.Distance, not {type(distance).__name__}")
    if distance is None:
        distance = code.minimum_distance()
        if not distance.exact:
            raise ValueError(
                "the search did not find all of the code's lightest words, so the bound could be "
                "far too low: pass distance=code.minimum_distance(max_steps=...) with more steps, "
                "or a Distance that you know"
            )
    return _evaluate("union", code.n, code.k, ebn0, lightest=asdict(distance))


def _evaluate(bound: str, n: int, k: int, ebn0: ArrayLike, **more: Any) -> Any:
    size = {"n": count("n", n), "k": count("k", k)}
    rates = [ask(bound, **size, ebn0=value, **more) for value in reals("ebn0", ebn0)]
    return np.array(rates, dtype=np.float64) if np.ndim(ebn0) else float(rates[0])
