"""The keywords that describe a code. Go's codec.Config gives them their meaning."""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._values import (
    Check,
    bit_list,
    checked,
    count,
    flag,
    integers,
    members,
    positive,
    real,
    reals,
    seed,
    text,
    whole,
)


@dataclass(frozen=True)
class Draw:
    """A pick of positions at random, for the rate matching "puncture-random".

    Attributes:
        count: How many to pick. None is all that are still missing.
        ranges: Where to pick, as pairs of a start and a stop. None at all is the whole codeword.
        bit_reversed: The ranges are places in the bit-reversed codeword.
    """

    count: int | None = None
    ranges: Sequence[tuple[int, int]] = ()
    bit_reversed: bool = False


def _crc(name: str, value: Any) -> str:
    if isinstance(value, numbers.Integral):
        return hex(whole(name, value, high=2**64 - 1))
    return text(name, value)


def _draws(name: str, draws: Any) -> list[dict[str, Any]]:
    if not isinstance(draws, Sequence) or not all(isinstance(draw, Draw) for draw in draws):
        raise TypeError(f"{name} must be a list of polarfec.Draw, not {draws!r}")
    checks: dict[str, Check] = {
        "count": count,
        "ranges": lambda name, pairs: [integers(name, pair) for pair in pairs],
        "bit_reversed": flag,
    }
    return [checked(checks, vars(draw)) for draw in draws]


_CHECKS: dict[str, Check] = {
    "n": whole,
    "k": count,
    "crc": _crc,
    "systematic": flag,
    "bit_reversed": flag,
    "construction": text,
    "beta": positive,
    "epw_constants": reals,
    "n_max": count,
    "phi": text,
    "design_ebn0": real,
    "design_esn0": reals,
    "design_erasure": reals,
    "order": integers,
    "info_positions": members,
    "frozen_positions": members,
    "frozen_values": bit_list,
    "mother_length": count,
    "rate_matching": text,
    "punctured": members,
    "shortened": members,
    "permutation": integers,
    "puncture_draws": _draws,
    "puncture_seed": seed,
    "info_set": text,
    "allow_catastrophic": flag,
    "label": text,
}


def config(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Check the types of a code's keywords."""
    return checked(_CHECKS, keywords)
