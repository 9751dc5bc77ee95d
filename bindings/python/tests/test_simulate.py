"""Simulation: counts, files, executors and figures."""

import csv
import json
import math
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from reference import ROOT, noisy_frames

import polarfec as pf

CODE = pf.Code(128, 56, crc="crc6")
RUN = {"ebn0": [1, 3], "list_size": 2, "max_errors": 500, "seed": 1}
UNCODED = pf.Code(16, 1)  # repetition gains nothing over AWGN


def counts(curve):
    fields = "frames", "frame_errors", "undetected_errors", "bit_errors"
    return [getattr(curve, field).tolist() for field in fields]


@pytest.fixture(scope="module")
def curve():
    return pf.simulate(CODE, **RUN)


def test_an_old_curve_is_kept_and_counted_anew(tmp_path):
    path = tmp_path / "old.json"
    old = pf.load_curves(ROOT / "sim/testdata/results-v1.json")[0]
    old.save(path)
    run = {"ebn0": [2, 12], "list_size": 2, "max_errors": 20, "seed": 1}
    for frames in 600, 700:
        new = pf.simulate(old.code, **run, max_frames=frames, output=path)
        assert counts(new) == counts(pf.simulate(old.code, **run, max_frames=frames))
        kept, saved = pf.load_curves(path)
        assert (kept.label, counts(kept)) == ("A sweep, counted by 0.1.0", counts(old))
        assert (saved.label, counts(saved)) == (new.label, counts(new))
    assert "counted by" not in new.label


@pytest.mark.slow
def test_a_sweep_says_that_it_stopped_short():
    with pytest.warns(UserWarning, match="stopped short of min_fer 1e-09"):
        pf.simulate(pf.Code(2, 1), [20, 30], min_fer=1e-9)


def test_rates_follow_from_counts(curve):
    assert (curve.axis, curve.done, curve.code, curve.threshold) == ("ebn0", True, CODE, None)
    assert curve.ebn0.tolist() == [1, 3]
    assert curve.esn0 == pytest.approx(curve.ebn0 + 10 * np.log10(56 / 128))
    assert (curve.frame_errors >= 500).all()
    assert (curve.fer == curve.frame_errors / curve.frames).all()
    assert curve.ber == pytest.approx(curve.bit_errors / curve.frames / 56)
    assert ((curve.fer_low < curve.fer) & (curve.fer < curve.fer_high)).all()
    assert ((curve.undetected_errors > 0) & (curve.undetected_errors < curve.frame_errors)).all()
    assert str(curve).splitlines()[0] == curve.label == "(128, 56) crc6 pw, list 2"
    assert counts(pickle.loads(pickle.dumps(curve))) == counts(curve)


def test_ml_errors_and_columns(curve):
    best = pf.simulate(pf.Code(16, 4), [0], list_size=16, arithmetic="float")
    assert best.ml_errors.tolist() == best.frame_errors.tolist()
    assert 0 < curve.ml_errors[0] < curve.undetected_errors[0]
    columns = curve.to_dict()
    assert list(columns)[:4] == ["label", "ebn0", "esn0", "frames"]
    assert {len(column) for column in columns.values()} == {2}
    assert columns["ml_errors"].tolist() == curve.ml_errors.tolist()
    assert columns["label"].tolist() == [curve.label] * 2


def test_it_agrees_with_a_loop_in_numpy(curve):
    messages, llr = noisy_frames(CODE, 4000, ebn0=1)
    result = CODE.decoder(2).decode(llr)
    failed = (result.bits != messages).any(axis=1) | ~result.ok
    assert curve.fer[0] == pytest.approx(failed.mean(), rel=0.1)


@pytest.mark.parametrize(
    ("code", "options", "theory"),
    [
        (UNCODED, {"ebn0": 0}, math.erfc(1) / 2),
        (UNCODED, {"ebn0": 0, "modulation": "qpsk"}, math.erfc(1) / 2),
        (UNCODED, {"esn0": -10 * math.log10(16)}, math.erfc(1) / 2),
        (pf.Code(2, 2), {"ebn0": 0, "channel": "rayleigh"}, 1 - ((1 + 0.5**0.5) / 2) ** 2),
        (pf.Code(2, 2), {"probability": 0.1, "channel": "bsc"}, 1 - 0.9**2),
        (pf.Code(2, 1), {"probability": 0.5, "channel": "bec"}, 0.25),
    ],
)
def test_channels_meet_theory(code, options, theory):
    assert pf.simulate(code, **options, max_errors=5000).fer == pytest.approx([theory], rel=0.05)


def test_no_errors_is_a_bound():
    curve = pf.simulate(CODE, [12], max_frames=1e3)
    assert (curve.frames, curve.frame_errors) == ([1000], [0])
    assert np.isnan([curve.fer, curve.ber]).all()
    assert curve.fer_high == pytest.approx([1 - 0.025 ** (1 / 1000)])
    assert "<3.68e-03" in str(curve)


def test_search_and_automatic_sweep():
    found = pf.simulate(UNCODED, target_fer=0.01, max_errors=1000).threshold
    assert found.low < found.value < found.high
    assert found.value == pytest.approx(4.32, abs=0.15)
    swept = pf.simulate(CODE, min_fer=0.05)
    assert swept.fer[-1] < 0.05 <= swept.fer[-2]


def test_redesign_survives_pickling_and_executors():
    code = pickle.loads(pickle.dumps(pf.Code(64, 32, construction="ga", design_ebn0=-10)))
    with ThreadPoolExecutor(2) as executor:
        redesigned = pf.simulate(code, [3], redesign=True, executor=executor)
    designed = pf.simulate(pf.Code(64, 32, construction="ga", design_ebn0=3), [3])
    assert counts(redesigned) == counts(designed) != counts(pf.simulate(code, [3]))


def test_counts_depend_on_the_seed_alone(curve):
    assert counts(pf.simulate(CODE, **RUN, threads=1)) == counts(curve)
    assert counts(pf.simulate(CODE, **RUN | {"seed": 2})) != counts(curve)
    method = "fork" if sys.platform == "linux" else "spawn"
    processes = ProcessPoolExecutor(2, multiprocessing.get_context(method))
    for executor in processes, ThreadPoolExecutor(3):
        with executor:
            assert counts(pf.simulate(CODE, **RUN, executor=executor)) == counts(curve)


@pytest.mark.linux
def test_a_dask_cluster_gives_the_same_counts_when_a_worker_is_killed(curve, tmp_path):
    from dask.distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        assert counts(pf.simulate(CODE, **RUN, executor=client)) == counts(curve)

        # A stopped worker holds its tasks, so the run cannot end until they are done elsewhere.
        address, victim = next(iter(client.run(os.getpid).items()))
        os.kill(victim, signal.SIGSTOP)
        with ThreadPoolExecutor(1) as background:
            try:
                options = RUN | {"max_errors": 2000}
                run = background.submit(pf.simulate, CODE, **options, executor=client)
                while not (client.processing()[address] or run.done()):
                    time.sleep(0.01)
                assert not run.done()
            finally:
                os.kill(victim, signal.SIGKILL)
            assert counts(run.result()) == counts(pf.simulate(CODE, **options))


def test_a_failing_executor_leaves_a_file_to_resume(curve, tmp_path):
    class Failing(ThreadPoolExecutor):
        left = 2

        def submit(self, *arguments):
            self.left -= 1
            return super().submit(*arguments) if self.left >= 0 else super().submit(math.sqrt, -1)

    path = tmp_path / "run.json"
    with Failing(1) as executor, pytest.raises(ValueError, match=r"domain|nonnegative"):
        pf.simulate(CODE, **RUN, executor=executor, output=path)
    assert not pf.load_curves(path)[0].done
    assert counts(pf.simulate(CODE, **RUN, output=path)) == counts(curve)


@pytest.mark.linux
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_an_ended_run_resumes_to_the_same_counts(ending, tmp_path):
    path = tmp_path / "run.json"
    script = (
        "import signal, sys, polarfec as pf; signal.signal(2, signal.default_int_handler);"
        "pf.simulate(pf.Code(16, 1), [0, 20], max_frames=10**14, output=sys.argv[1])"
    )
    with subprocess.Popen([sys.executable, "-c", script, path], stderr=subprocess.PIPE) as child:
        try:
            while not (path.exists() and len(pf.load_curves(path)[0].frames)):
                assert child.poll() is None
                time.sleep(0.01)
        finally:
            child.send_signal(signal.Signals[ending])
    options = {"ebn0": [0, 20], "max_frames": int(pf.load_curves(path)[0].frames.max()) + 50_000}
    resumed = pf.simulate(UNCODED, **options, output=path)
    assert counts(resumed) == counts(pf.simulate(UNCODED, **options))


def test_another_experiments_file_is_left_alone(curve, tmp_path):
    path = tmp_path / "run.json"
    curve.save(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another experiment"):
        pf.simulate(CODE, **RUN | {"seed": 2}, output=path)
    assert path.read_bytes() == before
    assert pf.simulate(CODE, **RUN, output=path).seconds.tolist() == curve.seconds.tolist()


def test_files(curve, tmp_path, command):
    pf.save_curves(tmp_path / "two.json", [curve, curve])
    assert [counts(c) for c in pf.load_curves(tmp_path / "two.json")] == [counts(curve)] * 2
    assert json.loads((tmp_path / "two.json").read_text())["version"] == 3
    curve.save(tmp_path / "table.csv")
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert [int(row["frames"]) for row in rows] == curve.frames.tolist()

    flags = "-n 128 -k 56 --crc crc6 --ebn0 1,3 --list-size 2 --max-errors 500 --seed 1"
    subprocess.run([command, "simulate", *flags.split(), "-o", tmp_path / "cli.json"], check=True)
    assert counts(pf.load_curves(tmp_path / "cli.json")[0]) == counts(curve)


def test_progress_is_shown_only_on_request_in_a_pipe(capfd):
    pf.simulate(CODE, [20], max_seconds=0.1)
    assert capfd.readouterr() == ("", "")
    pf.simulate(CODE, [20], max_seconds=0.4, progress=True)
    assert "Eb/N0 (dB) 20" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"ebn0": []}, ValueError, "empty"),
        ({"ebn0": [np.nan]}, ValueError, "finite"),
        ({"ebn0": np.linspace(0, 1, 1001)}, ValueError, "limit is 1000"),
        ({"esn0": [1]}, ValueError, "choose one"),
        ({"channel": "rician"}, ValueError, "rician"),
        ({"max_frames": 0}, ValueError, "max_frames"),
        ({"seed": -1}, ValueError, "seed"),
        ({"redesign": True}, ValueError, "redesign"),
        ({"threads": -1}, ValueError, "threads"),
        ({"executor": 4}, TypeError, "executor"),
        ({"code": (128, 64)}, TypeError, "Code"),
        ({"output": "absent/run.json"}, FileNotFoundError, "absent"),
    ],
)
def test_bad_arguments_name_the_cause(options, kind, message):
    with pytest.raises(kind, match=message):
        pf.simulate(**{"code": CODE, "ebn0": [1]} | options)


def test_the_figure_shows_rates_bounds_and_the_limit(tmp_path):
    label = "_mine <b>$5 & $6"
    curve = pf.simulate(CODE, [1, 2, 12], max_frames=1000, label=label)
    ax = curve.plot(tmp_path / "curve.svg", limit=True)
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == [label, "normal approximation (128, 56)"]
    assert (ax.get_yscale(), ax.get_xlabel()) == ("log", "Eb/N0 (dB)")
    drawn = [line.get_ydata().tolist() for line in ax.lines]
    assert curve.fer[:2].tolist() in drawn
    assert curve.fer_high[2:].tolist() in drawn
    assert (curve.limit([1, 2]) < curve.fer[:2]).all()
    ElementTree.parse(tmp_path / "curve.svg")
    for name, start in ("curve.png", b"\x89PNG"), ("curve.pdf", b"%PDF"):
        pf.plot([curve, curve], tmp_path / name, rate="ber")
        assert (tmp_path / name).read_bytes().startswith(start)


def test_the_command_draws_the_same_legend(command, tmp_path):
    channels = {}, {"channel": "rayleigh"}, {"label": "mine"}
    curves = [
        pf.simulate(CODE, [3], max_frames=99, output=tmp_path / f"{i}.json", **channel)
        for i, channel in enumerate(channels)
    ]
    legend = [text.get_text() for text in pf.plot(curves, limit=True).get_legend().get_texts()]
    assert legend[1:4] == [
        f"{CODE}, SC, rayleigh bpsk",
        "mine",
        "normal approximation (128, 56), awgn bpsk",
    ]
    subprocess.run(
        [command, "plot", "0.json", "1.json", "2.json", "--limit", "-o", "f.svg"],
        cwd=tmp_path,
        check=True,
    )
    texts = ElementTree.parse(tmp_path / "f.svg").getroot().itertext()
    assert [text for text in texts if text in legend] == legend
    curves[0].label = "renamed"
    assert pf.plot(curves).get_legend().get_texts()[0].get_text() == "renamed"


def test_curves_share_axes(curve):
    ax = curve.plot()
    assert curve.plot(ax=ax) is ax
    assert len({line.get_color() for line in ax.get_legend().get_lines()}) == 2
    erasures = pf.simulate(CODE, channel="bec", probability=[0.4, 0.5])
    assert erasures.plot(limit=True).get_xlabel() == "Probability"
    with pytest.raises(ValueError, match="cannot share"):
        pf.plot([curve, erasures])
