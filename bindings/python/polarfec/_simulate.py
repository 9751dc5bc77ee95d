"""Monte Carlo simulation. Go's package sim does the work; this waits for it or spreads it."""

from __future__ import annotations

import contextlib
import json
import sys
import time
import warnings
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._bridge import RawJSON, ask, facts, file_name, to_json
from ._code import Code
from ._config import options_among
from ._curve import Curve
from ._pool import usable_cores
from ._values import FilePath, arguments, whole

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Status = dict[str, Any]  # runStatus of capi/bridge_sim.go

_TASK_SECONDS = 0.2  # long beside an executor's overhead, and short beside a point
_POLL_SECONDS = 0.05


def simulate(
    code: Code,
    ebn0: ArrayLike | None = None,
    *,
    esn0: ArrayLike | None = None,
    probability: ArrayLike | None = None,
    channel: str = "awgn",
    modulation: str | None = None,
    list_size: int = 1,
    adaptive: bool = False,
    arithmetic: str | None = None,
    crc_paths: int | None = None,
    redesign: bool = False,
    target_fer: float | None = None,
    min_fer: float | None = None,
    min_ber: float | None = None,
    step: float | None = None,
    max_errors: int | None = None,
    max_frames: int | None = None,
    max_seconds: float | None = None,
    seed: int = 0,
    label: str | None = None,
    output: FilePath | None = None,
    threads: int = 0,
    executor: Executor | Any = None,
    progress: bool | None = None,
) -> Curve:
    """Measure error rates: random messages go through the encoder, a channel and the decoder.

    A seed gives the same counts on any number of threads, workers or machines, and on any kernel.
    With no points given, Eb/N0 rises from near the finite-length limit until `min_fer`.

    Args:
        code: The code to try.
        ebn0: The points, as Eb/N0 in dB at the rate k/n.
        esn0: The points, as Es/N0 in dB for each symbol.
        probability: The points of "bec" and "bsc", as the chance of an erasure or a flip.
        channel: "awgn", "rayleigh", "bec" or "bsc".
        modulation: "bpsk" (the default) or "qpsk".
        list_size: See `Code.decoder`, as for `adaptive`, `arithmetic` and `crc_paths`.
        redesign: Build a "ga" or "bhattacharyya" code again for each point.
        target_fer: In place of a sweep, search for the SNR that gives this frame error rate. The
            answer is `Curve.threshold`.
        min_fer: End the sweep after the first point with a lower frame error rate.
        min_ber: The same, for the bit error rate.
        step: The grid in dB of a search or an automatic sweep.
        max_errors: End a point at this many frame errors, 100 by default. They are counted a few
            milliseconds of frames at a time, so there may be more.
        max_frames: End a point at this many frames, 10**7 by default.
        max_seconds: End a point after this long.
        seed: Chooses the messages and the noise.
        label: The curve's name in tables and figures.
        output: A JSON file that is kept up to date. If it exists, the run goes on from there; one
            that holds another experiment is refused.
        threads: How many cores to use, or how many of an executor's workers; 0 is all.
        executor: A `concurrent.futures` executor or a Dask client to do the work. Its workers need
            polarfec installed.
        progress: Show progress on standard error. The default is to do so on a terminal.
    """
    given = arguments(locals())
    if not isinstance(code, Code):
        raise TypeError(f"code must be a polarfec.Code, not {type(code).__name__}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"{executor!r} is neither a concurrent.futures executor nor a Dask client")
    path = None if output is None else file_name(output)
    threads = whole("threads", threads)
    experiment = options_among("experiment", given) | {"decoder": options_among("decoder", given)}
    if redesign and code._design:
        experiment["design"] = json.loads(code._design)
    else:
        experiment["code"] = json.loads(code._file)

    opened = ask("open_run", experiment=experiment, output=path)
    try:
        if opened["mixes_decoders"]:
            warnings.warn(
                f"{output} has counts from another release's fixed list decoder, whose results "
                "differ, and this run adds to them: for one decoder's alone, use a new file",
                stacklevel=2,
            )
        if executor is None:
            statuses = _run_here(opened["run"], threads)
        else:
            statuses = _run_on(executor, opened["run"], threads, to_json(opened["experiment"]))
        with contextlib.closing(statuses):
            if progress or (progress is None and sys.stderr and sys.stderr.isatty()):
                axis = facts()["axis_names"][opened["axis"]]
                _show_progress(statuses, opened["experiment"], axis)
            for _ in statuses:
                pass
    finally:
        described = ask("close_run", run=opened["run"])
    return Curve(described)


def _run_here(run: int, threads: int) -> Generator[Status, None, None]:
    ask("start_run", run=run, threads=threads)
    while not (status := ask("wait_for_run", run=run))["done"]:
        yield status


def _run_on(
    executor: Any, run: int, workers: int, experiment: RawJSON
) -> Generator[Status, None, None]:
    from concurrent.futures import FIRST_COMPLETED, wait

    client = executor if hasattr(executor, "get_executor") else None
    if client:
        executor = client.get_executor(pure=False)
    running: set[Future[tuple[list[Any], float]]] = set()
    outcomes: list[Any] = []
    task_chunks, counted = 1, 0.0
    try:
        while True:
            if time.monotonic() > counted + 1:  # a cluster may grow
                slots, counted = 2 * (workers or _count_workers(client, executor)), time.monotonic()
            idle = max(0, slots - len(running))
            status = ask("exchange_chunks", run=run, outcomes=outcomes, wanted=idle * task_chunks)
            if status["done"]:
                return
            yield status
            chunks = status["chunks"] or []
            size = -(-len(chunks) // max(1, idle)) or 1
            for first in range(0, len(chunks), size):
                running.add(executor.submit(_run_chunks, experiment, chunks[first : first + size]))
            finished, running = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            outcomes = []
            for future in finished:
                results, seconds = future.result()
                outcomes += results
                task_chunks = max(1, min(256, int(_TASK_SECONDS * len(results) / seconds)))
    finally:
        for future in running:
            future.cancel()


def _count_workers(client: Any, executor: Any) -> int:
    if client:
        return max(1, int(sum(client.nthreads().values())))
    return int(getattr(executor, "_max_workers", 0) or usable_cores())


def _run_chunks(experiment: RawJSON, chunks: list[Any]) -> tuple[list[Any], float]:
    """An executor's task. Return the outcomes, and how long they took."""
    start = time.perf_counter()
    outcomes = ask("run_chunks", experiment=experiment, chunks=chunks)
    return outcomes, time.perf_counter() - start


def _show_progress(statuses: Iterator[Status], experiment: dict[str, Any], axis: str) -> None:
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(total=1, desc=axis, bar_format=layout, leave=False, miniters=0) as bar:
        for status in statuses:
            point = status["point"]
            errors, frames = point["frame_errors"], point["frames"]
            share = max(
                errors / experiment["max_errors"],
                frames / experiment["max_frames"],
                point["seconds"] / experiment.get("max_seconds", float("inf")),
            )
            bar.set_description_str(f"{axis} {point['value']:g}", refresh=False)
            bar.set_postfix_str(f"{errors} errors in {frames:,} frames", refresh=False)
            bar.n = min(1, share)
            bar.update(0)
