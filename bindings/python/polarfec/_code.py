"""Codes, and the decoder that belongs to one."""

from __future__ import annotations

import ctypes
import json
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import RawJSON, ask, indices, to_json
from ._config import Draw, checked_options
from ._decoder import BaseDecoder
from ._display import code_picture
from ._evolve import ask_long, channels, watch
from ._files import parse_file, write_file
from ._library import ERROR_SIZE, EncoderOptions, Error, Handle, call, create, library
from ._pool import Pool, Work, Workspace
from ._result import Result
from ._search import Distance, search
from ._values import (
    Array,
    FilePath,
    arguments,
    bit_bytes,
    bit_rows,
    codeword_dtype,
    flag,
    frames,
    frozen_bytes,
    pointer,
    real,
    text,
    whole,
)
from ._warnings import check_adaptive, check_stored

Positions = Collection[int] | ArrayLike

AnyCode = TypeVar("AnyCode", bound="Code")

_BYTE = np.dtype(np.uint8)


class Code:
    """A polar code with its CRC and rate matching. It is immutable, and threads may share it.

    `n` and `k` are enough. Positions are in natural order, from 0. An option that the chosen
    construction or rate matching would ignore is an error. Two codes are equal if they give the
    same codewords from the same positions, however they were built. Positions or a CRC that seem
    to follow another program's convention are an error.

    Args:
        n: Transmitted bits; any number.
        k: Message bits, without the CRC. It may be left out if the positions are given.
        crc: "crc6", "crc11", "crc16", "crc19", "crc24a", "crc24b", "crc24c", "crc32", or a
            polynomial with its top term, such as "0x11021". With `crc_width` that may be left out.
        systematic: The message and the CRC appear at the information positions of the codeword.
        bit_reversed: The codeword is sent in bit-reversed order, as GNU Radio does.
        construction: "pw" (the default), "hpw", "epw", "ipw", "ga", "bhattacharyya",
            "tal-vardy", "nr", "reed-muller", or "ebch" for a subcode of an extended BCH code.
        beta: The base of "pw", "hpw", "epw" and "ipw".
        epw_constants: The constants a to h of "epw".
        n_max: The N_max of "ipw". The default is the mother length.
        phi: The function that "ga" uses: "exact" (the default) or "two-piece".
        design_ebn0: The Eb/N0 in dB for which "ga", "bhattacharyya" and "tal-vardy" design.
        design_esn0: That channel as Es/N0 in dB: one value, or one for each transmitted bit.
        design_erasure: That channel as erasure probabilities, for "bhattacharyya" and "tal-vardy".
        order: In place of a construction, every input from the least to the most reliable.
        info_positions: In place of a construction, the inputs that carry the message and the CRC.
        frozen_positions: In place of a construction, the inputs that do not. Any set of positions
            may also be a mask, with a 0 or 1 for each position of the mother code.
        frozen_values: A bit for each of `frozen_positions`, or else for each frozen position in
            increasing order.
        mother_length: The power of two behind `n`.
        rate_matching: "puncture-first", "puncture-least-reliable", "shorten-last",
            "shorten-bit-reversed", "repeat" and others. By default it follows from the rate.
        punctured: In place of `rate_matching`, codeword positions that are not sent.
        shortened: The same, for positions that frozen bits fix.
        permutation: For "shorten-permuted", where each bit of an index moves, lowest first.
        puncture_draws: Where "puncture-random" picks.
        puncture_seed: The seed of "puncture-random".
        info_set: How the information set answers to rate matching: "rebuild" (the default),
            "skip" or "keep".
        allow_catastrophic: Accept a code that would be refused as ruinous, for its puncturing or
            for positions that a known slip explains.
        label: What to call the code in tables and figures.
        convolution: The polynomial of a PAC code: octal text such as "133", whose leftmost bit is
            c_0, or its bits with c_0 first.
        dynamic_frozen: For some frozen positions, the earlier information positions whose XOR
            they hold, as in `{8: [6], 9: [6, 7]}`.
        design_distance: That of the BCH code behind "ebch". The default is the greatest that
            leaves room for the message.
        crc_start: The first value of the CRC's register, which catalogues call "init".
        crc_xor: What is added to the CRC at the end, their "xorout".
        crc_reflected: Their "refin" and "refout".
        design_flip: The design channel of "tal-vardy" as the probability that a bit is flipped:
            one value, or one for each transmitted bit.
        design_llrs: That channel as samples of any symmetric channel's LLRs, at any scale. Their
            signs are as if zeros had been sent, as in `llr * (1 - 2.0 * sent)`.
        crc_width: The number of CRC bits, for a polynomial as catalogues print it: "0x1021" and 16.
        design_list_size: The list size for which the code is meant, and the default of `decoder`.
        progress: Show on standard error how far a long "tal-vardy" is. The default is to do so on
            a terminal and in a notebook.
    """

    # How it was constructed, which a code file leaves out and `simulate` needs to redesign it.
    _design: bytes | None = None

    def __init__(
        self,
        n: int,
        k: int | None = None,
        *,
        crc: str | int | None = None,
        systematic: bool = False,
        bit_reversed: bool = False,
        construction: str | None = None,
        beta: float | None = None,
        epw_constants: ArrayLike | None = None,
        n_max: int | None = None,
        phi: str | None = None,
        design_ebn0: float | None = None,
        design_esn0: ArrayLike | None = None,
        design_erasure: ArrayLike | None = None,
        order: ArrayLike | None = None,
        info_positions: Positions | None = None,
        frozen_positions: Positions | None = None,
        frozen_values: ArrayLike | None = None,
        mother_length: int | None = None,
        rate_matching: str | None = None,
        punctured: Positions | None = None,
        shortened: Positions | None = None,
        permutation: ArrayLike | None = None,
        puncture_draws: Sequence[Draw] | None = None,
        puncture_seed: int | None = None,
        info_set: str | None = None,
        allow_catastrophic: bool = False,
        label: str | None = None,
        convolution: str | ArrayLike | None = None,
        dynamic_frozen: Mapping[int, Positions] | None = None,
        design_distance: int | None = None,
        crc_start: int = 0,
        crc_xor: int = 0,
        crc_reflected: bool = False,
        design_flip: ArrayLike | None = None,
        design_llrs: ArrayLike | None = None,
        crc_width: int | None = None,
        design_list_size: int | None = None,
        progress: bool | None = None,
    ) -> None:
        given = arguments(locals())
        del given["progress"]
        keywords = checked_options("code", given)
        if construction == "tal-vardy":
            address, interrupt = watch("create_slow_code", keywords, progress)
        else:
            address, interrupt = ask("create_code", **keywords), None
        if address:  # so that it is freed, even if Ctrl-C came just as it was done
            self._adopt(address)
        if interrupt:
            raise interrupt
        self._design = to_json(keywords) if construction else None

    @classmethod
    def from_generator(cls, matrix: ArrayLike, **options: Any) -> Code:
        """Build the code that the rows of a matrix of 0 and 1 span.

        If the rows are independent, a message m, with its CRC if there is one, becomes
        `m @ matrix % 2`. Dependent rows, a subcode and the systematic form leave no such map to
        keep, so their messages are placed as in any polar code.

        Args:
            matrix: Its columns number a power of two, and its rows may depend on one another.
            options: Keywords of `Code` for a CRC, the systematic form or rate matching. A `k`
                below the dimension keeps the most reliable inputs.
        """
        return cls._from_matrix(matrix, options, generator=True)

    @classmethod
    def from_parity_checks(cls, matrix: ArrayLike, **options: Any) -> Code:
        """Build the code whose words have even parity on each row. See `from_generator`."""
        return cls._from_matrix(matrix, options, generator=False)

    @classmethod
    def _from_matrix(cls, matrix: ArrayLike, options: dict[str, Any], generator: bool) -> Code:
        keywords, rows = checked_options("code", options), bit_rows("matrix", matrix)
        code = object.__new__(cls)
        code._adopt(ask("code_from_matrix", generator=generator, rows=rows, **keywords))
        return code

    @classmethod
    def _create(cls: type[AnyCode], function: str, *values: Any) -> AnyCode:
        """Make a code with a function of the C library."""
        code = object.__new__(cls)
        code._adopt(create(function, *values))
        return code

    def _adopt(self, address: int) -> None:
        self._handle = Handle("code", address)
        self._n: int = library().polarfec_code_n(address)
        self._k: int = library().polarfec_code_k(address)
        self._mother_length: int = library().polarfec_code_mother_length(address)
        self._span = max(self._n, self._mother_length, 64)  # what a frame's time goes with
        self._frozen_count = self._mother_length - self._info()[1]
        self._encoders: dict[tuple[bool, str | None], Pool] = {}

    def _info(self) -> tuple[int, int]:
        """Return the address and the number of the information positions."""
        size = ctypes.c_size_t()
        return library().polarfec_code_info_positions(self._handle, ctypes.byref(size)), size.value

    @property
    def n(self) -> int:
        """The number of transmitted bits."""
        return self._n

    @property
    def k(self) -> int:
        """The number of message bits, without the CRC."""
        return self._k

    @property
    def mother_length(self) -> int:
        """The length of the transform, a power of two."""
        return self._mother_length

    @property
    def info_positions(self) -> NDArray[np.int64]:
        """The inputs that carry the message and the CRC, in increasing order."""
        address, count = self._info()
        return np.frombuffer(ctypes.string_at(address, 4 * count), np.uint32).astype(np.int64)

    @property
    def frozen_positions(self) -> NDArray[np.int64]:
        """All other inputs, in increasing order."""
        return np.delete(np.arange(self._mother_length, dtype=np.int64), self.info_positions)

    @property
    def frozen_values(self) -> NDArray[np.uint8]:
        """The bit at each of `frozen_positions`. At a dynamic one it is added to the parity."""
        values = self._description["frozen_values"]
        return np.array(values, _BYTE) if values else np.zeros(self._frozen_count, _BYTE)

    @property
    def punctured(self) -> NDArray[np.int64]:
        """The codeword positions that are neither sent nor known, in increasing order."""
        return indices(self._description["punctured"])

    @property
    def shortened(self) -> NDArray[np.int64]:
        """The codeword positions that are not sent because the frozen bits fix them."""
        return indices(self._description["shortened"])

    @property
    def crc(self) -> str | None:
        """The CRC's name or polynomial. None if there is none, or if it is that of a 5G channel."""
        return str(self._description["crc"]) or None

    @property
    def crc_width(self) -> int:
        """The number of CRC bits in each segment, or 0."""
        return int(self._description["crc_width"])

    @property
    def systematic(self) -> bool:
        """Whether the message appears in the codeword."""
        return bool(self._description["systematic"])

    @property
    def bit_reversed(self) -> bool:
        """Whether the codeword is sent in bit-reversed order."""
        return bool(self._description["bit_reversed"])

    @property
    def convolution(self) -> str | None:
        """The polynomial of a PAC code in octal, or None."""
        return str(self._description["convolution"]) or None

    @property
    def dynamic_frozen(self) -> dict[int, list[int]]:
        """The sources of each dynamic frozen bit, unless a convolution or 5G's rules give them."""
        rules = self._description["dynamic_frozen"] or []
        return {rule["position"]: list(rule["sources"]) for rule in rules}

    @cached_property
    def _description(self) -> dict[str, Any]:
        return dict(ask("describe_code", code=self._file))

    @cached_property
    def _channel(self) -> str | None:
        channel: str | None = json.loads(self._file).get("channel")
        return channel

    @cached_property
    def _file(self) -> RawJSON:
        return RawJSON(library().polarfec_code_save(self._handle))

    def encode(
        self,
        bits: ArrayLike,
        *,
        packed: bool = False,
        threads: int = 1,
        bit_order: str | None = None,
        frozen_values: ArrayLike | None = None,
    ) -> NDArray[Any]:
        """Turn messages of shape (..., k) into codewords of shape (..., n), adding the CRC.

        The bits are int8, so that `1 - 2 * codewords` is ±1. Packed bytes are uint8.

        Args:
            bits: Exactly 0 or 1, of any real type. Anything else is a `FrameError`.
            packed: Take and give eight bits a byte, as `numpy.packbits(bits, axis=-1)` does.
            threads: How many threads share a batch; 0 is one for each core.
            bit_order: Where a packed byte has its first bit: "big" (the default) or "little".
            frozen_values: In place of the code's own, a bit for each of `frozen_positions` in each
                frame, packed if the messages are. At a dynamic one it is added to the parity.
        """
        work = _encode_frames if frozen_values is None else _encode_with_frozen
        return self._encode(work, bits, packed, threads, bit_order, frozen_values)

    def _encode(
        self,
        work: Work,
        bits: ArrayLike,
        packed: bool,
        threads: int,
        bit_order: str | None = None,
        frozen_values: ArrayLike | None = None,
    ) -> NDArray[Any]:
        if packed is not False and flag("packed", packed):
            work = partial(work, packed=True)
            messages, n = frames("bits", bits, (self._k + 7) // 8, "ceil(k/8)"), (self._n + 7) // 8
        else:
            messages, n = frames("bits", bits, self._k, "k"), self._n
        kind = packed, bit_order if bit_order is None else text("bit_order", bit_order)
        if kind not in self._encoders:
            order = bit_order.encode() if bit_order else None
            options = EncoderOptions(ctypes.sizeof(EncoderOptions), packed, bit_order=order)
            self._encoders[kind] = Pool(
                "encoder", "encoder_create", self._handle, ctypes.byref(options)
            )
        codewords = np.empty((*messages.shape[:-1], n), codeword_dtype(packed))
        arrays: tuple[Array, ...] = messages, codewords
        if frozen_values is not None:
            arrays += (
                frozen_bytes(frozen_values, messages.shape[:-1], self._frozen_count, packed),
            )
        self._encoders[kind].run(work, 8 * self._span, threads, *arrays)
        return codewords

    def decoder(
        self,
        list_size: int | None = None,
        *,
        adaptive: bool = False,
        arithmetic: str | None = None,
        crc_paths: int | None = None,
        int8_certainty: bool = False,
        packed: bool = False,
        kernel: str | None = None,
        bit_order: str | None = None,
        algorithm: str | None = None,
        iterations: int | None = None,
        all_iterations: bool = False,
        soft: bool = False,
        llr_scale: float | None = None,
    ) -> Decoder:
        """Return a decoder for this code.

        Args:
            list_size: The number of paths, up to 1024. 1 is successive cancellation (SC), and the
                default unless the code was designed for a list.
            adaptive: Try SC first, and longer lists only while the CRC fails.
            arithmetic: "fixed" is min-sum in 16 bits on the SIMD kernels, and the default.
                "float" is min-sum in float64. "exact" is float64 with the true check-node rule,
                and needs true LLRs.
            crc_paths: Try the CRC on only this many of the best paths, which bounds false alarms.
                The default is 8 for 5G codes, and otherwise all.
            int8_certainty: Read an int8 of ±127 or -128 as an infinity, as srsRAN Project does.
            packed: Give eight message bits a byte, by default most significant first.
            kernel: One of `kernels()`, in place of `kernel()`. All give the same results.
            bit_order: "little" puts the first bit of a packed byte in the lowest place.
            algorithm: "list" is the default, and includes SC. "scan" (soft cancellation) and "bp"
                (belief propagation) are baselines, which lose more frames than a short list.
            iterations: Those of "scan" (by default 1) or "bp" (by default 20).
            all_iterations: Keep "bp" from stopping as soon as its decisions form a codeword.
            soft: Also give `Result.llr`, `Result.message_llr` and `Result.error_probability`.
                Unlike hard decoding, THIS NEEDS TRUE LLRS, such as 2y/sigma^2 for BPSK.
            llr_scale: The true LLR that an input of 1 stands for. It matters to soft output and to
                "exact" arithmetic. Soft output from integers must state it.
        """
        return Decoder(self, arguments(locals()))

    def generator_matrix(self) -> NDArray[np.uint8]:
        """Return the matrix of shape (k, n) by which messages become transmitted bits.

        The codeword of the message of zeros must be added. It is all zeros too, unless there are
        frozen ones or the CRC has a start value, a final XOR or an RNTI.
        """
        return self._matrix(library().polarfec_code_generator_matrix)

    def parity_check_matrix(self) -> NDArray[np.uint8]:
        """Return independent checks on the rows of `generator_matrix`, of shape (n - k, n).

        There are more if puncturing gives two messages the same codeword.
        """
        return self._matrix(library().polarfec_code_parity_check_matrix)

    def _matrix(self, write: Any) -> NDArray[np.uint8]:
        rows, error = ctypes.c_size_t(), Error()
        status = write(self._handle, None, 0, ctypes.byref(rows), ctypes.byref(error))
        if status not in (0, ERROR_SIZE):
            raise error.exception()
        matrix = np.empty((rows.value, self._n), _BYTE)
        call(write, self._handle, pointer(matrix), matrix.size, ctypes.byref(rows))
        return matrix

    def minimum_distance(self, max_steps: int | None = None) -> Distance:
        """Find the lightest words of the code as it is sent, with its CRC and rate matching.

        Args:
            max_steps: How many inputs the search may decide: by default 200 million, which take
                a few seconds. If they run out, the result is a pair of bounds.
        """
        steps = 0 if max_steps is None else whole("max_steps", max_steps, low=1, high=2**63 - 1)
        found, interrupt = search("start_distance", {"code": self._file, "max_steps": steps})
        if interrupt:
            raise interrupt
        return Distance(**found)

    def error_probabilities(
        self,
        ebn0: float | None = None,
        *,
        snr_offsets: ArrayLike | None = None,
        channel: str | None = None,
        probability: float | None = None,
        llrs: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """Return for each input the chance that SC gets it wrong when all before it are right.

        The arguments are those of `estimate_fer`, for one point.
        """
        for name, value in ("ebn0", ebn0), ("probability", probability):
            if value is not None:
                real(name, value)
        (point,) = channels(ebn0, snr_offsets, channel, probability, llrs)
        return np.asarray(self._ask_on("error_probabilities", point))

    def estimate_fer(
        self,
        ebn0: ArrayLike | None = None,
        *,
        snr_offsets: ArrayLike | None = None,
        channel: str | None = None,
        probability: ArrayLike | None = None,
        llrs: ArrayLike | None = None,
    ) -> Any:
        """Estimate the frame error rate of SC: a number for one point, an array for a list of them.

        AWGN gets the Gaussian approximation, and other channels the bounds of "tal-vardy".
        Rate matching counts.

        Args:
            ebn0: The points of BPSK over AWGN, as Eb/N0 in dB.
            snr_offsets: For each of the n transmitted bits, the dB that are added to its SNR.
            channel: "awgn" (the default), "bec" or "bsc".
            probability: The points of "bec" and "bsc", as the chance of an erasure or a flip.
            llrs: In place of all those, samples of any symmetric channel, as for `design_llrs`.
        """
        points = channels(ebn0, snr_offsets, channel, probability, llrs)
        rates = [self._ask_on("estimate_fer", point) for point in points]
        is_list = any(np.ndim(x) for x in (ebn0, probability) if x is not None)
        return np.array(rates, dtype=np.float64) if is_list else float(rates[0])

    def _ask_on(self, operation: str, channel: dict[str, Any]) -> Any:
        is_slow = "ebn0" not in channel
        return ask_long(operation, {"code": json.loads(self._file), **channel}, is_slow)

    def to_json(self) -> str:
        """Return the code file, which yields the same codewords in every later release."""
        return self._file.decode()

    @classmethod
    def from_json(cls, text: str | bytes) -> Code:
        """Build the code of a code file's text."""
        if not isinstance(text, str | bytes):
            raise TypeError(f"text must be a string or bytes, not {type(text).__name__}")
        data = text.encode() if isinstance(text, str) else text
        return cls._create("code_load", data, len(data))

    def save(self, path: FilePath) -> None:
        """Write the code file, which Go, C and the command line load too."""
        write_file(path, self._file)

    @classmethod
    def load(cls, path: FilePath) -> Code:
        """Read a code file. One that `Code` would refuse loads too, with an `InputWarning`."""
        code = parse_file(path, cls.from_json)
        check_stored(code._file)
        return code

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Code):
            return NotImplemented
        if self is other or self._file == other._file:
            return True
        return hash(self) == hash(other) and ask("equal_codes", a=self._file, b=other._file)

    def __hash__(self) -> int:
        return hash((self._n, self._k, self.info_positions.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_json, (self.to_json(),), {"_design": self._design}

    def __str__(self) -> str:
        return str(self._description["label"])

    def __repr__(self) -> str:
        return f"<polarfec.Code {self}>"

    def _repr_svg_(self) -> str:
        return code_picture(self)


class Decoder(BaseDecoder):
    """A decoder for one code, made by `Code.decoder`.

    Threads may share it: each call in progress has scratch memory of its own.
    """

    def __init__(self, code: Code, options: dict[str, Any]) -> None:
        self._code = code
        self._has_offset = '"frozen_values"' in code.to_json()
        super().__init__(**options)
        if options.get("adaptive"):
            check_adaptive(code._handle)

    def _maker(self) -> tuple[Any, ...]:
        return "decoder_create", self._code._handle

    @property
    def code(self) -> Code:
        """The code that it decodes."""
        return self._code

    def decode(
        self, llr: ArrayLike, *, threads: int = 1, frozen_values: ArrayLike | None = None
    ) -> Result:
        """Decode frames of n LLRs. A failed CRC is not an error: see `Result.ok`.

        Input that is shown to be bits, probabilities or unsigned bytes is a `ValueError`.

        Args:
            llr: ln(P(0)/P(1)), of shape (..., n). Zero is an erasure, an infinity is certainty and
                NaN is a `FrameError`. Contiguous float32, float64, int16 and int8 are not copied.
            threads: How many threads share a batch; 0 is one for each core.
            frozen_values: Those that `Code.encode` was given, packed if the messages are.
        """
        return self._decode(self._work, self._code, llr, threads, frozen_values)

    def decode_list(self, llr: ArrayLike, *, threads: int = 1) -> Result:
        """Return every path of each frame's final list, best metric first.

        The bits have the shape (..., paths, k). There are `list_size` paths, or fewer if the code
        has fewer codewords.
        """
        return self._decode_list(self._code, llr, threads)

    def decision_llrs(
        self, llr: ArrayLike, *, genie: ArrayLike | None = None, threads: int = 1
    ) -> NDArray[np.float32]:
        """Return the LLR on which SC decides each input, of shape (..., mother length).

        Args:
            llr: As for `decode`. The result is in its units, times `llr_scale`.
            genie: The messages that were sent, with which each decision is corrected before the
                next one is made. Without them SC goes on from its own decisions.
            threads: As for `decode`.
        """
        return self._decision_llrs(self._code, self._code.mother_length, llr, genie, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(self._code.decoder, **self._given), ()

    def __repr__(self) -> str:
        return f"{self._code!r}.decoder({self._describe()})"


def _encode_frames(
    workspace: Workspace, bits: Array, codewords: Array, packed: bool = False
) -> int:
    bits = bit_bytes(bits, packed)
    status: int = library().polarfec_encode(
        workspace.address,
        pointer(codewords),
        codewords.size,
        pointer(bits),
        bits.size,
        workspace.error_address,
    )
    return status


def _encode_with_frozen(
    workspace: Workspace, bits: Array, codewords: Array, frozen: Array, packed: bool = False
) -> int:
    bits = bit_bytes(bits, packed)
    buffers = [part for x in (codewords, bits, frozen) for part in (pointer(x), x.size)]
    return int(library().polarfec_encode_with_frozen(workspace, *buffers, workspace.error_address))
