"""The C library's 5G structs, and the sizes that stand in for its codes."""

import ctypes
from ctypes import c_bool, c_char_p, c_size_t, c_uint8, c_uint16
from functools import cache

from ._bridge import RawJSON, to_json
from ._library import EncoderOptions, library
from ._pool import Pool, Workspace
from ._values import whole

# polarfec_nr_channel.
_CHANNELS = {"dci": 1, "uci": 2, "bch": 3, "psbch": 4, "sci1": 5, "sci2": 6}


class ChainOptions(ctypes.Structure):
    """polarfec_nr_chain_options."""

    _fields_ = (
        ("size", c_size_t),
        ("a", c_size_t),
        ("e", c_size_t),
        ("crc", c_char_p),
        ("n_max", c_size_t),
        ("input_interleaver", c_bool),
        ("channel_interleaver", c_bool),
    )


class CellStruct(ctypes.Structure):
    """polarfec_nr_cell."""

    _fields_ = (("id", c_uint16), ("lmax", c_uint8))


class BroadcastStruct(ctypes.Structure):
    """polarfec_nr_broadcast."""

    _fields_ = (
        ("mib", c_uint8 * 24),
        ("sfn", c_uint16),
        ("half_frame", c_uint8),
        ("ssb_index", c_uint8),
        ("kssb_msb", c_uint8),
    )


class Size:
    """A channel, A and E, from which a workspace prepares the code by itself."""

    def __init__(self, size: object) -> None:
        if not isinstance(size, tuple) or len(size) != 3:
            kind = type(size).__name__
            kind = f"a tuple of {len(size)}" if isinstance(size, tuple) else kind
            raise TypeError(f"expected a polarfec.Code or a tuple (channel, a, e), not {kind}")
        self._channel, a, e = size
        if not isinstance(self._channel, str) or self._channel not in _CHANNELS:
            raise ValueError(f"unknown channel {self._channel!r}: choose {', '.join(_CHANNELS)}")
        self._k, self._n = whole("a", a, low=1), whole("e", e, low=1)
        self._span, self._frozen_count = max(self._n, 1024), 0

    @property
    def _file(self) -> RawJSON:
        size = {"channel": self._channel, "a": self._k, "e": self._n}
        return to_json({"format": "polarfec-code", "version": 3, **size})

    def select(self, workspace: Workspace, kind: str) -> int:
        """Switch an "encoder" or a "decoder" to this size, and return the library's status."""
        select = getattr(library(), f"polarfec_nr_{kind}_select")
        size = _CHANNELS[self._channel], self._k, self._n
        return int(select(workspace.address, *size, workspace.error_address))


@cache
def encoders(packed: bool, bit_order: str | None) -> Pool:
    """Return the encoders that serve every size."""
    order = bit_order.encode() if bit_order else None
    options = EncoderOptions(ctypes.sizeof(EncoderOptions), packed, bit_order=order)
    return Pool("encoder", "nr_encoder_create", ctypes.byref(options))
