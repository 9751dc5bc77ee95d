"""What encode and decode accept, and what they refuse."""

import array
import pickle

import numpy as np
import pytest
from reference import assert_same_result, clean, noisy_frames

import polarfec as pf

CODE = pf.Code(n=100, k=37, crc="crc6")
DECODER = CODE.decoder(list_size=4)
MESSAGES, LLR = noisy_frames(CODE, 24, ebn0=1)
CODEWORDS = CODE.encode(MESSAGES)


def read_only(values):
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def unaligned(values):
    return np.frombuffer(bytearray(b"x" + values.tobytes()), values.dtype, offset=1).reshape(
        values.shape
    )


LAYOUTS = {
    "fortran": np.asfortranarray,
    "strided": lambda x: np.repeat(x, 2, axis=1)[:, ::2],
    "backwards": lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
    "big-endian": lambda x: x.astype(x.dtype.newbyteorder(">")),
    "read-only": read_only,
    "unaligned": unaligned,
    "unmasked": np.ma.masked_array,
}


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("dtype", ["float64", "float32", "int16", "int8"])
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_layout_does_not_matter(layout, dtype, threads):
    llr = (4 * LLR).astype(dtype)
    assert_same_result(DECODER.decode(layout(llr), threads=threads), DECODER.decode(llr))
    assert (CODE.encode(layout(MESSAGES.astype(dtype)), threads=threads) == CODEWORDS).all()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("shape", [(), (1,), (24,), (2, 3, 4), (0,), (3, 0), (0, 2)])
def test_leading_shape_is_kept(shape, threads):
    count = int(np.prod(shape))
    codewords = CODE.encode(MESSAGES[:count].reshape(*shape, 37), threads=threads)
    result = DECODER.decode(clean(codewords), threads=threads)
    assert (codewords.shape, codewords.dtype) == ((*shape, 100), np.int8)
    assert (result.bits.shape, result.bits.dtype) == ((*shape, 37), np.uint8)
    assert (result.bits.reshape(-1, 37) == MESSAGES[:count]).all()
    assert result.ok.shape == result.metric.shape == result.syndrome.shape == shape
    assert result.ok.dtype == bool
    assert result.ok.all()


@pytest.mark.parametrize("threads", [1, 3])
def test_leading_axes_in_any_order(threads):
    def shuffled(values):
        return values.reshape(2, 3, 4, -1).transpose(2, 0, 1, 3)

    assert (CODE.encode(shuffled(MESSAGES), threads=threads) == shuffled(CODEWORDS)).all()
    decoded = DECODER.decode(shuffled(LLR), threads=threads).bits
    assert (decoded == shuffled(DECODER.decode(LLR).bits)).all()


def test_verdicts_of_one_frame_are_scalars():
    result = DECODER.decode(LLR[0])
    assert isinstance(result.ok, np.bool_)
    assert isinstance(result.metric, float)


def test_lists_bools_and_buffers():
    message = MESSAGES[0]
    forms = message.tolist(), tuple(message), message == 1, bytes(message), bytearray(message)
    for form in forms:
        assert (CODE.encode(form) == CODEWORDS[0]).all()
    for form in LLR[0].tolist(), array.array("d", LLR[0]):
        assert_same_result(DECODER.decode(form), DECODER.decode(LLR[0]))
    assert CODE.encode([]).shape == (0, 100)
    assert DECODER.decode([]).bits.shape == (0, 37)
    assert DECODER.decode(np.broadcast_to(LLR[0], (5, 100))).ok.shape == (5,)


@pytest.mark.parametrize("dtype", ["int32", "int64", "float16"])
def test_other_signed_types_keep_their_values(dtype):
    llr = (LLR * (1 if dtype == "float16" else 100_000)).astype(dtype)
    assert_same_result(DECODER.decode(llr), DECODER.decode(llr.astype(float)))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "value", [np.uint8(2), 256, 257, -1, -255, 0.5, np.nan, np.inf, 1e300, np.int8(-1)], ids=str
)
def test_a_value_that_is_no_bit_is_named(value, threads):
    messages = MESSAGES.astype(np.asarray(value).dtype)
    messages[20, 5] = value
    with pytest.raises(pf.FrameError, match="frame 20, index 5: a bit must be 0 or 1") as caught:
        CODE.encode(messages, threads=threads)
    assert str(caught.value).endswith(f"not {value}")


@pytest.mark.parametrize("threads", [1, 2])
def test_nan_names_its_frame_in_a_sliced_batch(threads):
    llr = np.ones((3, 1000, 100), np.float32)
    llr[2, 500, 7] = llr[2, 900, 0] = np.nan
    with pytest.raises(ValueError, match="frame 2500, index 7: the LLR is NaN") as caught:
        CODE.decoder(arithmetic="exact").decode(llr, threads=threads)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.frame, str(copy)) == (2500, str(caught.value))


WHERE_LONGER_THAN_DOUBLE = pytest.mark.skipif(
    np.dtype(np.longdouble).itemsize == 8, reason="a long double is a double here"
)


@pytest.mark.parametrize(
    ("llr", "message"),
    [
        (np.ones(100, bool), "signed"),
        (np.ones(100, np.uint8), "signed"),
        (np.ones(100, complex), "real numbers"),
        pytest.param(np.ones(100, np.longdouble), "float64", marks=WHERE_LONGER_THAN_DOUBLE),
        (["1"] * 100, "real numbers"),
        (None, "real numbers"),
        (np.ma.masked_less(LLR, 0), "masked"),
    ],
)
def test_types_that_would_change_meaning_are_refused(llr, message):
    with pytest.raises(TypeError, match=message):
        DECODER.decode(llr)


@pytest.mark.parametrize("shape", [(), (99,), (200,), (100, 3), (0,)])
def test_wrong_length_is_named(shape):
    with pytest.raises(ValueError, match="last axis must be n = 100"):
        DECODER.decode(np.ones(shape))
    with pytest.raises(ValueError, match="last axis must be k = 37"):
        CODE.encode(np.ones(shape))


def test_packed_bits_are_those_of_numpy():
    packed = np.packbits(MESSAGES, axis=-1)
    assert (CODE.encode(packed, packed=True) == np.packbits(CODEWORDS, axis=-1)).all()
    assert (CODE.decoder(packed=True).decode(clean(CODEWORDS)).bits == packed).all()
    with pytest.raises(ValueError, match="0 to 255, not 256"):
        CODE.encode([0, 0, 256, 0, 0], packed=True)
    with pytest.raises(TypeError, match="packbits"):
        CODE.encode([True] * 5, packed=True)


def test_results_and_inputs_are_left_alone():
    llr = LLR.copy()
    first = DECODER.decode(llr)
    kept = pickle.loads(pickle.dumps(first))
    DECODER.decode(-llr)
    assert_same_result(first, kept)
    assert (llr == LLR).all()
