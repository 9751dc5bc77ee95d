"""Monte Carlo simulation. Go's package sim does the work; this waits for it or spreads it."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import sys
import time
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._bridge import RawJSON, ask, facts, file_name, to_json
from ._channel import Function, OwnChannel
from ._code import Code
from ._config import checked_options, options_among
from ._curve import Curve
from ._pool import usable_cores
from ._progress import is_watched, progress_bar
from ._values import FilePath, arguments, flag, text, whole
from ._warnings import warn

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Status = dict[str, Any]  # runStatus of capi/bridge_sim.go

_TASK_SECONDS = 0.2  # long beside an executor's overhead, and short beside a point
_POLL_SECONDS = 0.05
_FOR_BUFFERS = {"packed", "bit_order", "int8_certainty", "soft"}


def simulate(
    code: Code,
    ebn0: ArrayLike | None = None,
    *,
    esn0: ArrayLike | None = None,
    probability: ArrayLike | None = None,
    points: ArrayLike | None = None,
    channel: str | Function = "awgn",
    modulation: str | None = None,
    demapper: str | None = None,
    interleaver: str | None = None,
    snr_offsets: ArrayLike | None = None,
    list_size: int | None = None,
    adaptive: bool = False,
    arithmetic: str | None = None,
    crc_paths: int | None = None,
    kernel: str | None = None,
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
    append: bool = False,
    trust_channel: bool = False,
    threads: int = 0,
    executor: Executor | Any = None,
    progress: bool | None = None,
    **decoder_options: Any,
) -> Curve:
    """Measure error rates: random messages go through the encoder, a channel and the decoder.

    A seed gives the same counts on any number of threads, workers or machines, and on any kernel.
    With no points given, the channel improves from near the finite-length limit until `min_fer`.
    If Ctrl-C or an error ends the run, the exception has the points so far as its `curve`.

    Args:
        code: The code to try.
        ebn0: The points, as Eb/N0 in dB at the rate k/n.
        esn0: The points, as Es/N0 in dB for each symbol.
        probability: The points of "bec" and "bsc", as the chance of an erasure or a flip.
        points: The points of your own channel, if they are none of those. They run in this order.
        channel: "awgn", "rayleigh", "bec" or "bsc", or your own `function(codewords, point, rng)`.
            That gets uint8 bits of the shape (frames, n) and a `numpy.random.Generator`, and
            returns LLRs of the same shape. It is called in this thread, unless `threads` is above
            1 or there is an executor.
        modulation: "bpsk" (the default), "qpsk", "16qam", "64qam" or "256qam".
        demapper: "exact" (the default) or "max-log". Only for QAM do they differ.
        interleaver: "random" or "none". The default is "random" for QAM, unless the code is 5G's.
        snr_offsets: The dB that are added to the SNR at each of the n transmitted positions.
        list_size: See `Code.decoder`, as for `adaptive`, `arithmetic`, `crc_paths`, `kernel`,
            `algorithm`, `iterations` and its other options.
        redesign: Build a "ga", "bhattacharyya" or "tal-vardy" code again for each point.
        target_fer: In place of a sweep, search for the SNR or the probability that gives this
            frame error rate. The answer is `Curve.threshold`.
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
            that holds another experiment, or that another run is writing to, is refused.
            A curve of a release that counted otherwise stays in the file, beside a new one.
        append: Keep the other curves of `output`, and add this one to them.
        trust_channel: Your channel has randomness of its own, as real hardware has. You vouch
            that it is the one whose counts `output` holds, and that no two workers share its noise.
        threads: How many cores to use, or how many of an executor's workers; 0 is all.
        executor: A `concurrent.futures` executor or a Dask client to do the work. Its workers need
            polarfec installed.
        progress: Show progress. The default is to do so on a terminal and in a notebook.
    """
    given = arguments(locals())
    if not isinstance(code, Code):
        raise TypeError(f"code must be a polarfec.Code, not {type(code).__name__}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"{executor!r} is neither a concurrent.futures executor nor a Dask client")
    if append and output is None:
        raise ValueError("append needs output, the file to add the curve to")
    path = None if output is None else file_name(output)
    threads = whole("threads", threads)
    own = OwnChannel(channel, code.n) if callable(channel) else None
    experiment = _experiment(code, given | ({"channel": own.name} if own else {}), decoder_options)
    runner = _Runner(to_json(experiment), "" if kernel is None else text("kernel", kernel), own)

    append, trust_channel = flag("append", append), flag("trust_channel", trust_channel)
    opened = runner.ask("open_run", output=path, append=append, trust_channel=trust_channel)
    run, curve = opened["run"], opened["curve"]
    try:
        if own and executor is not None and not trust_channel and "channel_probe" not in curve:
            raise ValueError(
                "the channel gave other LLRs from the same codewords and rng, so an executor's "
                "workers may all send the same noise: draw from rng alone, or set trust_channel"
            )
        runner = dataclasses.replace(runner, experiment=to_json(curve["experiment"]))
        if executor is not None:
            statuses = _run_on(executor, run, threads, runner)
        elif own:
            statuses = _run_in_python(run, threads, runner)
        else:
            statuses = _run_here(run, threads)
        with contextlib.closing(statuses):
            if progress or (progress is None and is_watched()):
                axis = facts()["axis_names"][opened["axis"]]
                _show_progress(statuses, curve["experiment"], axis)
            for _ in statuses:
                pass
        ask("save_run", run=run)
    except BaseException as error:
        _end_early(run, error, has_file=path is not None)
        raise
    described = ask("close_run", run=run)
    if described["shortfall"]:
        warn(described["shortfall"])
    return Curve(described)


def _end_early(run: int, error: BaseException, has_file: bool) -> None:
    """Close a run and put its curve on the exception. Print the points too, if no file has them."""
    is_saved = False
    try:
        with contextlib.suppress(ValueError, OSError):  # the first error is the one to raise
            ask("save_run", run=run)
            is_saved = has_file
    finally:
        partial = vars(error)["curve"] = Curve(ask("close_run", run=run))
        if len(partial.frames) and not is_saved:
            print(f"The run was cut short. So far:\n{partial}", file=sys.stderr)


def _experiment(code: Code, given: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
    """Check the keywords that go into a results file."""
    for name in more.keys() & _FOR_BUFFERS:
        raise TypeError(f"{name} is about a decoder's buffers, and a simulation has its own")
    decoder = options_among("decoder", given) | checked_options("decoder", more)
    decoder.pop("kernel", None)
    experiment = options_among("experiment", given) | {"decoder": decoder}
    if experiment.get("redesign") and code._design:
        experiment["design"] = json.loads(code._design)
    return experiment | {"code": json.loads(code._file)}


@dataclasses.dataclass(frozen=True)
class _Runner:
    """All that a worker needs to run chunks. Executors pickle this."""

    experiment: RawJSON
    kernel: str
    own: OwnChannel | None

    def ask(self, operation: str, /, **arguments: Any) -> Any:
        asking = self.own.ask if self.own else ask
        return asking(operation, experiment=self.experiment, kernel=self.kernel, **arguments)

    def run(self, chunks: list[Any]) -> tuple[list[Any], float]:
        """An executor's task. Return the outcomes, and how long they took."""
        start = time.perf_counter()
        # Each call of an own channel starts the operation again, so it gets one chunk at a time.
        groups = [[chunk] for chunk in chunks] if self.own else [chunks]
        outcomes = [x for group in groups for x in self.ask("run_chunks", chunks=group)["outcomes"]]
        return outcomes, time.perf_counter() - start


def _run_in_python(run: int, threads: int, runner: _Runner) -> Generator[Status, None, None]:
    if threads > 1:
        from concurrent.futures import ThreadPoolExecutor

        threads = min(threads, max(usable_cores(), 8))
        with ThreadPoolExecutor(threads, thread_name_prefix="polarfec") as executor:
            yield from _run_on(executor, run, threads, runner)
        return
    outcomes: list[Any] = []
    while not (status := ask("exchange_chunks", run=run, outcomes=outcomes, wanted=1))["done"]:
        yield status
        outcomes, _ = runner.run(status["chunks"])


def _run_here(run: int, threads: int) -> Generator[Status, None, None]:
    ask("start_run", run=run, threads=threads)
    while not (status := ask("wait_for_run", run=run))["done"]:
        yield status


def _run_on(
    executor: Any, run: int, workers: int, runner: _Runner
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
                running.add(executor.submit(runner.run, chunks[first : first + size]))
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


def _show_progress(statuses: Iterator[Status], experiment: dict[str, Any], axis: str) -> None:
    with progress_bar() as show:
        for status in statuses:
            if not (point := status["point"]):  # the last one has just ended
                continue
            errors, frames = point["frame_errors"], point["frames"]
            share = max(
                errors / experiment["max_errors"],
                frames / experiment["max_frames"],
                point["seconds"] / experiment.get("max_seconds", float("inf")),
            )
            show(share, f"{axis} {point['value']:g}", f"{errors} errors in {frames:,} frames")
