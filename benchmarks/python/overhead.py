"""What the polarfec package adds to the C library's time, and how soon it answers Ctrl-C."""

import os
import signal
import statistics
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import polarfec as pf
from polarfec._library import library

CODE = pf.Code(n=1024, k=488, crc="crc24c")
EBN0, BATCH, ROUNDS = 2.5, 1000, 200

Calls = list[Callable[[], object]]


def microseconds(calls: Calls) -> float:
    start = time.thread_time()
    for call in calls:
        call()
    return (time.thread_time() - start) / len(calls) * 1e6


def compare(name: str, package: Calls, direct: Calls, empty: Callable[[], object]) -> None:
    """Alternate the two. The library's time is a direct call's, less that of one with no frames."""
    library_times, extras = [], []
    for _ in range(ROUNDS):
        library_times.append(microseconds(direct) - microseconds([empty] * 100))
        extras.append(microseconds(package) - library_times[-1])
    base, extra = statistics.median(library_times), statistics.median(extras)
    print(f"{name:28} {base:9.1f} µs in C, {extra:+6.1f} µs ({extra / base:+.1%})")


def measure_overhead(name: str, messages: Any, llr: Any) -> None:
    """Each entry of `messages` and of `llr` is the input of one call."""
    outputs = np.empty(messages[0].size // CODE.k * CODE.n, np.uint8)
    room = outputs.ctypes.data, outputs.size
    CODE.encode(messages[0])
    encode = partial(library().polarfec_encode, CODE._encoders[False, None]._idle[0].address, *room)
    compare(
        f"encode, {name}",
        [partial(CODE.encode, x) for x in messages],
        [partial(encode, x.ctypes.data, x.size, None) for x in messages],
        partial(encode, messages.ctypes.data, 0, None),
    )
    results = np.empty((BATCH, 3))
    for list_size in 1, 8:
        decoder = CODE.decoder(list_size)
        fixed = decoder._pool._idle[0].address, *room, results.ctypes.data, BATCH
        decode = partial(library().polarfec_decode, *fixed)
        compare(
            f"decode, list {list_size}, {name}",
            [partial(decoder.decode, x) for x in llr],
            [partial(decode, x.ctypes.data, x.size, 0, None) for x in llr],
            partial(decode, llr.ctypes.data, 0, 0, None),
        )


def measure_interrupt(name: str, call: Callable[[], object]) -> None:
    sent, delays = [], []

    def interrupt() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    for attempt in range(10):
        threading.Timer(0.1 + attempt * 0.007, interrupt).start()
        try:
            call()
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - sent[-1])
    print(f"Ctrl-C in {name:28} at most {max(delays) * 1e3:.0f} ms")


def main() -> None:
    random = np.random.default_rng(1)
    messages = random.integers(0, 2, (BATCH, CODE.k), dtype=np.uint8)
    sigma = (2 * CODE.k / CODE.n * 10 ** (EBN0 / 10)) ** -0.5
    llr = random.normal(1.0 - 2.0 * CODE.encode(messages), sigma).astype(np.float32)
    rates = [1 - CODE.decoder(size).decode(llr).ok.mean() for size in (1, 8)]
    print(f"{CODE}, {pf.kernel()}; FER {rates[0]:.3f} with SC and {rates[1]:.3f} with list 8")
    measure_overhead("one frame", messages[:100], llr[:100])
    measure_overhead(f"{BATCH} frames", messages[np.newaxis], llr[np.newaxis])

    signal.signal(signal.SIGINT, signal.default_int_handler)
    endless = np.broadcast_to(llr[0], (10**6, CODE.n))
    measure_interrupt("SC", partial(CODE.decoder().decode, endless))
    measure_interrupt("list 32, two threads", partial(CODE.decoder(32).decode, endless, threads=2))
    measure_interrupt("list 1024", partial(CODE.decoder(1024).decode, endless))
    measure_interrupt(
        "simulate", partial(pf.simulate, CODE, [9], max_frames=10**12, progress=False)
    )


if __name__ == "__main__":
    main()
