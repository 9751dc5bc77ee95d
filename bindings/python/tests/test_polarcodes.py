"""The drop-in gives the original's results, and has the additions."""

import copy
import hashlib
import importlib
import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from reference import TESTDATA, clean, noisy_frames, run_python

import polarcodes
import polarfec as pf
from polarcodes import AWGN, Construct, Decode, Encode, PolarCode, Puncture, Shorten
from polarcodes.SCD import SCD

pytestmark = pytest.mark.filterwarnings("error::polarfec.InputWarning")
BRS = ("shorten", "brs", None, None, False)


@pytest.fixture
def legacy(monkeypatch):
    monkeypatch.setenv("POLARCODES_LEGACY", "1")


def constructed(*arguments, construction="bb", design_SNR=5.0, action=Construct, **options):
    code = PolarCode(*arguments, **options)
    code.construction_type = construction
    action(code, design_SNR)
    return code


def test_the_recorded_vectors(tmp_path):
    replay, vectors = TESTDATA / "replay.py", TESTDATA / "polarcodes-vectors.jsonl"
    printed = run_python(replay, vectors, "--skip", "B5,B7,B8,B10", POLARCODES_LEGACY="1")
    assert printed == "24 skipped\n123 passed, 0 failed\n"

    cases = [json.loads(line) for line in vectors.read_text().splitlines()]
    for case in cases:
        if case["kind"] == "shorten" and not case["code"]["punct_params"][-1]:
            del case["expect"]["FERestimate"]  # B21
    mended = tmp_path / "vectors.jsonl"
    mended.write_text("\n".join(map(json.dumps, cases)))
    assert " 0 failed" in run_python(replay, mended, "--skip", "B1,B2,B5,B7,B8,B10")


@pytest.mark.usefixtures("legacy")
def test_the_originals_self_test(tmp_path):
    constructed(64, 32).simulate(save_to=tmp_path / "sim", Eb_No_vec=np.arange(1, 5))
    saved = json.loads((tmp_path / "sim.json").read_text())
    assert saved["SNR"] == [1, 2, 3, 4]
    assert saved["FER"] == [0.313, 0.126, 0.03, 0.004125412541254125]
    assert saved["BER"] == [0.09709375, 0.03740625, 0.00815625, 0.0010184612211221122]
    assert saved["frozen"][:8] == [22, 38, 49, 26, 42, 3, 28, 50]


def readme_frame(code, encoder="polar_encode", decoder="scd"):
    """A digest of what the original's first example prints, at an SNR that leaves errors."""
    np.random.seed(1)
    code.set_message(np.random.randint(2, size=code.K))
    Encode(code, encoder)
    AWGN(code, 0.0)
    Decode(code, decoder)
    parts = np.sort(code.frozen), code.get_codeword(), code.likelihoods, code.message_received
    return hashlib.sha256(str([np.round(x, 8).tolist() for x in parts]).encode()).hexdigest()[:16]


@pytest.mark.usefixtures("legacy")
def test_the_originals_readme_examples():
    # The digests are those of py-polar-codes 1.2.2.
    assert readme_frame(constructed(256, 100)) == "d94fe7a99fa7e777"
    systematic = readme_frame(constructed(256, 100), "systematic_encode", "systematic_scd")
    assert systematic == "c75c5fca3020dda4"
    assert readme_frame(constructed(200, 100, BRS, action=Shorten)) == "495dfea42b9661ea"


def test_imports():
    for name in "PolarCode", "Construct", "Shorten", "Puncture", "Encode", "Decode", "AWGN", "GUI":
        module = importlib.import_module(f"polarcodes.{name}")
        assert getattr(polarcodes, name) is getattr(module, name)
    script = (
        "import sys; sys.modules.update(tkinter=None, matplotlib=None, tqdm=None, dask=None)\n"
        "from polarcodes import *\n"
        "print(np.__name__, SCD.SCD.__name__, utils.phi is phi, decoder_utils.hard_decision(-1))"
    )
    assert run_python("-c", script) == "numpy SCD True 1\n"


def test_attributes_and_their_types():
    code = PolarCode(8, 4)
    assert (code.T, code.FERestimate, code.frozen.size, code.punct_flag) == (None, 0, 0, False)
    assert not any(hasattr(code, name) for name in ("z", "message", "likelihoods", "perm"))
    Construct(code, 5)
    assert code.reliabilities.tolist() == [0, 4, 2, 1, 6, 5, 3, 7]
    assert code.frozen.tolist() == [1, 2, 4, 0]
    code.set_message([1, 0, 1, 1])
    Encode(code, "systematic_encode")
    assert (code.u == code.F @ code.T @ code.x % 2).all()
    AWGN(code, 20)
    decisions = Decode(code, "systematic_scd").x_noisy
    for array in (
        code.x,
        code.u,
        code.F,
        code.T,
        code.frozen_lookup,
        code.message_received,
        decisions,
    ):
        assert array.dtype == np.int64
    for twin in copy.deepcopy(code), pickle.loads(pickle.dumps(code)):
        Decode(twin, "systematic_scd")
        assert twin.message_received.tolist() == [1, 0, 1, 1]


def test_a_frozen_set_changed_in_place_takes_effect():
    code = constructed(8, 4)
    code.likelihoods = clean([1, 1, 0, 0, 0, 0, 0, 0])
    assert Decode(code).x_noisy[1] == 0
    code.frozen[0] = 3
    code.frozen_lookup[[1, 3]] = 1, 0
    Decode(code)
    assert code.message_received.tolist() == [1, 0, 0, 0]


def test_the_decoders_steps_reach_its_decisions():
    code = constructed(32, 16)
    code.likelihoods = np.random.default_rng(1).normal(size=32)
    whole, steps = SCD(code), SCD(code)
    assert np.isnan(steps.L[:, 1:]).all()
    for i in (polarcodes.bit_reversed(i, 5) for i in range(32)):
        steps.update_llrs(i)
        steps.B[i, 5] = i not in code.frozen and polarcodes.hard_decision(steps.L[i, 5])
        steps.update_bits(i)
    assert (whole.decode() == steps.B[:, 5]).all()
    np.testing.assert_array_equal([whole.L, whole.B], [steps.L, steps.B])


def test_plots(tmp_path, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: None)
    code = constructed(16, 8)
    code.simulate(tmp_path / "_a $1", [0, 1], max_iter=100, min_errors=1)
    code.plot(["_a $1"], f"{tmp_path}/")
    axes = plt.gca()
    assert axes.lines[0].get_ydata().tolist() == code.simulated_fer.tolist()
    assert (axes.get_yscale(), axes.get_title()) == ("log", "Polar Code Performance")
    assert axes.get_legend().get_texts()[0].get_text() == "_a $1"
    plt.figure()
    AWGN(code, 1, plot_noise=True).show_noise()
    assert (len(plt.gca().patches), len(plt.gca().lines)) == (1000, 1)
    plt.close("all")


def test_a_list_with_a_crc_beats_sc():
    def errors(**options):
        np.random.seed(1)
        return constructed(256, 120, construction="pw", **options).run_simulation(2, 500, 500, 0)[0]

    assert errors(crc="crc6", list_size=8) < errors() / 2


def test_a_crc_from_a_catalogue_needs_its_width(tmp_path):
    for crc in 11, "0x1021":
        with pytest.raises(ValueError, match=r"width|top term"):
            constructed(64, 20, crc=crc)
    code = constructed(64, 20, crc="0x1021", crc_width=16)
    assert code.to_code() == constructed(64, 20, crc="crc16").to_code()
    code.simulate(tmp_path / "sim", [20], max_iter=3)
    saved = json.loads((tmp_path / "sim.json").read_text())
    assert (saved["crc"], saved["FER"]) == ("crc16", [0])


@pytest.mark.parametrize("construction", ["pw", "hpw", "epw", "ipw", "nr", "reed-muller"])
def test_new_constructions_are_those_of_polarfec(construction):
    code = constructed(128, 50, construction=construction, crc="crc11")
    assert code.to_code() == pf.Code(
        128, 50, crc="crc11", construction=construction, bit_reversed=True
    )


@pytest.mark.parametrize("construction", ["bb", "ga", "pw"])
@pytest.mark.parametrize("update", [False, True])
@pytest.mark.parametrize(("M", "K"), [(200, 100), (130, 30), (140, 120), (600, 300)])
@pytest.mark.parametrize("algorithm", ["brs", "wls", "given", "spread"])
def test_a_good_code_is_neither_refused_nor_warned_of(algorithm, M, K, update, construction):
    first = np.arange(PolarCode(M, K).s)
    parameters, action = {
        "given": (("punct", "", first, [], update), Puncture),
        "spread": (("punct", "", [], [], update), Puncture),
    }.get(algorithm, (("shorten", algorithm, [], [], update), Shorten))
    code = constructed(M, K, parameters, construction=construction, action=action, design_SNR=2)
    assert code.run_simulation(20, 2, 2, 2) == (0, 0, 2)
    assert code.to_code().n == M


@pytest.mark.parametrize("crc", [None, "crc6"])
@pytest.mark.parametrize("systematic", [False, True])
@pytest.mark.parametrize(
    ("M", "parameters", "action"),
    [
        (64, ("", "", [], [], None), Construct),
        (50, BRS, Shorten),
        (50, ("shorten", "wls", [], [], True), Shorten),
        (50, ("punct", "", [], [], True), Puncture),
    ],
)
def test_conversion_keeps_codewords_and_decisions(M, parameters, action, systematic, crc):
    old = constructed(M, 20, parameters, action=action, crc=crc)
    new, order = old.to_code(systematic), old.message_order()
    for message in noisy_frames(new, 10, ebn0=0)[0]:
        old.set_message(message)
        Encode(old, "systematic_encode" if systematic else "polar_encode")
        assert (new.encode(message[order]) == old.get_codeword()).all()
        AWGN(old, 1)
        ok = Decode(old, "systematic_scd" if systematic else "scd").ok
        result = new.decoder(arithmetic="exact").decode(old.likelihoods[old.punct_set_lookup == 1])
        assert (result.bits == old.message_received[order]).all()
        assert result.ok == ok
