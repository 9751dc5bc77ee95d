"""PAC and other linear codes, their distances and designs, framing, and frozen values."""

import pickle
import signal
import threading
import time
import zlib

import numpy as np
import pytest

import polarfec as pf

RANDOM = np.random.default_rng(1)
HAMMING = [[1] * 8, [0, 1] * 4, [0, 0, 1, 1] * 2, [0] * 4 + [1] * 4]


def test_a_polynomial_is_octal_text_or_bits():
    shape = {"n": 8, "info_positions": [3, 5, 6, 7]}
    code = pf.Code(**shape, convolution=[1, 0, 1, 1, 0, 1, 1])
    assert code == pf.Code(**shape, convolution="133") != pf.Code(**shape)
    assert code.convolution == "133"
    assert code.encode([1, 0, 1, 1]).tolist() == [1, 1, 0, 0, 0, 0, 1, 1]


def test_matrices_go_both_ways():
    pac = pf.Code(16, info_positions=[6, 7, 10, 11, 12, 13, 14, 15], convolution="133")
    generator, checks = pac.generator_matrix(), pac.parity_check_matrix()
    assert (generator == pac.encode(np.eye(8))).all()
    assert checks.shape == (8, 16)
    assert not (generator @ checks.T % 2).any()
    same = pf.Code.from_generator(np.vstack([generator, generator[0] ^ generator[1]]))
    assert same == pf.Code.from_parity_checks(checks.astype(bool))
    assert same.dynamic_frozen == {8: [6], 9: [6, 7]}
    assert pf.Code.from_parity_checks(HAMMING, n=7, crc="0x3", crc_width=1).k == 2
    assert pf.Code.from_parity_checks(pf.Code(4, 4).parity_check_matrix()) == pf.Code(4, 4)


@pytest.mark.parametrize(
    ("build", "error", "words"),
    [
        (lambda: pf.Code(8, 4, convolution=133), TypeError, "octal text"),
        (lambda: pf.Code(8, 4, convolution="19"), ValueError, "not a polynomial in octal"),
        (lambda: pf.Code(8, 4, convolution=[0, 1]), ValueError, "c_0 = 1"),
        (lambda: pf.Code(8, 4, dynamic_frozen=[4]), TypeError, "must map"),
        (lambda: pf.Code(8, 4, dynamic_frozen={4: [5]}), ValueError, "not an earlier"),
        (lambda: pf.Code.from_generator([1, 1]), ValueError, "two dimensions"),
        (lambda: pf.Code.from_generator([[1, 1], [1]]), ValueError, "differ in length"),
        (lambda: pf.Code.from_generator([[1, 256]]), ValueError, "256 in row 0, column 1"),
        (lambda: pf.Code.from_parity_checks([[1, 1, 1]]), ValueError, "power of two"),
        (lambda: pf.Code(2**15, 2**14).generator_matrix(), ValueError, "the limit is"),
        (lambda: pf.Code(8, 4).encode([0] * 4, bit_order="little"), ValueError, "packed"),
        (lambda: pf.Code(8, 4).encode([0] * 4, frozen_values=[0] * 3), ValueError, "last axis"),
        (lambda: pf.Code(8, 4).encode([0] * 4, frozen_values=[[0] * 4] * 2), ValueError, "need"),
        (lambda: pf.Code(8, 4).encode([0] * 4, frozen_values=[0, 2, 0, 0]), pf.FrameError, "x 1"),
        (lambda: pf.design(2000, 100), ValueError, "limited to n = 1024"),
        (lambda: pf.design(64, 65), ValueError, "more than n"),
    ],
)
def test_bad_input_names_its_cause(build, error, words):
    with pytest.raises(error, match=words):
        build()


def test_minimum_distance():
    assert pf.Code.from_generator(HAMMING).minimum_distance() == pf.Distance(4, 14, True, 4)
    bounds = pf.Code(128, 64, construction="ebch").minimum_distance(max_steps=1e5)
    assert not bounds.exact
    assert bounds.lower_bound <= 22 <= bounds.weight


@pytest.fixture
def ctrl_c_soon():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    start = time.monotonic()
    yield
    timer.cancel()
    signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 5


def test_ctrl_c_ends_the_search_for_the_distance(ctrl_c_soon):
    with pytest.raises(KeyboardInterrupt):
        pf.Code(128, 64, construction="ebch").minimum_distance(max_steps=1e15)


def test_ctrl_c_keeps_the_best_design(ctrl_c_soon):
    with pytest.warns(UserWarning, match="best code so far"):
        code = pf.design(100, 40, max_seconds=100)
    assert (code.n, code.k, code.report) == (100, 40, None)


def test_a_design_comes_with_its_gain(capsys):
    code = pf.design(48, 20, crc="crc6", target_fer=0.02, max_seconds=0.7, progress=True)
    assert (code.n, code.k, code.crc, code.report.default.crc) == (48, 20, "crc6", "crc6")
    assert code.report.gain.value == code.report.default_ebn0.value - code.report.ebn0.value
    assert str(code.report) in capsys.readouterr().err
    assert pickle.loads(pickle.dumps(code)) == code


@pytest.mark.parametrize("order", ["big", "little"])
def test_the_crc_is_zlibs(order):
    data = RANDOM.bytes(13)
    framing = {"crc_start": 2**32 - 1, "crc_xor": 2**32 - 1, "crc_reflected": order == "big"}
    code = pf.Code(256, 104, crc="crc32", systematic=True, **framing)
    sent = np.unpackbits(code.encode(data, packed=True, bit_order=order), bitorder=order)
    framed = np.packbits(sent[code.info_positions], bitorder=order).tobytes()
    assert framed == data + zlib.crc32(data).to_bytes(4, order)
    result = code.decoder(4, packed=True, bit_order=order).decode(1 - 2.0 * sent)
    assert result.ok
    assert result.bits.tobytes() == data


@pytest.mark.parametrize("threads", [1, 2])
def test_frozen_values_for_each_frame(threads):
    shape = {"n": 50, "k": 20, "convolution": "133"}
    code, messages = pf.Code(**shape), RANDOM.integers(0, 2, (3, 40, 20))
    values = RANDOM.integers(0, 2, (3, 40, 44))
    sent = code.encode(messages, frozen_values=values, threads=threads)
    assert (sent[2, 7] == pf.Code(**shape, frozen_values=values[2, 7]).encode(messages[2, 7])).all()
    assert (code.encode(messages, frozen_values=values[2, 7])[2, 7] == sent[2, 7]).all()
    decoder = code.decoder(4, packed=True)
    result = decoder.decode(1 - 2.0 * sent, frozen_values=np.packbits(values, -1), threads=threads)
    assert (result.bits == np.packbits(messages, -1)).all()
    assert pf.Code(2, 2).encode([[0, 1]] * 99, frozen_values=np.zeros(0), threads=threads).all()
