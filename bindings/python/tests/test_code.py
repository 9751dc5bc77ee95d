"""Building, comparing and saving codes, and the options of decoders."""

import copy
import gc
import importlib.metadata
import pickle
import sys

import numpy as np
import pytest
import reference
from reference import ROOT, bits, clean, noisy_frames, read_lines, reversal, run_python

import polarfec as pf

CODES = [
    pf.Code(n=1024, k=488, crc="crc24c"),
    pf.Code(n=200, k=100, construction="ga", design_ebn0=2.0, rate_matching="shorten-last"),
    pf.Code(n=8, info_positions=[3, 5, 6, 7], systematic=True, bit_reversed=True),
    pf.Code(n=8, info_positions=[3, 5, 6, 7], frozen_values=[0, 1, 0, 1]),
    pf.Code(n=8, info_positions=[3, 5, 6, 7]),
    pf.nr.dci(a=40, e=216, rnti=0x4601),
    pf.nr.dci(a=40, e=216, rnti=0x4602),
    pf.nr.uci(400, 1200),
    pf.nr.bch(),
]


def test_gnuradio_vectors():
    decoded = 0
    for line in read_lines(ROOT / "codec/testdata/gnuradio-vectors.jsonl"):
        code = pf.Code(
            n=line["N"],
            frozen_positions=line["frozen_positions"],
            frozen_values=bits(line["frozen_values"]),
            systematic=line["encoder"].endswith("systematic"),
            bit_reversed=True,
        )
        codeword = code.encode(bits(line["info"]))
        if code.systematic:
            assert (codeword[reversal(code.n)[code.info_positions]] == bits(line["info"])).all()
        if line.get("is_systematic", True):
            assert (codeword == bits(line["coded"])).all()
            if "soft" in line:
                result = code.decoder(arithmetic="float").decode(-np.array(line["soft"]))
                assert (result.bits == bits(line["sc_output"])).all()
                decoded += 1
    assert decoded > 20


@pytest.mark.parametrize(
    ("arithmetic", "rule"), [("float", reference.min_sum), ("exact", reference.box_plus)]
)
def test_sc_is_that_of_the_textbook(arithmetic, rule):
    code = pf.Code(n=64, k=32)
    _, llr = noisy_frames(code, 100, ebn0=1)
    frozen = np.isin(np.arange(64), code.frozen_positions)
    result = code.decoder(arithmetic=arithmetic).decode(llr)
    for frame, got, metric in zip(llr, result.bits, result.metric, strict=True):
        u, x = reference.successive_cancellation(frame, frozen, rule)
        assert (got == u[~frozen]).all()
        assert metric == pytest.approx(abs(frame)[(frame < 0) != x].sum())


def test_attributes():
    code = pf.Code(n=6, k=2, rate_matching="shorten-last")
    assert (code.n, code.k, code.mother_length, code.crc_width) == (6, 2, 8, 0)
    assert code.info_positions.tolist() == [3, 5]
    assert code.frozen_positions.tolist() == [0, 1, 2, 4, 6, 7]
    assert (code.shortened.tolist(), code.punctured.tolist()) == ([6, 7], [])
    assert pf.Code(n=6, k=2, rate_matching="puncture-first").punctured.tolist() == [0, 1]
    assert CODES[0].crc_width == 24
    code.info_positions[:] = 0
    assert code.info_positions.tolist() == [3, 5]
    with pytest.raises(AttributeError):
        code.n = 7


@pytest.mark.parametrize("code", CODES, ids=str)
def test_copies_are_equal_and_other_codes_are_not(code, tmp_path):
    code.save(tmp_path / "code.json")
    messages, _ = noisy_frames(code, 3, ebn0=0)
    twins = pickle.loads(pickle.dumps(code)), copy.deepcopy(code)
    for twin in *twins, pf.Code.load(tmp_path / "code.json"):
        assert (twin, hash(twin), repr(twin)) == (code, hash(code), repr(code))
        assert (twin.encode(messages) == code.encode(messages)).all()
    assert [other for other in [*CODES, "text"] if other == code] == [code]


def test_equality_ignores_how_a_code_was_built():
    assert len({pf.Code(8, 4), pf.Code(8, frozen_positions={0, 1, 2, 4}, label="mine")}) == 1
    assert pf.Code(64, 8, crc=0x11021) == pf.Code(64, 8, crc="crc16")


def test_printing():
    assert repr(CODES[0]) == "<polarfec.Code (1024, 488) crc24c pw>"
    assert str(pf.Code(8, 4, label="mine")) == "mine"
    assert repr(CODES[0].decoder(8)).endswith(".decoder(list_size=8)")


def test_a_decoder_pickles_and_outlives_its_code():
    decoder = pf.Code(64, 20, crc="crc6").decoder(64, adaptive=True)
    gc.collect()
    for twin in decoder, pickle.loads(pickle.dumps(decoder)):
        assert (twin.list_size, twin.arithmetic, twin.kernel) == (64, "fixed", pf.kernel())
        assert twin.decode(clean(twin.code.encode([1] * 20))).bits.all()


def test_list_and_crc_options_take_effect():
    code = pf.Code(128, 56, crc="crc11")
    messages, llr = noisy_frames(code, 400, ebn0=2)

    def failures(*arguments, **options):
        return (code.decoder(*arguments, **options).decode(llr).bits != messages).any(1).sum()

    assert failures(8) < failures(8, crc_paths=1) < failures(1)
    assert failures(8, adaptive=True) <= failures(8) + 2
    assert not code.decoder(8).decode(np.zeros(128)).ok


def test_int8_certainty():
    code, llr = pf.Code(4, 1), np.array([-127, 100, 100, 100], np.int8)
    assert code.decoder().decode(llr).bits == [0]
    assert code.decoder(int8_certainty=True).decode(llr).bits == [1]


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"k": 60, "crc": "crc11"}, ValueError, "60"),
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 2**32 + 8}, ValueError, "4294967304"),
        ({"k": 2.5}, TypeError, "k must be a whole number"),
        ({"k": True}, TypeError, "k must be a whole number"),
        ({"k": None}, ValueError, "k"),
        ({"n": -64}, ValueError, "-64"),
        ({"n": 2**23}, ValueError, "8388608"),
        ({"crc": "crc7"}, ValueError, "crc7"),
        ({"crc": True}, TypeError, "crc"),
        ({"construction": "best"}, ValueError, "best"),
        ({"construction": ""}, ValueError, "construction is empty"),
        ({"construction": "pw\0x"}, ValueError, "zero byte"),
        ({"n": 60, "rate_matching": "cut"}, ValueError, "cut"),
        ({"systematic": "false"}, TypeError, "systematic"),
        ({"beta": 0}, ValueError, "beta"),
        ({"construction": "ga", "design_ebn0": np.nan}, ValueError, "design_ebn0"),
        ({"design_ebn0": 2}, ValueError, "design_ebn0"),
        ({"k": None, "info_positions": [3, 5, 5]}, ValueError, "5"),
        ({"k": None, "info_positions": [3, 64]}, ValueError, "64"),
        ({"k": None, "info_positions": [3, -1]}, ValueError, "-1"),
        ({"k": None, "info_positions": [3.5]}, ValueError, "3.5"),
        ({"k": None, "info_positions": [True, False]}, TypeError, "mask"),
        ({"k": None, "info_positions": range(10**12)}, ValueError, "limit"),
        ({"order": set(range(64))}, TypeError, "not a set"),
        ({"frozen_values": [2] * 56}, ValueError, "frozen_values"),
        ({"n": 63, "shortened": [10]}, ValueError, "position 10"),
        ({"n": 63, "puncture_draws": [3]}, TypeError, "Draw"),
    ],
)
def test_bad_codes_name_the_cause(options, kind, message):
    with pytest.raises(kind, match=message):
        pf.Code(**{"n": 64, "k": 8} | options)


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"list_size": 0}, ValueError, "list_size"),
        ({"list_size": 1025}, ValueError, "1024"),
        ({"list_size": 2**64 + 8}, ValueError, "list_size"),
        ({"list_size": "8"}, TypeError, "list_size"),
        ({"arithmetic": "double"}, ValueError, "double"),
        ({"adaptive": True}, ValueError, "CRC"),
        ({"kernel": "mmx"}, ValueError, "mmx"),
    ],
)
def test_bad_decoders_name_the_cause(options, kind, message):
    with pytest.raises(kind, match=message):
        pf.Code(64, 8).decoder(**options)


@pytest.mark.parametrize("list_size", [33, 1024])
def test_long_lists_run_on_the_kernel(list_size):
    code, message = pf.Code(64, 12), [1, 0, 1] * 4
    decoder = code.decoder(list_size)
    assert (decoder.arithmetic, decoder.kernel) == ("fixed", pf.kernel())
    paths = decoder.decode_list(1.0 - 2.0 * code.encode(message)).bits
    assert paths[0].tolist() == message
    assert len(np.unique(paths, axis=0)) == list_size


def test_the_longest_code_works_but_not_with_the_longest_list():
    code = pf.Code(2**20, 2**19)
    message = np.arange(code.k) % 3 == 0
    assert (code.decoder().decode(clean(code.encode(message))).bits == message).all()
    with pytest.raises(ValueError, match="limit"):
        code.decoder(1024)


def test_the_kernel_can_be_forced():
    assert pf.kernel() in pf.kernels()
    script = "import polarfec\ntry: print(polarfec.kernel())\nexcept ValueError as e: print(e)"
    assert run_python("-c", script, POLARFEC_KERNEL="portable") == "portable\n"
    absent = "avx2" if "neon" in pf.kernels() else "neon"
    assert "portable" in run_python("-c", script, POLARFEC_KERNEL=absent).split()[1:]


def test_versions_agree():
    loaded = sys.modules["polarfec._library"].library().polarfec_version().decode()
    assert pf.__version__ == loaded == importlib.metadata.version("polarfec")
