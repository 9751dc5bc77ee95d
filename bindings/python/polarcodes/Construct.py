"""Choosing the frozen set."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import polarfec as pf

from . import _evolution, utils
from ._common import Floats, Ints, legacy
from ._core import crc_width, indices, reversal
from ._fields import crc_of
from ._overrides import Originals
from ._state import CodeState
from .utils import *  # noqa: F403 (scripts get the helpers from here too)
from .utils import logdomain_diff, logdomain_sum, logQ_Borjesson, phi, phi_inv

# The original's two, then the fixed orders of polarfec.
CONSTRUCTIONS = ("bb", "ga", "pw", "hpw", "epw", "ipw", "nr", "reed-muller")


class Construct:
    """Construct the mother code of `myPC` for an Eb/N0 in dB. With `manual`, do nothing yet."""

    def __init__(self, myPC: CodeState, design_SNR: float, manual: bool = False) -> None:
        if not manual:
            self.update_mpcc(myPC, design_SNR)

    def update_mpcc(self, myPC: CodeState, design_SNR: float) -> None:
        """Set `reliabilities`, `frozen`, `frozen_lookup`, `z` and `FERestimate`."""
        self._construct(myPC, design_SNR)

    def general_pcc(self, myPC: CodeState, z0: ArrayLike) -> tuple[Ints, Ints, float]:
        """Evolve Bhattacharyya bounds from ln Z, which is one value or N.

        Sets `myPC.z`, and returns the reliabilities, the frozen set and the FER estimate.
        """
        start = _per_position(myPC, z0)
        if not (start <= 0).all():
            raise ValueError("z0 is the log of a Bhattacharyya parameter, so it must be at most 0")
        if _LOG_DOMAIN.replaced():
            myPC.z = badness = _evolution.butterfly(start, _each(_worse_log_z), np.add)
        else:
            myPC.z, badness = _evolution.bhattacharyya(start)
        return self._select(myPC, badness)

    def general_ga(self, myPC: CodeState, z0: ArrayLike) -> tuple[Ints, Ints, float]:
        """As `general_pcc`, by the Gaussian approximation from mean LLRs."""
        start = _per_position(myPC, z0)
        if not (start >= 0).all():
            raise ValueError("z0 is a mean LLR, so it must be at least 0")
        if _FIT.replaced() or _INVERSION.replaced():
            means = _evolution.butterfly(start, _each(_worse_mean), np.add)
        else:
            means = _evolution.mean_llrs(start)
        tail = _each(logQ_Borjesson) if _TAIL.replaced() else logQ_Borjesson
        myPC.z = tail(0.707 * np.sqrt(means))
        return self._select(myPC, myPC.z)

    def perfect_pcc(self, myPC: CodeState, p: ArrayLike) -> Ints:
        """Evolve channels of capacity 0 or 1: the zeros of the result are the useless inputs."""
        capacities = _per_position(myPC, p).astype(np.int64)
        return _evolution.butterfly(capacities, np.bitwise_and, np.bitwise_or)

    def FER_estimate(self, frozen: ArrayLike, z: ArrayLike) -> float:
        """Estimate the SC frame error rate from the log of each input's error probability."""
        logs = np.asarray(z, dtype=np.float64)
        errors = np.exp(np.delete(logs, indices(frozen, len(logs), "frozen")))
        with np.errstate(divide="ignore"):
            estimate: float = 0 - np.expm1(np.log1p(-errors).sum())
        return estimate

    def _construct(
        self, myPC: CodeState, design_SNR: float, dropped: Ints | None = None, known: bool = True
    ) -> None:
        """Construct with the `dropped` positions known to the decoder, or else erased."""
        name = myPC.construction_type
        if name not in CONSTRUCTIONS:
            raise ValueError(f"unknown construction_type {name!r}: choose from {CONSTRUCTIONS}")
        if design_SNR is None:
            raise ValueError(f"design_SNR is {design_SNR}, and must be an Eb/N0 in dB")
        choice = self._evolve(myPC, design_SNR, dropped, known)
        if name not in ("bb", "ga"):  # z and the estimate remain those of the approximation
            unfrozen = _unfrozen_count(myPC) if name == "ipw" else None
            order = reversal(myPC.N)[pf.reliability_order(myPC.N, name, k=unfrozen)]
            choice = self._select(myPC, -np.argsort(order))
        myPC.reliabilities, myPC.frozen, myPC.FERestimate = choice
        myPC.frozen_lookup = myPC.get_lut(myPC.frozen)
        myPC._design_SNR = design_SNR

    def _evolve(
        self, myPC: CodeState, design_SNR: float, dropped: Ints | None, known: bool
    ) -> tuple[Ints, Ints, float]:
        by_bounds = myPC.construction_type == "bb"
        energy = myPC.get_normalised_SNR(design_SNR)
        if dropped is not None or not by_bounds:  # as in the original, plain `bb` gets a scalar
            energy = np.full(myPC.N, energy)
        if dropped is not None:
            energy[dropped] = np.inf if known else 0
        if by_bounds:
            return self.general_pcc(myPC, -energy)
        return self.general_ga(myPC, 4 * energy)

    def _select(self, myPC: CodeState, badness: Floats | Ints) -> tuple[Ints, Ints, float]:
        frozen = np.argsort(badness, kind="stable")[_unfrozen_count(myPC) :]
        return np.argsort(-badness, kind="stable"), frozen, self.FER_estimate(frozen, myPC.z)

    def _freeze(
        self, myPC: CodeState, frozen: Ints, design_SNR: float, z_has_pattern: bool
    ) -> None:
        """Set the frozen set of a shortened or punctured code, and estimate its error rate."""
        myPC.frozen = frozen
        myPC.frozen_lookup = myPC.get_lut(myPC.frozen)
        as_sent = myPC
        if not (z_has_pattern or legacy()):
            as_sent = copy.copy(myPC)  # `z` stays the mother code's, like `reliabilities`
            self._evolve(as_sent, design_SNR, myPC.punct_set, known=myPC.punct_type == "shorten")
        myPC.FERestimate = self.FER_estimate(myPC.frozen, as_sent.z)


# The arrays of `_evolution` serve until a script replaces one of these. Then the rules below call
# them with one value at a time.
_LOG_DOMAIN = Originals(__name__, "logdomain_diff", "logdomain_sum")
_FIT = Originals(__name__, "phi", "phi_inv")
_INVERSION = Originals(utils.__name__, "bisection", "phi", "phi_residual")
_TAIL = Originals(__name__, "logQ_Borjesson")


def _each(rule: Callable[..., Any]) -> Callable[..., Any]:
    """Turn a rule for numpy's scalars into one for arrays."""

    def apply(*arrays: Floats) -> Floats:
        results = [rule(*values) for values in zip(*(x.flat for x in arrays), strict=True)]
        return np.array(results, dtype=np.float64).reshape(arrays[0].shape)

    return apply


def _worse_log_z(a: float, b: float) -> Any:
    if -np.inf in (a, b):  # a perfect channel leaves the other as it is
        return max(a, b)
    return logdomain_diff(logdomain_sum(a, b), a + b)


def _worse_mean(a: float, b: float) -> float:
    return phi_inv(1 - (1 - phi(a)) * (1 - phi(b)))


def _per_position(myPC: CodeState, values: ArrayLike) -> Floats:
    given = np.asarray(values, dtype=np.float64)
    if given.size != 1 and given.shape != (myPC.N,):
        raise ValueError(f"expected one value or N = {myPC.N}, not the shape {given.shape}")
    return np.broadcast_to(given, myPC.N)


def _unfrozen_count(myPC: CodeState) -> int:
    count = myPC.K + crc_width(crc_of(myPC))
    if count > myPC.M:
        raise ValueError(f"K = {myPC.K} and the CRC need {count} bits, but M is {myPC.M}")
    return count


def _frozen_from_pattern(myPC: CodeState) -> Ints:
    if len(myPC.reliabilities) != myPC.N:
        raise ValueError("the code has no reliabilities yet: call Construct first")
    useless = indices(myPC.source_set, myPC.N, "source_set")
    order = np.asarray(myPC.reliabilities, dtype=np.int64)
    others = order[~np.isin(order, useless)]
    return np.concatenate([others[: myPC.M - _unfrozen_count(myPC)], useless])
