"""Time a flowgraph with GNU Radio's list-8 decoder and with polarfec's, in turns on one core.

After installing the module, run `cmake --build BUILD --target bench`.
"""

import os
import time
from typing import Any

import numpy as np
from gnuradio import blocks, fec, gr, polarfec
from gnuradio.fec import polar

N, K, EBN0, FRAMES, ROUNDS = 1024, 512, 2.0, 1024, 5


def run(source: Any, *chain: Any) -> tuple[float, np.ndarray]:
    """Return the seconds that a flowgraph takes, and the bytes that come out of it."""
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b(1, FRAMES * N)
    flowgraph.connect(source, *chain, sink)
    start = time.perf_counter()
    flowgraph.run()
    return time.perf_counter() - start, np.array(sink.data())


def main() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    frozen = list(polar.load_frozen_bits_info(True, "BEC", N, K, 0.0, 16)["positions"])
    code = polarfec.Code(N, K, frozen_positions=frozen, bit_reversed=True)
    random = np.random.default_rng(1)
    bits = random.integers(0, 2, FRAMES * K, np.uint8)
    _, coded = run(blocks.vector_source_b(bits), fec.extended_encoder(code.encoder(), None, "11"))
    soft = 2.0 * coded - 1 + random.normal(0, (N / (2 * K * 10 ** (EBN0 / 10))) ** 0.5, len(coded))

    def stock(decoder: Any) -> Any:
        return fec.extended_decoder(decoder, None)

    decoders = {
        "GNU Radio": lambda: stock(fec.polar_decoder_sc_list.make(8, N, K, frozen, [])),
        "polarfec": lambda: stock(code.decoder(8)),
        "stream_decoder": lambda: polarfec.stream_decoder(code.decoder(8)),
        "stream_decoder, batch=32": lambda: polarfec.stream_decoder(code.decoder(8, batch=32)),
    }
    best, errors = dict.fromkeys(decoders, np.inf), {}
    for _ in range(ROUNDS):
        for name, make in decoders.items():
            seconds, decoded = run(blocks.vector_source_f(soft), make())
            best[name] = min(best[name], seconds)
            errors[name] = (decoded != bits).reshape(FRAMES, K).any(axis=1).mean()

    print(f"({N}, {K}), list 8, Eb/N0 = {EBN0} dB, {FRAMES} frames, best of {ROUNDS} turns")
    for name, seconds in best.items():
        print(f"{name:24} {1e6 * seconds / FRAMES:8.1f} us a frame, FER {errors[name]:.3f}")
    print(f"ratio {best['GNU Radio'] / best['polarfec']:.0f}")


if __name__ == "__main__":
    main()
