"""The right result for each bug of py-polar-codes 1.2.2, as docs/polarcodes.md numbers them."""

import decimal
import json

import numpy as np
import pytest
from reference import clean, reversal
from test_polarcodes import BRS, constructed

import polarfec as pf
from polarcodes import (
    AWGN,
    Construct,
    Decode,
    Encode,
    PolarCode,
    Puncture,
    Shorten,
    logQ_Borjesson,
    lower_llr,
    upper_llr,
)

pytestmark = pytest.mark.filterwarnings("error::polarfec.InputWarning")
FIRST_56 = ("punct", "", list(range(56)), [], False)


def send(code, Eb_No=30, encoder="polar_encode", decoder="scd", frames=10):
    """Return whether every frame arrived."""
    np.random.seed(1)
    arrived = []
    for _ in range(frames):
        code.set_message(np.random.randint(2, size=code.K))
        Encode(code, encoder)
        AWGN(code, Eb_No)
        Decode(code, decoder)
        arrived.append((code.message_received == code.message).all())
    return all(arrived)


def with_frozen(N, frozen):
    code = PolarCode(N, N - len(frozen))
    code.frozen, code.frozen_lookup = np.array(frozen), code.get_lut(frozen)
    return code


@pytest.mark.parametrize(("legacy", "errors"), [("0", 166), ("1", 0)])
def test_b1_one_wrong_bit_is_a_frame_error(legacy, errors, monkeypatch):
    monkeypatch.setenv("POLARCODES_LEGACY", legacy)
    np.random.seed(1729)
    assert constructed(16, 1).run_simulation(0, 2000, 2000, 0) == (errors, 166, 2000)


@pytest.mark.parametrize(("legacy", "mean", "variance"), [("0", 4, 8), ("1", 2, 2)])
def test_b2_llrs_are_true(legacy, mean, variance, monkeypatch):
    monkeypatch.setenv("POLARCODES_LEGACY", legacy)
    code = PolarCode(2**16, 2**16)
    np.random.seed(1)
    AWGN(code, 0)
    moments = code.likelihoods.mean(), code.likelihoods.var()
    assert moments == pytest.approx((mean, variance), rel=0.02)


def test_b3_systematic_encoding_repeats():
    assert send(constructed(64, 32), encoder="systematic_encode", decoder="systematic_scd")


def test_b4_a_receiver_need_not_have_encoded():
    receiver = constructed(8, 4)
    receiver.likelihoods = clean([0, 1, 0, 1, 0, 1, 0, 1])
    Decode(receiver, "systematic_scd")
    assert receiver.message_received.tolist() == [1, 1, 0, 1]


def test_b5_ga_holds_at_high_snr():
    pair = PolarCode(2, 1)
    Construct(pair, 0, manual=True).general_ga(pair, 400)
    assert pair.z[0] == pytest.approx(logQ_Borjesson(0.707 * np.sqrt(400 - 2.8)), abs=0.02)
    code = constructed(1024, 512, construction="ga", design_SNR=8)
    accurate = pf.Code(1024, 512, construction="ga", design_ebn0=8, phi="two-piece")
    assert sorted(reversal(1024)[code.frozen]) == accurate.frozen_positions.tolist()
    assert 0 < code.FERestimate < 1e-10


def test_b6_bgl_constructs_first_and_is_checked():
    bgl = ("shorten", "bgl", [], [], False)
    assert send(constructed(100, 64, bgl, action=Shorten))
    assert send(constructed(400, 300, bgl, construction="ga", action=Shorten))
    with pytest.raises(ValueError, match="position 3 cannot be shortened"):
        constructed(7, 4, ("shorten", "", [3], [3], False), action=Shorten)


def test_b7_infinite_llrs_decode():
    assert upper_llr(-np.inf, -np.inf) == np.inf
    assert lower_llr(np.inf, np.inf, 1) == 0
    code = constructed(64, 32)
    for message in np.random.default_rng(1).integers(0, 2, (20, 32)):
        code.set_message(message)
        Encode(code)
        code.likelihoods = clean(code.u, np.inf)
        Decode(code)
        assert (code.message_received == message).all()


def test_b8_the_positions_of_punct_set_are_dropped():
    code = constructed(12, 5, ("punct", "", [0, 3, 7, 13], [0, 2, 4, 8], False))
    send(code, frames=1)
    assert np.flatnonzero(code.likelihoods == 0).tolist() == [0, 3, 7, 13]
    assert (code.get_codeword() == np.delete(code.u, [0, 3, 7, 13])).all()


def test_b9_puncturing_drops_bits_or_is_refused():
    code = constructed(100, 64, action=Puncture)
    assert send(code)
    assert (len(code.get_codeword()), np.count_nonzero(code.likelihoods)) == (100, 100)
    with pytest.raises(ValueError, match="Shorten or Puncture"):
        send(constructed(100, 64))


def test_b10_skipped_points_are_left_out(tmp_path):
    code = constructed(16, 8)
    code.simulate(tmp_path / "sim", np.array([0, 12, 13]), max_iter=200, min_errors=5)
    saved = json.loads((tmp_path / "sim.json").read_text())
    assert (saved["SNR"], len(saved["FER"]), len(saved["BER"])) == ([0, 12], 2, 2)
    assert np.isnan(code.simulated_fer[2])


def test_b11_lists_and_numpy_integers_are_saved(tmp_path):
    constructed(np.int64(16), np.int32(8)).simulate(tmp_path / "sim", [0, 0.5], max_iter=300)
    saved = json.loads((tmp_path / "sim.json").read_text())
    assert (saved["N"], saved["K"], saved["SNR"]) == (16, 8, [0, 0.5])


def test_b12_shortening_at_the_extremes():
    assert set(constructed(64, 32, BRS, action=Shorten).frozen) == set(constructed(64, 32).frozen)
    rate_one = constructed(12, 12, BRS, action=Shorten)
    assert rate_one.frozen.tolist() == [3, 11, 7, 15]
    assert send(rate_one)
    with pytest.raises(ValueError, match="unknown construction_type 'mc'"):
        constructed(8, 4, construction="mc")


def test_b13_wang_liu_takes_s_positions():
    code = PolarCode(11, 5, BRS)
    assert Shorten(code, 5, manual=True).wang_liu(code).tolist() == [15, 7, 11, 3, 13]


def test_b14_the_guis_manual_construction(tmp_path):
    fields = {
        "N": 7,
        "K": 3,
        "construction_algo": "bb",
        "frozen_set": [0, 1, 2, 4, 7],
        "punct_type": 1,
        "punct_algo": "brs",
        "shortened_set": [7],
        "iterations": 200,
        "min_frame_errors": 1,
        "save_to": str(tmp_path / "sim"),
        "design_SNR": 2.5,
        "manual_const_flag": 1,
        "snr_values": [0.5, 1.5],
    }
    PolarCode(100, 64).gui_sim_handler(fields).join()
    saved = json.loads((tmp_path / "sim.json").read_text())
    assert (saved["frozen"], saved["SNR"]) == ([0, 1, 2, 4, 7], [0.5, 1.5])


def test_b15_bad_channels_keep_their_order():
    code = constructed(1024, 900, design_SNR=-5)
    with decimal.localcontext(decimal.Context(prec=800)):  # 1 - Z goes down to 1e-630
        bounds = [decimal.Decimal(-code.get_normalised_SNR(-5)).exp()]
        for _ in range(10):
            bounds = [2 * z - z * z for z in bounds] + [z * z for z in bounds]
    worst = set(sorted(range(1024), key=bounds.__getitem__)[900:])
    assert set(code.frozen) == set(code.reliabilities[:124]) == worst


def test_b16_systematic_coding_suits_every_set():
    code = with_frozen(4, [2])
    code.set_message([0, 0, 1])
    Encode(code, "systematic_encode")
    assert code.u.tolist() == [0, 0, 1, 1]
    code = constructed(512, 400, construction="ga", design_SNR=0)
    assert send(code, encoder="systematic_encode", decoder="systematic_scd", frames=20)


def test_b17_old_bits_are_cleared():
    code = with_frozen(4, [0, 1])
    code.set_message([1, 1])
    code.frozen_lookup = code.get_lut([0, 2])
    code.set_message([0, 0])
    assert not code.x.any()


def test_b18_mistakes_are_errors():
    with pytest.raises(ValueError, match="unknown encoder 'fast'"):
        Encode(constructed(8, 4), "fast")
    with pytest.raises(ValueError, match="unknown decoder 'scl'"):
        Decode(constructed(8, 4), "scl")
    with pytest.raises(ValueError, match="K = 13"):
        PolarCode(12, 13)


def test_b19_simulate_constructs_for_a_given_pattern(tmp_path):
    code = PolarCode(200, 100, FIRST_56)
    code.simulate(tmp_path / "sim", [10], design_SNR=3, max_iter=50, manual_const_flag=False)
    assert code.simulated_fer.tolist() == [0]


def test_b20_a_frozen_set_that_ignores_the_pattern_is_not_sent(tmp_path, monkeypatch):
    shortened = constructed(200, 100, ("shorten", "", list(range(56)), [], False))
    with pytest.raises(ValueError, match=r"position 0 cannot be shortened.*with Shorten"):
        send(shortened)

    punctured = constructed(200, 100, FIRST_56)
    with pytest.raises(ValueError, match=r"no capacity.*with Puncture"):
        send(punctured)
    with pytest.raises(ValueError, match="no capacity"):
        punctured.simulate(tmp_path / "sim", [1])
    with pytest.raises(ValueError, match="no capacity"):
        punctured.to_code()

    meant = constructed(200, 100, FIRST_56, allow_catastrophic=True)
    assert not send(meant)
    assert meant.to_code().n == 200
    monkeypatch.setenv("POLARCODES_LEGACY", "1")
    assert not send(punctured)


@pytest.mark.parametrize(
    ("M", "parameters", "action", "design_SNR", "measured"),
    [(600, BRS, Shorten, 3, 0.022), (200, FIRST_56, Puncture, 4, 0.014)],
)
def test_b21_the_estimate_counts_the_pattern(M, parameters, action, design_SNR, measured):
    options = {"construction": "ga", "action": action, "design_SNR": design_SNR}
    code = constructed(M, M // 2, parameters, **options)
    assert code.FERestimate == pytest.approx(measured, rel=0.3)


def test_b22_another_design_snr_is_not_ignored(tmp_path, monkeypatch):
    code = constructed(16, 8, design_SNR=5.0)
    with pytest.raises(ValueError, match=r"constructed for 5\.0 dB: pass manual_const_flag=False"):
        code.simulate(tmp_path / "sim", [1], design_SNR=2)
    code.simulate(tmp_path / "sim", [1], design_SNR=5, max_iter=1)
    with_frozen(4, [0, 2]).simulate(tmp_path / "sim", [1], design_SNR=2, max_iter=1)
    monkeypatch.setenv("POLARCODES_LEGACY", "1")
    code.simulate(tmp_path / "sim", [1], design_SNR=2, max_iter=1)


@pytest.mark.parametrize(
    ("legacy", "printed", "run"),
    [("0", "FER: 0.00015   BER: 3.75e-05", [8, 1, 2]), ("1", "FER: 0.0   BER: 4e-05", [8])],
)
def test_b23_b24_low_rates_are_printed_and_worse_points_are_run(
    legacy, printed, run, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("POLARCODES_LEGACY", legacy)
    code = constructed(16, 8)
    code.run_simulation = lambda Eb_No, *_: (15, 30, 100000) if Eb_No > 7 else (50, 99, 1000)
    code.simulate(tmp_path / "sim", [8, 1, 9, 2])
    assert printed in capsys.readouterr().out
    assert json.loads((tmp_path / "sim.json").read_text())["SNR"] == run


def test_puncture_constructs_for_its_own_pattern():
    code = PolarCode(160, 80)
    Puncture(code, 4.0)
    np.random.seed(1)
    errors, _, frames = code.run_simulation(4.0, 500, 500, 500)
    assert errors / frames < 0.03


def test_a_shortened_set_that_varies_is_not_simulated(tmp_path):
    code = PolarCode(6, 3, ("shorten", "", [0, 1], [0, 1], False))
    Construct(code, 5.0)
    with pytest.raises(ValueError, match="position 0 cannot be shortened"):
        code.simulate(tmp_path / "run", [1])


@pytest.mark.parametrize("members", [np.arange(8) < 3, [10**30], [np.nan], [0.5]])
def test_what_is_no_index_is_refused(members):
    with pytest.raises(ValueError, match=r"mask|not an index"):
        PolarCode(8, 4).get_lut(members)


def test_a_subclass_may_skip_the_constructor_and_save_its_own_rates(tmp_path):
    class Own(PolarCode):
        def __init__(self):
            self.initialise_code(8, 4, ("", "", [], [], None))

    code = Own()
    Construct(code, 5.0)
    assert code.get_normalised_SNR(np.array([0, 10])).tolist() == [0.5, 5]
    code.simulated_snr, code.simulated_fer = np.array([1, 2]), np.array([0.5, 0.25])
    code.save_as_json(tmp_path / "own")
    saved = json.loads((tmp_path / "own.json").read_text())
    assert (saved["SNR"], saved["FER"], saved["BER"]) == ([1, 2], [0.5, 0.25], [])
