"""The construction for any symmetric channel, and estimates on such channels."""

import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import polarfec as pf
from polarfec import _evolve


def test_the_weights_are_the_error_probabilities_of_all_patterns():
    want = [0.431494, 0.314925, 0.314925, 0.1, 0.314925, 0.088338, 0.065013, 0.003892]
    assert pf.reliability_weights(8, "tal-vardy", design_flip=0.11) == pytest.approx(want, abs=5e-7)
    code = pf.Code(8, 4, construction="tal-vardy", design_flip=0.11)
    assert (str(code), code.info_positions.tolist()) == (
        "(8, 4) tal-vardy at flip 0.11",
        [3, 5, 6, 7],
    )
    got = code.error_probabilities(channel="bsc", probability=0.11)
    assert got == pytest.approx(want, abs=5e-7)


def test_estimates_of_a_repetition_code():
    code = pf.Code(4, 1)
    assert code.estimate_fer(channel="bsc", probability=[0.1, 0]) == pytest.approx([0.028, 0])
    assert code.estimate_fer(channel="bec", probability=0.5) == pytest.approx(1 / 32)
    assert code.estimate_fer(llrs=np.int8([2] * 90 + [-2] * 10)) == pytest.approx(0.028)
    half = code.estimate_fer(0, snr_offsets=[0, -300, 0, -300])
    assert half == pytest.approx(math.erfc(math.sqrt(0.5)) / 2)


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"probability": 0.1},
        {"channel": "bsc"},
        {"channel": "bsc", "ebn0": 0},
        {"ebn0": 0, "llrs": [1.0]},
    ],
)
def test_an_estimate_needs_one_channel(keywords):
    with pytest.raises(TypeError, match="give one of"):
        pf.Code(4, 1).estimate_fer(**keywords)


def test_samples_whose_signs_were_not_corrected_are_refused():
    with pytest.raises(ValueError, match="design_llrs has 500 positive and 500 negative"):
        pf.Code(64, 32, construction="tal-vardy", design_llrs=[3, -3] * 500)


def test_redesign_gives_the_same_counts_on_an_executor():
    code = pickle.loads(pickle.dumps(pf.Code(100, 40, construction="tal-vardy")))
    run = {"channel": "bsc", "probability": [0.08], "redesign": True, "max_frames": 500}
    with warnings.catch_warnings(), ThreadPoolExecutor(2) as executor:
        warnings.simplefilter("error")
        spread = pf.simulate(code, **run, executor=executor)
    designed = pf.Code(100, 40, construction="tal-vardy", design_flip=0.08)
    here = pf.simulate(designed, **run | {"redesign": False})
    assert spread.bit_errors.tolist() == here.bit_errors.tolist() != [0]


def test_a_gaussian_design_for_the_bsc_is_refused():
    code = pf.Code(64, 32, construction="ga")
    with pytest.raises(ValueError, match="use the construction tal-vardy"):
        pf.simulate(code, channel="bsc", probability=[0.05], redesign=True, max_frames=10)


def test_a_long_construction_shows_progress_and_ends_at_ctrl_c(capsys, monkeypatch):
    monkeypatch.setattr(_evolve, "_PATIENCE", 0)
    ask = _evolve.search

    def interrupted(operation, arguments, show):
        def show_once(share):
            show(share)
            raise KeyboardInterrupt

        return ask(operation, arguments, show_once)

    monkeypatch.setattr(_evolve, "search", interrupted)
    with pytest.raises(KeyboardInterrupt):
        pf.Code(2**18, 2**17, construction="tal-vardy", design_flip=0.08, progress=True)
    assert "tal-vardy:" in capsys.readouterr().err


def test_frozen_values_are_read_back_in_the_order_of_the_positions():
    code = pf.Code(8, frozen_positions=[4, 0, 2, 1], frozen_values=[1, 0, 1, 0])
    assert code.frozen_values.tolist() == [0, 0, 1, 1]
    assert code == pf.Code(
        8, frozen_positions=code.frozen_positions, frozen_values=code.frozen_values
    )
    assert pf.Code(8, 3).frozen_values.tolist() == [0] * 5
