import math

import numpy as np
import pytest

import polarfec as pf

HAMMING = pf.Code(8, 4)  # with 14 words of weight 4


@pytest.mark.parametrize(
    ("bound", "rate"),
    [
        (pf.bounds.rcu, 1.10235e-3),
        (pf.bounds.meta_converse, 4.87234e-4),
        (pf.bounds.normal, 8.94735e-4),
    ],
)
def test_one_value_gives_a_float_and_several_an_array(bound, rate):
    one, several = bound(128, 64, 2.5), bound(n=128, k=64, ebn0=np.array([2.5, 1]))
    assert type(one) is float
    assert one == pytest.approx(rate, rel=1e-5)  # from a separate program
    assert several[0] == one < several[1]


def test_the_union_bound_counts_the_lightest_words():
    q_of_2 = math.erfc(math.sqrt(2)) / 2
    assert pf.bounds.union(HAMMING, 0) == pytest.approx(14 * q_of_2)
    known = pf.Distance(weight=4, count=3, exact=False, lower_bound=1)
    assert pf.bounds.union(HAMMING, [0], distance=known) == pytest.approx([3 * q_of_2])


@pytest.mark.slow
def test_the_union_bound_needs_all_the_lightest_words():
    code = pf.Code(128, 64, construction="ebch")
    with pytest.raises(ValueError, match="did not find all"):
        pf.bounds.union(code, 4)
    with pytest.raises(ValueError, match="did not find all"):
        pf.simulate(code, [1], max_frames=10).plot(bounds="union")
    known = pf.Distance(weight=22, count=243840, exact=True, lower_bound=22)
    assert pf.bounds.union(code, 4, distance=known) == pytest.approx(1.3e-8, rel=0.05)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: pf.bounds.rcu(64, 128, 1), ValueError, "k 128 is outside"),
        (lambda: pf.bounds.rcu(128, 0.5, 1), TypeError, "k must be a whole number"),
        (lambda: pf.bounds.normal(128, 64, [1, np.nan]), ValueError, "finite"),
        (lambda: pf.bounds.meta_converse(8, 8, 1), ValueError, "redundancy"),
        (lambda: pf.bounds.union(8, 1), TypeError, "polarfec.Code"),
        (lambda: pf.bounds.union(HAMMING, 1, distance=4), TypeError, "polarfec.Distance"),
    ],
)
def test_bad_arguments_are_named(call, kind, message):
    with pytest.raises(kind, match=message):
        call()
