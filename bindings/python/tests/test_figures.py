import matplotlib.pyplot as plt
import numpy as np
import pytest

import polarfec as pf

CODE = pf.Code(64, 32)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def curve():
    return pf.simulate(CODE, [1, 2, 3], list_size=4, max_frames=1000, label="mine")


def lines(ax):
    return {line.get_label(): line for line in ax.lines if not line.get_label().startswith("_")}


def test_a_dollar_sign_is_text(curve, tmp_path):
    ax = curve.plot(tmp_path / "figure.svg", title="$x^$", xlabel="$x^$", ylabel="$x^$")
    assert ax.get_title() == "$x^$"


def test_a_code_does_not_replace_results(curve, tmp_path):
    curve.save(tmp_path / "run.json")
    with pytest.raises(ValueError, match="holds the results"):
        CODE.save(tmp_path / "run.json")


def test_bounds_and_ml_errors_are_drawn_with_their_values(curve):
    ax = curve.plot(bounds=["rcu", "meta-converse", "union"], ml=True, title="T", xlabel="X")
    mine, floor, rcu, converse, union = lines(ax).values()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(lines(ax))
    assert (ax.get_title(), ax.get_xlabel(), floor.get_label()) == ("T", "X", "mine: ML errors")
    assert floor.get_color() == mine.get_color()
    assert floor.get_ydata() == pytest.approx(curve.ml_errors / curve.frames)
    assert rcu.get_ydata() == pytest.approx(pf.bounds.rcu(64, 32, rcu.get_xdata()))
    at = converse.get_xdata()
    assert converse.get_ydata() == pytest.approx(pf.bounds.meta_converse(64, 32, at))
    assert union.get_ydata() == pytest.approx(pf.bounds.union(CODE, union.get_xdata()))


def test_what_cannot_be_shown_is_a_warning():
    checked = pf.simulate(pf.Code(128, 32, crc="crc24c"), [3], max_frames=100)
    with pytest.warns(UserWarning, match="no counted errors") as caught:
        pf.plot(checked, ml=True)
    assert caught[0].filename == __file__


def test_an_own_channel_has_its_axis_and_no_bounds():
    def channel(codewords, jitter, rng):
        return rng.normal(1.0 - 2.0 * codewords, jitter * 1e9)

    own = pf.simulate(CODE, channel=channel, points=[9e-10, 7e-10], max_frames=200)
    assert own.plot(ml=True).get_xlabel() == "Channel parameter"
    assert "<th>Channel parameter</th>" in own._repr_html_()
    with pytest.raises(ValueError, match="not known"):
        own.plot(limit=True)


def test_thresholds_are_joined_across_k_even_below_0_db():
    searches = [pf.simulate(pf.Code(64, k), esn0=0, target_fer=0.1) for k in (48, 8)]
    ax = pf.plot(searches, thresholds=True)
    (line,) = lines(ax).values()
    assert line.get_xydata().tolist() == [
        [8, searches[1].threshold.value],
        [48, searches[0].threshold.value],
    ]
    assert ax.get_ylim()[0] < searches[1].threshold.value < 0
    assert (ax.get_yscale(), line.get_label()) == ("linear", "(64, k) pw, SC")


def test_size_and_limits(curve, tmp_path):
    ax = curve.plot(tmp_path / "f.png", size=(3.5, 3), xlim=(0, 6), ylim=(1e-6, 0.5), bounds="rcu")
    assert plt.imread(tmp_path / "f.png").shape[:2] == (600, 700)
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 6), (1e-6, 0.5))
    assert lines(ax)["RCU bound (64, 32)"].get_ydata().min() == pytest.approx(1e-6, rel=0.01)


@pytest.mark.parametrize("place", ["below", "right", "lower-left", "upper right"])
def test_the_legend_takes_its_place(curve, place):
    ax = curve.plot(legend=place, size=(4, 3))
    ax.figure.draw_without_rendering()
    legend, page = ax.get_legend().get_window_extent(), ax.figure.bbox
    x, y = ax.transAxes.inverted().transform(legend).mean(axis=0)
    assert page.contains(*legend.min)
    assert page.contains(*legend.max)
    assert {
        "below": legend.y1 < ax.xaxis.label.get_window_extent().y0,
        "right": x > 1,
        "lower-left": 0 < x < 0.5 and 0 < y < 0.5,
        "upper right": 0.5 < x < 1 and 0.5 < y < 1,
    }[place]
    assert curve.plot(ax=ax, legend="none").get_legend() is None


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"bounds": "shannon"}, ValueError, "unknown bound"),
        ({"bounds": True}, TypeError, "bounds must be a string"),
        ({"ml": True, "rate": "ber"}, ValueError, "cannot go with ber"),
        ({"limit": True, "rate": "ber"}, ValueError, "cannot go with ber"),
        ({"thresholds": True}, ValueError, "from searches"),
        ({"size": 5}, ValueError, "a width and a height"),
        ({"ylim": (0, 1)}, ValueError, "ylim must be above 0"),
        ({"xlim": (0, np.inf)}, ValueError, "finite"),
        ({"legend": "top"}, ValueError, "choose from below"),
        ({"size": (4, 3), "ax": object()}, ValueError, "cannot go with ax"),
        ({"colour": "red"}, TypeError, "colour"),
    ],
)
def test_bad_options_are_named(curve, options, kind, message):
    with pytest.raises(kind, match=message):
        curve.plot(**options)
