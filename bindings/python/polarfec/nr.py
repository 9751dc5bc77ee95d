"""The polar codes of 5G NR, bit for bit as in 3GPP TS 38.212.

A channel is an ordinary `Code` with k = A payload bits and n = E coded bits. It covers the whole
chain, from the CRC to the channel interleaver. `encode` and `Decoder` also take a size such as
`("uci", 100, 288)` in place of a code, and then build nothing.
"""

import ctypes
from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import ask
from ._code import Code
from ._config import checked_options
from ._decoder import BaseDecoder, decode_frames
from ._library import CANDIDATE, RESULT, RNTIs, call, library
from ._nr_types import BroadcastStruct, CellStruct, ChainOptions, Size, encoders
from ._pool import Workspace
from ._result import Result
from ._values import (
    LLR_TYPES,
    Array,
    bit_bytes,
    bit_list,
    codeword_dtype,
    count,
    flag,
    frames,
    llr_dtype,
    members,
    pointer,
    text,
    whole,
)

__all__ = [
    "Broadcast",
    "Decoder",
    "bch",
    "chain",
    "dci",
    "descramble",
    "encode",
    "gold",
    "pack_bch",
    "psbch",
    "sci1",
    "sci1_crc",
    "sci2",
    "uci",
    "unpack_bch",
]

_MAX_RNTI = 0xFFFF
_BCH_E = 864

_CodeOrSize = Code | tuple[str, int, int]


def dci(a: int, e: int, rnti: int = 0) -> Code:
    """Return the downlink control code for a payload of 1 to 140 bits in `e` coded bits.

    On air, `e` is 108 times the aggregation level. The RNTI is only a default: see `encode` and
    `Decoder.blind_decode`.
    """
    return Code._create("nr_dci", whole("a", a), whole("e", e), whole("rnti", rnti, high=_MAX_RNTI))


def uci(a: int, e: int) -> Code:
    """Return the uplink control code for a payload of 12 to 1706 bits in `e` coded bits."""
    return Code._create("nr_uci", whole("a", a), whole("e", e))


def bch() -> Code:
    """Return the broadcast code, from 32 bits to 864. `pack_bch` makes those 32 bits."""
    return Code._create("nr_bch")


def psbch(e: int = 1782) -> Code:
    """Return the sidelink's broadcast code for 32 bits. The extended cyclic prefix has e = 1386."""
    return Code._create("nr_psbch", count("e", e))


def sci1(a: int, e: int) -> Code:
    """Return the code for a first-stage SCI of 12 to 140 bits. See also `sci1_crc`."""
    return Code._create("nr_sci1", whole("a", a), whole("e", e))


def sci2(a: int, e: int) -> Code:
    """Return the code for a second-stage SCI of 12 to 140 bits in at most 4096 coded bits."""
    return Code._create("nr_sci2", whole("a", a), whole("e", e))


def chain(
    a: int,
    e: int,
    crc: str | int | None,
    n_max: int = 9,
    *,
    input_interleaver: bool,
    channel_interleaver: bool = False,
) -> Code:
    """Return the bare chain of clauses 5.3.1 and 5.4.1, with MATLAB's parameters.

    It has three parity-check bits if `a` and the CRC make 18 to 25 bits. By default its decoders
    try the CRC on every path.

    Args:
        a: Payload bits, without the CRC.
        e: Coded bits, at most 8192.
        crc: As for any `Code`, with no leading ones and no mask. MATLAB's `CRClen` of 6, 11 or 24
            is "crc6", "crc11" or "crc24c". None attaches none.
        n_max: log2 of the largest mother length: 9 or 10.
        input_interleaver: MATLAB's `iil`, which is on by default there. It takes at most 164 bits.
        channel_interleaver: Its `ibil`.
    """
    name = checked_options("code", {"crc": crc}).get("crc", "none")
    options = ChainOptions(
        *(ctypes.sizeof(ChainOptions), whole("a", a), whole("e", e)),
        *(name.encode(), count("n_max", n_max)),
        flag("input_interleaver", input_interleaver),
        flag("channel_interleaver", channel_interleaver),
    )
    return Code._create("nr_chain", ctypes.byref(options))


def sci1_crc(payload: ArrayLike) -> int:
    """Return the 24 CRC bits of a first-stage SCI. The low 16 seed the second's scrambling."""
    bits, crc = bit_list("payload", payload).astype(np.uint8), ctypes.c_uint32()
    call(library().polarfec_nr_sci1_crc, ctypes.byref(crc), pointer(bits), bits.size)
    return crc.value


def gold(c_init: int, length: int, offset: int = 0) -> NDArray[np.uint8]:
    """Return the scrambling sequence of TS 38.211, clause 5.2.1, from place `offset` on."""
    start = whole("c_init", c_init), whole("offset", offset)
    bits = np.empty(whole("length", length), np.uint8)
    call(library().polarfec_nr_gold, pointer(bits), bits.size, *start)
    return bits


def descramble(llr: ArrayLike, c_init: int, offset: int = 0, *, in_place: bool = False) -> Array:
    """Return LLRs of shape (..., e), each row negated where the sequence of `gold` has a 1.

    The most negative integer becomes the most positive. `in_place` changes and returns `llr`
    itself, which must be a contiguous array of float32, float64, int16 or int8.
    """
    start = whole("c_init", c_init), whole("offset", offset)
    if not np.ndim(llr):
        raise ValueError("llr must have at least one dimension")
    llrs = frames("llr", llr, np.shape(llr)[-1], "e")
    if not flag("in_place", in_place):
        if llrs.dtype.kind == "i" and llr_dtype(llrs.dtype).kind == "f":
            # Integers stay integers, or soft output would take them for true LLRs.
            signs = descramble(np.ones(llrs.shape[-1], np.int8), c_init, offset)
            return np.asarray(np.maximum(llrs, -np.iinfo(llrs.dtype).max) * signs)
        llrs = np.array(llrs, llr_dtype(llrs.dtype), order="C")
    elif not (
        llrs is llr and llrs.dtype in LLR_TYPES and llrs.flags.c_contiguous and llrs.flags.writeable
    ):
        raise TypeError("in_place needs a writable, contiguous array of one of the four LLR types")
    for row in llrs.reshape(-1, llrs.shape[-1]) if llrs.size else [llrs]:
        call(library().polarfec_nr_descramble, pointer(row), row.size, LLR_TYPES[row.dtype], *start)
    return llrs


def encode(
    code: _CodeOrSize,
    bits: ArrayLike,
    rnti: int | None = None,
    *,
    packed: bool = False,
    threads: int = 1,
    bit_order: str | None = None,
) -> NDArray[Any]:
    """As `Code.encode`, for a code or a size. A DCI takes an RNTI in place of its own."""
    mask = () if rnti is None else (whole("rnti", rnti, high=_MAX_RNTI),)
    function = library().polarfec_nr_encode if mask else library().polarfec_encode

    def work(workspace: Workspace, bits: Array, codewords: Array, packed: bool = False) -> int:
        bits = bit_bytes(bits, packed)
        buffers = pointer(codewords), codewords.size, pointer(bits), bits.size
        return int(function(workspace, *buffers, *mask, workspace.error_address))

    if isinstance(code, Code):
        return code._encode(work, bits, packed, threads, bit_order)

    size, packed = Size(code), flag("packed", packed)
    pool = encoders(packed, bit_order if bit_order is None else text("bit_order", bit_order))
    pool.call(size.select, "encoder")  # so that a bad size is named before a bad shape
    k, n = ((length + 7) // 8 if packed else length for length in (size._k, size._n))
    messages = frames("bits", bits, k, "ceil(a/8)" if packed else "a")
    codewords = np.empty((*messages.shape[:-1], n), codeword_dtype(packed))

    def select_and_work(workspace: Workspace, bits: Array, codewords: Array) -> int:
        return size.select(workspace, "encoder") or work(workspace, bits, codewords, packed)

    pool.run(select_and_work, 8 * size._span, threads, messages, codewords)
    return codewords


class Decoder(BaseDecoder):
    """A decoder with memory for every 5G code. Its options are those of `Code.decoder`.

    Threads may share it: each call in progress has scratch memory of its own.
    """

    def decode(self, code: _CodeOrSize, llr: ArrayLike, *, threads: int = 1) -> Result:
        """As `polarfec.Decoder.decode`, for a code or for a size such as `("uci", 100, 288)`."""
        shape = self._checked(code)

        def work(workspace: Workspace, *arrays: Array) -> int:
            return _switch(workspace, shape) or self._work(workspace, *arrays)

        return self._decode(work, shape, llr, threads)

    def _checked(self, code: _CodeOrSize) -> Code | Size:
        if isinstance(code, Code):
            return code
        size = Size(code)
        self._pool.call(size.select, "decoder")  # so that a bad size is named before a bad shape
        return size

    def decode_bch(self, bursts: ArrayLike, cell_id: int, lmax: int) -> "Broadcast | None":
        """Combine bursts of the PBCH, and return what the last one says, or None. Four gain 6 dB.

        Args:
            bursts: Descrambled LLRs of shape (1 to 4, 864), of the same SS block 20 ms apart,
                oldest first. They share one scale, and one that was missed is all zeros. Those
                from before the last one's period of 80 ms add nothing. If they prove to have
                another spacing, the last is decoded alone.
            cell_id: As for `pack_bch`.
            lmax: Likewise.
        """
        given = frames("bursts", bursts, _BCH_E, "e")
        if given.ndim > 2:
            raise ValueError(f"bursts has the shape {given.shape}, not (1 to 4, {_BCH_E})")
        llrs = np.ascontiguousarray(given, llr_dtype(given.dtype))
        cell = CellStruct(whole("cell_id", cell_id, high=1007), whole("lmax", lmax, high=64))
        got, verdict = BroadcastStruct(), np.empty(1, RESULT)

        def work(workspace: Workspace, llrs: Array) -> int:
            status: int = library().polarfec_nr_decode_bch(
                *(workspace, ctypes.byref(got), verdict.ctypes.data, ctypes.byref(cell)),
                *(pointer(llrs), llrs.size, LLR_TYPES[llrs.dtype]),
                workspace.error_address,
            )
            return status

        self._pool.call(work, llrs)
        if not verdict["ok"][0]:
            return None
        return Broadcast(tuple(got.mib), got.sfn, got.half_frame, got.ssb_index, got.kssb_msb)

    def blind_decode(
        self,
        candidates: Iterable[tuple[_CodeOrSize, ArrayLike]],
        rntis: Collection[int | str] | ArrayLike | Literal["any"] | None = None,
    ) -> list[Result]:
        """Decode a slot's places where a DCI may be, and return a result for each candidate.

        Where a result is `ok`, its `syndrome` is the RNTI that matched.

        Args:
            candidates: Pairs of a code from `dci`, or a size `("dci", a, e)`, and LLRs of shape
                (..., e). Places of one size are quickest as the rows of one array.
            rntis: The RNTIs to accept. None is each code's own, which for a size is 0. "any",
                alone or in a list such as `[9, "any"]`, accepts every other RNTI too. That leaves
                only 8 bits of CRC, so such a frame is `ok` only if its `quality` is at least 0.
        """
        if self._options.soft:
            raise ValueError("blind decoding has no soft output: use decode, or leave out soft")
        accepted = None
        if rntis is not None:
            values, takes_any = _split_rntis(rntis)
            accepted = RNTIs(values=pointer(values), count=values.size, any=takes_any)
        results = []
        for i, (code, llr) in enumerate(candidates):
            try:
                shape = self._checked(code)
                results.append(self._decode(partial(_blind_decode, shape, accepted), shape, llr, 1))
            except ValueError as error:
                raise ValueError(f"candidate {i}: {error}") from None
        return results

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Decoder, **self._given), ()

    def __repr__(self) -> str:
        return f"polarfec.nr.Decoder({self._describe()})"


def _split_rntis(rntis: Any) -> tuple[NDArray[np.uint16], bool]:
    """Return the RNTIs that are listed, and whether "any" is among them."""
    given = [rntis] if isinstance(rntis, str) else rntis
    takes_any = False
    if isinstance(given, list | tuple | Set):
        numbers = [each for each in given if not (isinstance(each, str) and each == "any")]
        given, takes_any = numbers, len(numbers) < len(given)
    values = members("rntis", given, high=_MAX_RNTI).astype(np.uint16)
    if not values.size and not takes_any:
        raise ValueError("rntis is empty: give None to accept each code's own")
    return values, takes_any


def _switch(workspace: Workspace, code: Code | Size) -> int:
    if isinstance(code, Size):
        return code.select(workspace, "decoder")
    switch = library().polarfec_decoder_set_code
    return int(switch(workspace.address, code._handle, workspace.error_address))


def _blind_decode(
    code: Code | Size,
    rntis: RNTIs | None,
    workspace: Workspace,
    llrs: Array,
    bits: Array,
    verdicts: Array,
) -> int:
    # The code is checked first, because the library's candidates are rows, and it would blame one.
    if llrs.size and (refused := _switch(workspace, code)):
        return refused
    if llrs.size and rntis is not None and code._channel != "dci":
        raise ValueError("an RNTI was given, but the code is not a DCI")
    if isinstance(code, Size) and code._channel != "dci":
        return decode_frames(workspace, llrs, bits, verdicts) if llrs.size else 0
    llrs = np.ascontiguousarray(llrs, llr_dtype(llrs.dtype))
    n, k = code._n, bits.shape[-1]
    first_llr, first_bit, stride = pointer(llrs), pointer(bits), n * llrs.itemsize
    table = np.empty(llrs.size // n, CANDIDATE)
    places = [(first_llr + row * stride, first_bit + row * k) for row in range(len(table))]
    if isinstance(code, Size):  # the two kinds of candidate differ only in these five words
        function = library().polarfec_nr_blind_decode_sized
        buffers = [(code._k, n, source, target, k) for source, target in places]
    else:
        function = library().polarfec_nr_blind_decode
        buffers = [(code._handle.address, source, n, target, k) for source, target in places]
    table["buffers"] = np.array(buffers, np.uintp).reshape(-1, 5)
    status: int = function(
        workspace,
        *(table.ctypes.data, len(table), LLR_TYPES[llrs.dtype]),
        None if rntis is None else ctypes.byref(rntis),
        workspace.error_address,
    )
    verdicts.reshape(-1, RESULT.itemsize)[:] = table["result"]
    return status


@dataclass(frozen=True)
class Broadcast:
    """The content of a BCH payload.

    Attributes:
        mib: The 24 bits of the broadcast message. Bits 1 to 6 are the top six bits of `sfn`.
        sfn: The system frame number, from 0 to 1023.
        half_frame: 0 or 1.
        ssb_index: Below `lmax`. Its low three bits are not sent, and unpack as 0.
        kssb_msb: Bit 4 of the subcarrier offset. It is not sent if `lmax` is 64.
    """

    mib: tuple[int, ...]
    sfn: int
    half_frame: int = 0
    ssb_index: int = 0
    kssb_msb: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "mib", tuple(_exactly("mib", self.mib, 24)))


def pack_bch(broadcast: Broadcast, cell_id: int, lmax: int) -> NDArray[np.uint8]:
    """Return the 32 bits that `bch()` encodes: the payload, interleaved and scrambled.

    Args:
        broadcast: What to send.
        cell_id: The physical cell identity, from 0 to 1007.
        lmax: The number of SS blocks in a half frame: 4, 8 or 64. In shared spectrum it counts
            the candidate blocks: 10 or 20.
    """
    numbers = vars(broadcast) | {"cell_id": cell_id, "lmax": lmax}
    mib = numbers.pop("mib")
    payload = ask("pack_bch", mib=mib, **{name: whole(name, n) for name, n in numbers.items()})
    return np.array(payload, dtype=np.uint8)


def unpack_bch(payload: ArrayLike, cell_id: int, lmax: int) -> Broadcast:
    """The inverse of `pack_bch`."""
    cell = {"cell_id": whole("cell_id", cell_id), "lmax": whole("lmax", lmax)}
    return Broadcast(**ask("unpack_bch", payload=_exactly("payload", payload, 32), **cell))


def _exactly(name: str, values: Any, length: int) -> list[int]:
    bits: list[int] = bit_list(name, values).tolist()
    if len(bits) != length:
        raise ValueError(f"{name} must have {length} bits, not {len(bits)}")
    return bits
