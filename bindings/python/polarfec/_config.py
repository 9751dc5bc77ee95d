"""The keywords of codes, decoders and experiments. Go declares them, and gives their meaning."""

import ctypes
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np

from ._bridge import facts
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

Kind = Literal["code", "decoder", "experiment", "goal"]

_WIDEST_CRC = 32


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
        number = whole(name, value, high=2**64 - 1)
        return hex(number) if number > _WIDEST_CRC else str(number)  # which Go refuses as a width
    return text(name, value)


def _positions(name: str, values: Any) -> Any:
    """Go reads a mask, but would take two bools for the positions 0 and 1."""
    array = np.asarray(values) if isinstance(values, list | tuple | np.ndarray) else None
    if array is not None and array.dtype.kind == "b" and array.size > 2:
        return bit_list(name, values)
    return members(name, values)


def _draws(name: str, draws: Any) -> list[dict[str, Any]]:
    if not isinstance(draws, Sequence) or not all(isinstance(draw, Draw) for draw in draws):
        raise TypeError(f"{name} must be a list of polarfec.Draw, not {draws!r}")
    checks: dict[str, Check] = {
        "count": count,
        "ranges": lambda name, pairs: [integers(name, pair) for pair in pairs],
        "bit_reversed": flag,
    }
    return [checked(checks, vars(draw)) for draw in draws]


def _convolution(name: str, value: Any) -> str:
    if isinstance(value, str):
        return text(name, value)
    if isinstance(value, numbers.Number):  # 133 could be meant as decimal or as octal
        raise TypeError(f'{name} must be octal text, such as "133", or bits, not {value!r}')
    coefficients = bit_list(name, value).tolist()
    if coefficients[:1] != [1]:
        raise ValueError(f"{name} must start with c_0 = 1")
    return f"{int(''.join(map(str, coefficients)), 2):o}"


def _constraints(name: str, rules: Any) -> list[dict[str, Any]]:
    if not isinstance(rules, Mapping):
        raise TypeError(f"{name} must map each frozen position to its sources, not {rules!r:.60}")
    return [
        {"position": whole(f"a key of {name}", key), "sources": members(f"{name}[{key}]", sources)}
        for key, sources in rules.items()
    ]


# Zero is Go's default, so a number that is given is above it.
_CHECK_OF_TYPE: dict[str, Check] = {
    "bool": flag,
    "string": text,
    "int": count,
    "int64": lambda name, value: whole(name, value, low=1, high=2**63 - 1),
    "uint32": lambda name, value: whole(name, value, high=2**32 - 1),
    "uint64": seed,
    "float64": positive,
    "*float64": real,
    "[]int": integers,
    "[]float64": reals,
    "codec.Profile": reals,
    "[]ratematch.Draw": _draws,
    "[]codec.Constraint": _constraints,
}

# These take more, or less, than their type says.
_CHECK_OF_NAME: dict[str, Check] = {
    "n": whole,
    "crc": _crc,
    "convolution": _convolution,
    "frozen_values": bit_list,
    **dict.fromkeys(("info_positions", "frozen_positions", "punctured", "shortened"), _positions),
}


@cache
def _checks(kind: Kind) -> dict[str, Check]:
    return {
        name: _CHECK_OF_NAME.get(name, _CHECK_OF_TYPE[go_type])
        for name, go_type in facts()[kind].items()
        if go_type in _CHECK_OF_TYPE
    }


def checked_options(kind: Kind, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Check the types of keywords that must all be options of that kind."""
    return checked(_checks(kind), keywords)


def options_among(kind: Kind, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Pick the options of one kind from keywords of several, and check their types."""
    own = {name: value for name, value in keywords.items() if name in _checks(kind)}
    return checked_options(kind, own)


@cache
def decoder_struct() -> type[ctypes.Structure]:
    """Return polarfec_decoder_options, as the library lays it out."""
    c_types: dict[str, Any] = {
        "bool": ctypes.c_bool,
        "string": ctypes.c_char_p,
        "int": ctypes.c_size_t,
        "uint64": ctypes.c_uint64,
        "float64": ctypes.c_double,
    }
    go_types = facts()["decoder"] | {"size": "int"}
    fields = [(name, c_types[go_types[name]]) for name in facts()["decoder_layout"]]
    return type("DecoderOptions", (ctypes.Structure,), {"_fields_": fields})
