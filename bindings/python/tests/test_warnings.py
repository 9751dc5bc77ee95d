"""Input that is almost surely a mistake, and the files of other projects."""

import numpy as np
import pytest
from reference import ROOT

import polarfec as pf

FILES = ROOT / "cmd/polarfec/testdata/mistakes"
pytestmark = pytest.mark.filterwarnings("error::polarfec.InputWarning")
RIGHT = [7, 9, 10, 11, 12, 13, 14, 15]


def read(name):
    return pf.codefile.read_list(FILES / name)


def test_files_that_mean_the_default_code():
    mask = read("flags.txt")
    for keywords in (
        {"k": 8, "order": pf.codefile.read_aff3ct(FILES / "any-noise.pc")},
        {"k": 8, "order": read("sequence.m")},
        {"info_positions": read("positions.npy")},
        {"frozen_positions": mask},
        {"frozen_positions": mask == 0},
        {"info_positions": (mask == 0).tolist()},
    ):
        assert pf.Code(16, **keywords).info_positions.tolist() == RIGHT


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"k": 8, "order": read("best-first.txt")}, "seems reversed"),
        ({"frozen_positions": read("frozen-from-one.txt")}, "count from 1"),
        ({"k": 2, "crc": 11}, "is a number"),
        ({"k": 2, "crc": "0x1021"}, "give crc16"),
    ],
)
def test_codes(keywords, words):
    with pytest.raises(ValueError, match=words):
        pf.Code(16, **keywords)


def test_a_poor_code_is_insisted_on_and_then_loads(tmp_path):
    poor = pf.Code(16, 8, order=read("best-first.txt"), allow_catastrophic=True)
    poor.save(tmp_path / "poor.json")
    with pytest.warns(pf.InputWarning, match="seems reversed") as caught:
        assert pf.Code.load(tmp_path / "poor.json") == poor
    assert [warning.filename for warning in caught] == [__file__]


def test_a_crc_as_catalogues_print_it():
    assert pf.Code(64, 20, crc="0x1021", crc_width=16) == pf.Code(64, 20, crc="crc16")
    assert pf.Code(64, 20, crc=0x1021, crc_width=16).crc == "crc16"
    with pytest.raises(ValueError, match="is a number"):
        pf.design(32, 8, crc=11)


def test_bits_of_a_short_code_are_no_llrs():
    bits = np.loadtxt(FILES / "codeword.csv", delimiter=",")
    with pytest.raises(ValueError, match="if they are bits"):
        pf.Code(16, 8).decoder().decode(bits)
    assert pf.Code(16, 8).decoder().decode(1 - 2 * bits).bits.tolist() == [1, 0, 1, 1, 0, 0, 1, 0]


@pytest.mark.parametrize("frames", [(), (1,), (300,), (3, 5)])
def test_input_that_is_not_llrs_is_refused_on_any_call(frames):
    rng = np.random.default_rng(1)
    code = pf.Code(256, 128, crc="crc24c")
    messages = rng.integers(0, 2, (*frames, 128))
    x = code.encode(messages)
    noise = rng.normal(0, 0.5, x.shape)
    decoder = code.decoder(8)
    assert np.array_equal(decoder.decode(1 - 2 * x + noise).bits, messages)
    y = 1 - 2 * x + noise
    for wrong in x, 1 - 2 * x.astype(np.uint8) + noise, 1 / (1 + np.exp(4 * y)), 128 + 16 * y:
        assert decoder.decode(1 + noise).ok.all()
        for decode in decoder.decode, decoder.decode_list:
            with pytest.raises(ValueError, match="not LLRs"):
                decode(wrong)


def test_one_frame_of_bits_is_found_and_frozen_ones_hide_none():
    rng = np.random.default_rng(1)
    code = pf.Code(128, 64)
    x = code.encode(rng.integers(0, 2, (1000, 64)))
    llr = 1.0 - 2 * x
    llr[777] = x[777]
    with pytest.raises(ValueError, match="not LLRs"):
        code.decoder().decode(llr)
    coset = pf.Code(128, 64, frozen_values=rng.integers(0, 2, 64))
    with pytest.raises(ValueError, match="not LLRs"):
        coset.decoder().decode(coset.encode(rng.integers(0, 2, (10, 64))))


def test_a_true_zero_codeword_is_never_refused():
    rng = np.random.default_rng(1)
    decoder, shape = pf.Code(128, 64, crc="crc11").decoder(4), (500, 128)
    erased, faded = rng.random(shape) < 0.3, rng.exponential(30, shape)
    for llr in np.ones(shape), 1.0 - erased, faded + np.sqrt(faded) * rng.normal(size=shape):
        assert decoder.decode(llr).ok.mean() > 0.9
        assert np.mean([decoder.decode(frame).ok for frame in llr]) > 0.9


def test_an_adaptive_decoder_with_a_short_crc():
    with pytest.warns(pf.InputWarning, match="one wrong try in 64"):
        pf.Code(128, 64, crc="crc6").decoder(32, adaptive=True)
    pf.Code(128, 64, crc="crc11").decoder(32, adaptive=True)
