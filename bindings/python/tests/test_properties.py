"""What holds for every code, decoder and input."""

import contextlib
import inspect
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst
from reference import all_messages, assert_same_result, clean

import polarfec as pf

CRC_WIDTHS = {None: 0, "crc6": 6, "crc11": 11, "crc24c": 24, "0xb": 3}
dtypes = st.sampled_from(["float32", "float64", "int16", "int8"])
randoms = st.integers(0, 2**32).map(np.random.default_rng)
decoders = st.fixed_dictionaries(
    {"list_size": st.integers(1, 80), "arithmetic": st.sampled_from(["fixed", "float", "exact"])}
)


@st.composite
def constructed_codes(draw, max_k=300):
    crc = draw(st.sampled_from(list(CRC_WIDTHS)))
    width = CRC_WIDTHS[crc]
    scheme = draw(st.sampled_from([None, "puncture-first", "shorten-last", "shorten-bit-reversed"]))
    n = draw(st.integers(width + 2, 300))
    return pf.Code(
        n,
        draw(st.integers(1, min(max_k, n - width))),
        crc=crc,
        construction=draw(st.sampled_from(["pw", "hpw", "ga", "nr", "reed-muller"])),
        rate_matching=scheme,
        systematic=draw(st.booleans()),
        bit_reversed=draw(st.booleans()),
    )


@st.composite
def arbitrary_codes(draw, max_k=64):
    n = 2 ** draw(st.integers(1, 6))
    info = draw(st.sets(st.integers(0, n - 1), min_size=1, max_size=max_k))
    values = draw(npst.arrays(bool, n - len(info)))
    return pf.Code(n, info_positions=info, frozen_values=values, systematic=draw(st.booleans()))


codes = st.one_of(
    constructed_codes(),
    arbitrary_codes(),
    st.builds(pf.nr.dci, st.integers(1, 84), st.integers(108, 900), st.integers(0, 0xFFFF)),
    st.builds(pf.nr.uci, st.integers(12, 400), st.integers(500, 1500)),
)


def noise(random, shape, dtype):
    return random.normal(5, 20, shape).clip(-127, 127).astype(dtype)


@given(codes, decoders, dtypes, randoms)
def test_a_clean_frame_round_trips(code, options, dtype, random):
    messages = random.integers(0, 2, (2, code.k))
    llr = clean(code.encode(messages), 20).astype(dtype)
    result = pickle.loads(pickle.dumps(code)).decoder(**options).decode(llr)
    assert (result.bits == messages).all()
    assert result.ok.all()
    assert not result.metric.any()


@given(codes, st.integers(1, 32), dtypes, randoms)
def test_all_kernels_agree(code, list_size, dtype, random):
    llr = noise(random, (3, code.n), dtype)
    expected = code.decoder(list_size, kernel="portable").decode(llr)
    for kernel in pf.kernels():
        assert_same_result(code.decoder(list_size, kernel=kernel).decode(llr), expected)


@given(codes, st.sampled_from([1, 2, 8]), st.integers(1, 40), st.integers(1, 3), dtypes, randoms)
def test_a_batch_equals_its_frames(code, list_size, count, threads, dtype, random):
    decoder, llr = code.decoder(list_size), noise(random, (count, code.n), dtype)
    batch, singles = decoder.decode(llr, threads=threads), [decoder.decode(row) for row in llr]
    assert (batch.bits == [single.bits for single in singles]).all()
    assert batch.metric.tolist() == [single.metric for single in singles]
    assert batch.ok.tolist() == [single.ok for single in singles]


@given(codes, decoders, st.data(), randoms)
def test_a_used_decoder_equals_a_fresh_one(code, options, data, random):
    used = code.decoder(**options)
    wild = data.draw(npst.arrays(float, (2, code.n), elements=st.floats(allow_nan=False)))
    used.decode(wild)
    wild[1, -1] = np.nan
    with pytest.raises(pf.FrameError):
        used.decode(wild)
    llr = noise(random, code.n, float)
    assert_same_result(used.decode(llr), code.decoder(**options).decode(llr))


@given(arbitrary_codes(max_k=7), st.sampled_from(["float", "exact"]), randoms)
def test_a_list_of_every_word_is_maximum_likelihood(code, arithmetic, random):
    llr, messages = random.normal(size=code.n), all_messages(code.k)
    metrics = ((llr < 0) != code.encode(messages)) @ abs(llr)
    decoder = code.decoder(2**code.k, arithmetic=arithmetic)
    assert (decoder.decode(llr).bits == messages[metrics.argmin()]).all()
    assert decoder.decode_list(llr).metric == pytest.approx(np.sort(metrics))


@given(constructed_codes(), randoms, st.integers(-20, 20))
def test_scale_does_not_matter(code, random, exponent):
    decoder, llr = code.decoder(4), random.normal(1, 2, code.n)
    assert (decoder.decode(llr * 2.0**exponent).bits == decoder.decode(llr).bits).all()


scalars = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-2, 70),
    st.sampled_from([2**31, 2**63, 10**400]),
    st.floats(-70, 70) | st.sampled_from([np.nan, np.inf, 1e300]),
    st.text(max_size=3),
    st.sampled_from(["ga", "ipw", "crc6", "repeat", "puncture-random", "keep", "\ud800"]),
)
anything = st.recursive(scalars, lambda inner: st.lists(inner, max_size=8), max_leaves=10)
keywords = st.sampled_from(list(inspect.signature(pf.Code).parameters))


@given(st.dictionaries(keywords, anything, max_size=3))
def test_any_options_give_a_code_or_a_clear_error(options):
    code = None
    with contextlib.suppress(ValueError, TypeError):
        code = pf.Code(**{"n": 14, "k": 4} | options)
    if code:
        assert code.encode([1] * code.k).shape == (code.n,)
        assert pf.Code.from_json(code.to_json()) == code
