"""QAM, channels of one's own, and curves that come from elsewhere."""

import functools
import json
import math
import multiprocessing
import pickle
import subprocess
import sys
import threading
import time
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from reference import ROOT

import polarfec as pf

CODE = pf.Code(62, 28, crc="crc6")
RUN = {"list_size": 4, "max_errors": 300, "seed": 3}


def counts(curve):
    names = "frames", "frame_errors", "ml_errors", "bit_errors"
    return [curve.to_dict()[name].tolist() for name in names]


def flips(codewords, p, rng, more=0.0):
    return 1 - 2.0 * (codewords ^ (rng.random(codewords.shape) < p + more))


def qam16(codewords, esn0, rng):
    order, n0 = pf.modem.interleaver(codewords.shape[1]), 10 ** (-esn0 / 10)
    x = pf.modem.modulate(codewords[:, order], "16qam")
    h, noise = (rng.normal(size=(2, *x.shape, 2)) @ [1, 1j]) / math.sqrt(2)
    llr = np.empty(codewords.shape)
    llr[:, order] = pf.modem.demodulate(x + math.sqrt(n0) * noise / h, "16qam", n0 / abs(h) ** 2)
    return llr


def test_the_modem_gives_known_values():
    assert pf.modem.modulate([[0, 1, 1, 0]], "16qam") * 10**0.5 == pytest.approx(
        np.array([[3 - 1j]])
    )
    exact = pf.modem.demodulate(0.5 - 0.2j, "16qam", 0.1)
    assert exact == pytest.approx([6.4962, -2.5340, 1.6772, 5.5463], abs=1e-4)
    rough = pf.modem.demodulate([[0.5 - 0.2j]] * 2, "16qam", [[0.1], [1]], demapper="max-log")
    assert rough == pytest.approx(np.outer([1, 0.1], [6.3246, -2.5298, 1.6754, 5.4702]), abs=1e-4)
    bits = np.random.default_rng(1).integers(0, 2, (24, 3, 2)).T
    for name in "bpsk", "qpsk", "64qam", "256qam":
        symbols = np.asfortranarray(pf.modem.modulate(bits, name))
        assert ((pf.modem.demodulate(symbols, name, 1e-3) < 0) == bits).all()
    assert pf.modem.demodulate(np.empty((0, 3)), "qpsk", 1).shape == (0, 6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pf.modem.modulate([[0, 1]] * 2, "16qam"), "2 bits are not a whole number"),
        (lambda: pf.modem.modulate([0, 0.5], "qpsk"), "0 or 1"),
        (lambda: pf.modem.modulate([0], "8psk"), "choose bpsk"),
        (lambda: pf.modem.demodulate([1, 1], "qpsk", [1, 1, 1]), "n0 has the shape"),
        (lambda: pf.modem.demodulate([1], "qpsk", 0), "above 0"),
        (lambda: pf.modem.demodulate([np.nan], "qpsk", 1), "not finite"),
        (lambda: pf.modem.demodulate([1], "qpsk", 1, demapper="app"), "unknown demapper"),
        (lambda: pf.Curve.from_counts([1, 2], frames=[9], frame_errors=[1, 2]), "frames has 1"),
        (lambda: pf.Curve.from_counts([1], frames=9, frame_errors=[10]), "9 frames cannot"),
        (lambda: pf.Curve.from_counts([1], frames=9, frame_errors=[0.1]), "not a whole number"),
        (lambda: pf.Curve.from_counts([1], frames=9, frame_errors=1, bit_errors=2), "need k"),
        (lambda: pf.simulate(CODE, [1], kernel="abacus"), "abacus"),
        (lambda: pf.simulate(CODE, [1], append=True), "needs output"),
        (lambda: pf.simulate(CODE, channel=flips), "needs its points"),
    ],
)
def test_bad_arguments_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_own_channels_agree_with_those_built_in():
    code, run = pf.Code(64, 28), {"max_errors": 2000}
    own = pf.simulate(code, channel=flips, points=[0.05], **run)
    assert (own.axis, own.points.tolist(), np.isnan(own.limit([0.05])[0])) == ("points", [0.05], 1)
    assert own.fer == pytest.approx(
        pf.simulate(code, channel="bsc", probability=0.05, **run).fer, 0.1
    )
    run |= {"esn0": [9], "modulation": "16qam"}
    own, ours = (pf.simulate(code, channel=channel, **run) for channel in (qam16, "rayleigh"))
    assert own.ebn0 == ours.ebn0
    assert own.fer == pytest.approx(ours.fer, rel=0.1)
    assert own.plot(ax=ours.plot()).get_xlabel() == "Es/N0 (dB)"


def test_an_own_channel_stays_in_the_calling_thread_unless_asked():
    threads = set()

    def watched(*arguments):
        threads.add(threading.current_thread())
        return flips(*arguments)

    here = pf.simulate(CODE, channel=watched, points=[0.03], **RUN)
    assert threads == {threading.current_thread()}
    spread = pf.simulate(CODE, channel=watched, points=[0.03], **RUN, threads=2)
    assert counts(spread) == counts(here)
    assert len(threads) > 1


@pytest.mark.linux
def test_executors_give_the_counts_of_a_local_run(tmp_path):
    from dask.distributed import Client, LocalCluster

    runs = [
        {"channel": functools.partial(flips, more=0.01), "points": [0.05, 0.02]},
        {"channel": "rayleigh", "modulation": "64qam", "ebn0": [9, 11], "kernel": "portable"},
        {"snr_offsets": np.linspace(-3, 3, 62), "ebn0": [2]},
        {"channel": "bec", "target_fer": 0.1},
    ]
    here = [counts(pf.simulate(CODE, **run, **RUN)) for run in runs]
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as processes:
        assert counts(pf.simulate(CODE, **runs[0], **RUN, executor=processes)) == here[0]
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(1, threads_per_worker=2, **local) as cluster, Client(cluster) as client:
        assert [counts(pf.simulate(CODE, **run, **RUN, executor=client)) for run in runs] == here


@pytest.mark.linux
def test_a_killed_run_frees_its_file_though_its_workers_live_on(tmp_path):
    path = tmp_path / "run.json"
    script = """if True:
        import os, sys, polarfec as pf
        from test_channels import CODE, RUN, flips
        def channel(*arguments):
            if os.path.exists(sys.argv[1]) and not hasattr(channel, "worker"):
                channel.worker = os.fork() or os._exit(len(sys.stdin.read()))
            return flips(*arguments)
        channel.__name__ = "flips"
        run = RUN | {"points": [0.05, 0], "max_frames": 1e14}
        pf.simulate(CODE, channel=channel, **run, output=sys.argv[1])
    """
    command, run = [sys.executable, "-c", script, path], RUN | {"points": [0.05, 0]}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, cwd=ROOT / "bindings/python/tests"
    ) as child:
        try:
            while not (path.exists() and len(pf.load_curves(path)[0].frames)):
                assert child.poll() is None
                time.sleep(0.01)
            with pytest.raises(ValueError, match="another run is writing"):
                pf.simulate(CODE, [1], output=path, append=True)
        finally:
            child.kill()
        child.wait()
        run["max_frames"] = int(pf.load_curves(path)[0].frames.max()) + 5000
        resumed = pf.simulate(CODE, channel=flips, **run, output=path)
    assert counts(resumed) == counts(pf.simulate(CODE, channel=flips, **run))
    assert list(tmp_path.iterdir()) == [path]


def test_an_edit_that_shows_only_at_a_later_point_is_noticed(tmp_path):
    def channel(codewords, point, rng):
        return 1 - 2.0 * codewords + point * strength * rng.normal(size=codewords.shape)

    run = {"points": [0, 1], "max_frames": 100, "output": tmp_path / "run.json"}
    strength = 1
    pf.simulate(CODE, channel=channel, **run)
    strength = 2
    with pytest.raises(ValueError, match="channel"):
        pf.simulate(CODE, channel=channel, **run)


def test_an_edited_channel_does_not_take_the_old_counts(tmp_path):
    run = RUN | {"points": [0.05], "output": tmp_path / "run.json"}
    first = pf.simulate(CODE, channel=flips, **run)
    assert pf.simulate(CODE, channel=flips, **run).seconds == first.seconds
    edited = functools.partial(flips, more=0.001)
    with pytest.raises(ValueError, match="its channel gave other LLRs"):
        pf.simulate(CODE, channel=edited, **run)
    assert counts(pf.simulate(CODE, channel=edited, **run, append=True)) != counts(first)
    assert counts(pf.load_curves(run["output"])[0]) == counts(first)


@pytest.mark.parametrize(
    ("channel", "kind", "message"),
    [
        (lambda x, p, rng: 1 / 0, ZeroDivisionError, "division"),
        (lambda x, p, rng: None, TypeError, "returned None"),
        (lambda x, p, rng: 1 - 2 * x, TypeError, "uint8"),
        (lambda x, p, rng: x + 1j, TypeError, "complex"),
        (lambda x, p, rng: 1.0 * x.T, ValueError, "the shape"),
        (lambda x, p, rng: x * np.nan, ValueError, "NaN"),
        (lambda x, p, rng: 2.0 * x - 1, ValueError, "negate them"),
        (lambda x, p, rng: 1 - 2 * x + rng.normal(size=x.shape), ValueError, "wrap around"),
    ],
)
def test_the_faults_of_an_own_channel_are_named(channel, kind, message, tmp_path):
    with pytest.raises(kind, match=message):
        pf.simulate(CODE, channel=channel, points=[0.1], output=tmp_path / "run.json")
    pf.save_curves(tmp_path / "run.json", [])  # it is not left locked


def test_a_channel_with_its_own_randomness_needs_trust(tmp_path):
    noise = np.random.default_rng(1)
    run = RUN | {"channel": lambda x, p, rng: flips(x, p, noise), "points": [0.05]}
    first = pf.simulate(CODE, **run, output=tmp_path / "run.json")
    with ThreadPoolExecutor(1) as executor:
        for risky in {"output": tmp_path / "run.json"}, {"executor": executor}:
            with pytest.raises(ValueError, match="trust_channel"):
                pf.simulate(CODE, **run, **risky)
            assert pf.simulate(CODE, **run, **risky, trust_channel=True).done
    assert counts(pf.load_curves(tmp_path / "run.json")[0]) == counts(first)


@pytest.mark.parametrize("kind", [KeyboardInterrupt, ZeroDivisionError])
def test_a_run_that_is_cut_short_keeps_its_points(kind, capsys):
    calls = []

    def channel(codewords, point, rng):
        calls.append(point)
        if calls.count(0.05) > 1:  # the first call is the probe
            raise kind
        return flips(codewords, point, rng)

    with pytest.raises(kind) as caught:
        pf.simulate(CODE, channel=channel, points=[0.1, 0.05], **RUN)
    partial = caught.value.curve
    assert counts(partial) == counts(pf.simulate(CODE, channel=flips, points=[0.1], **RUN))
    assert not partial.done
    assert str(partial) in capsys.readouterr().err


def test_counts_that_cannot_be_saved_are_kept(tmp_path, capsys):
    path = tmp_path / "run.json"

    def channel(*arguments):
        if path.exists():
            path.write_text("another program's")
        return flips(*arguments)

    with pytest.raises(ValueError, match="has changed it") as caught:
        pf.simulate(CODE, channel=channel, points=[0.1], **RUN, output=path)
    assert str(caught.value.curve) in capsys.readouterr().err
    assert path.read_text() == "another program's"


def test_a_sweep_of_designs_is_appended_to_one_file(tmp_path):
    path, betas = tmp_path / "betas.json", [1.18, 1.181, 1.9]  # the first two give one code
    for _ in range(2):
        curves = [
            pf.simulate(pf.Code(32, 16, beta=b), [2], output=path, append=True) for b in betas
        ]
        saved = pf.load_curves(path)
        assert [(c.label, counts(c)) for c in saved] == [(c.label, counts(c)) for c in curves]
    assert len(saved) == 3


def test_every_kernel_gives_the_same_counts():
    first, *others = (pf.simulate(CODE, [2], **RUN, kernel=kernel) for kernel in pf.kernels())
    assert all(counts(other) == counts(first) for other in others)
    for name in "packed", "list_sise":
        with pytest.raises(TypeError, match=name):
            pf.simulate(CODE, [2], **{name: True})


def test_a_search_for_a_probability():
    curve = pf.simulate(pf.Code(2, 1), channel="bec", target_fer=0.01, max_errors=1000)
    assert curve.threshold.value == pytest.approx(0.1, rel=0.05)
    assert "at a probability of 0." in str(curve)


def test_curves_from_elsewhere(tmp_path):
    mine = pf.Curve.from_counts([2, 1], frames=1000, frame_errors=[10, 200], n=62, k=28, label="x")
    assert (mine.ebn0.tolist(), mine.fer.tolist(), mine.done) == ([1, 2], [0.2, 0.01], True)
    assert (mine.ber_high >= mine.fer).all()
    assert not hasattr(mine, "code")
    assert counts(pickle.loads(pickle.dumps(mine))) == counts(mine)
    (theirs,) = pf.load_curves(ROOT / "sim/testdata/aff3ct.txt")
    assert theirs.ber == pytest.approx([2.38e-02, 1.51e-04, 1.20e-08], rel=0.01)

    path = tmp_path / "all.json"
    pf.save_curves(path, [mine, theirs])
    ours = pf.simulate(CODE, [1], output=path, append=True)
    assert mine.limit([1]) == ours.limit([1])
    assert json.loads(path.read_text())["version"] == 3
    legend = pf.plot(pf.load_curves(path)).get_legend().get_texts()
    assert [text.get_text() for text in legend] == ["x", theirs.label, ours.label]


def test_a_notebook_shows_progress_and_takes_it_away(monkeypatch, capfd):
    shown = []

    def display(content, raw, display_id=None):
        shown.append(content["text/html"])
        return types.SimpleNamespace(update=display)

    shell = types.SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=display))
    pf.simulate(CODE, [20], max_seconds=0.6, max_frames=1e14)
    assert "Eb/N0 (dB) 20 <progress" in shown[0]
    assert (shown[-1], capfd.readouterr().err) == ("", "")
