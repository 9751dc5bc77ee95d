"""Constructions, rate matching and analysis, against the papers' figures and plain formulas."""

import itertools
import json
import math

import numpy as np
import pytest
from reference import ROOT, clean, noisy_frames

import polarfec as pf
from polarfec import construct

SCHEMES = [
    "puncture-first",
    "puncture-least-reliable",
    "shorten-last",
    "shorten-bit-reversed",
    "shorten-most-reliable-reversed",
    "repeat",
]


@pytest.mark.parametrize("beta", [None, 1.5])
def test_pw_is_the_beta_expansion(beta):
    weights = [sum((beta or 2**0.25) ** j for j in range(8) if i >> j & 1) for i in range(256)]
    assert pf.reliability_weights(256, beta=beta) == pytest.approx(weights)
    assert (pf.reliability_order(256, "pw", beta=beta) == np.argsort(weights)).all()


def test_the_5g_sequence():
    tables = json.loads((ROOT / "codec/construct/testdata/paper-tables.json").read_text())
    assert pf.reliability_order(1024, "nr").tolist() == tables["reference"]["nr_sequence_1024"]


@pytest.mark.parametrize(
    "options",
    [
        {"construction": "hpw"},
        {
            "construction": "epw",
            "epw_constants": [0.22, 0.99, 7, 0.04, 0.58, 6, 0.05, 0.44],
        },
        {"construction": "ipw", "n_max": 1024},
        {"construction": "ga", "design_ebn0": 0, "phi": "two-piece"},
        {"construction": "ga", "design_esn0": np.linspace(-8, 5, 256)},
        {"construction": "bhattacharyya", "design_erasure": 0.3},
        {"construction": "reed-muller"},
    ],
    ids=lambda options: options["construction"],
)
def test_a_code_takes_the_top_of_its_order(options):
    order = pf.reliability_order(256, k=100, **options)
    assert sorted(order) == list(range(256))
    assert (order != pf.reliability_order(256)).any()
    assert pf.Code(256, 100, **options).info_positions.tolist() == sorted(order[-100:])
    assert pf.Code(256, 100, order=order) == pf.Code(256, 100, **options)


def test_infinite_weights_arrive():
    weights = pf.reliability_weights(6, "ga", k=2, design_ebn0=1, rate_matching="shorten-last")
    assert np.isinf(weights).tolist() == [False] * 6 + [True] * 2


def test_an_unknown_keyword_is_named():
    with pytest.raises(TypeError, match="design_snr"):
        pf.reliability_order(8, design_snr=1)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_length_round_trips(scheme):
    for n, systematic in itertools.product(range(3, 70), [False, True]):
        code = pf.Code(n, n // 3, construction="pw", rate_matching=scheme, systematic=systematic)
        messages, _ = noisy_frames(code, 4, ebn0=0)
        assert (code.decoder().decode(clean(code.encode(messages))).bits == messages).all()


def test_patterns():
    swapped = pf.Code(13, 4, rate_matching="shorten-permuted", permutation=[3, 2, 1, 0])
    assert swapped.shortened.tolist() == [7, 11, 15]
    assert swapped == pf.Code(13, 4, shortened=[15, 11, 7])

    def drawn(seed):
        draws = [pf.Draw(5, [(0, 16)]), pf.Draw(ranges=[(32, 48)])]
        options = {"puncture_draws": draws, "puncture_seed": seed}
        return pf.Code(120, 20, rate_matching="puncture-random", **options).punctured

    assert np.histogram(drawn(1), [0, 16, 32, 48])[0].tolist() == [5, 0, 3]
    assert drawn(1).tolist() == drawn(1).tolist() != drawn(2**64 - 1).tolist()


def test_catastrophic_puncturing_needs_consent():
    options = {"n": 7, "info_positions": [0, 7], "punctured": [0]}
    with pytest.raises(ValueError, match="position 0"):
        pf.Code(**options)
    assert pf.Code(**options, allow_catastrophic=True).k == 2


def test_error_estimates():
    repetition = pf.Code(16, 1)  # as good as uncoded BPSK
    theory = [math.erfc(10 ** (ebn0 / 20)) / 2 for ebn0 in (2, 4)]
    assert repetition.estimate_fer([2, 4]) == pytest.approx(theory)
    assert repetition.estimate_fer(2) == pytest.approx(repetition.error_probabilities(2)[15])
    code = pf.Code(256, 93)
    measured = pf.simulate(code, [2], arithmetic="exact", max_errors=300).fer[0]
    assert code.estimate_fer(2) == pytest.approx(measured, rel=0.25)


def test_partial_order():
    assert construct.precedes(1, 2)
    assert not construct.precedes(3, 4)
    assert not construct.precedes(4, 3)
    chain = [(0, 1), (1, 2), (2, 3), (2, 4), (3, 5), (4, 5), (5, 6), (6, 7)]
    assert sorted(map(tuple, construct.minimal_pairs(8))) == chain
    assert construct.violations(8, [3, 5, 6, 7]).shape == (0, 2)
    assert construct.violations(8, {3, 6, 7}).tolist() == [[3, 5]]


def test_beta_analysis():
    order, undecided = construct.extend(pf.reliability_order(8))
    assert (order == pf.reliability_order(16)).all()
    assert len(undecided)
    assert not any(construct.precedes(i, j) or construct.precedes(j, i) for i, j in undecided)
    assert construct.breakpoints(16) == pytest.approx([1.325, 1.466, 1.618, 1.839], abs=1e-3)
    assert construct.beta_interval(order) == pytest.approx((1, 1.325), abs=1e-3)
    assert construct.beta_interval(range(8)) == pytest.approx((1.618, math.inf), abs=1e-3)


def test_sets():
    assert [side.tolist() for side in construct.difference([1, 2, 3], [3, 2])] == [[1], []]
    assert construct.min_row_weight([3, 5, 6, 7]) == (4, 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: construct.minimal_pairs(12),
        lambda: construct.minimal_pairs(2**30),
        lambda: construct.breakpoints(2**20),
        lambda: construct.extend([0, 0]),
        lambda: construct.beta_interval([]),
        lambda: construct.violations(8, [8]),
        lambda: construct.precedes(-1, 2),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(ValueError, match=r"\d"):
        call()
