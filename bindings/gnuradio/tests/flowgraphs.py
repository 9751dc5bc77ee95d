"""Small flowgraphs that the tests share."""

import contextlib
import io
import os
import tempfile
import time

import numpy as np
import pmt
from gnuradio import blocks, fec, gr


def run(source, *chain):
    """Return the bytes that come out of a chain of blocks."""
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(source, *chain, sink)
    flowgraph.run()
    return np.array(sink.data(), np.uint8)


def encode(encoder, bits, threading=None):
    return run(blocks.vector_source_b(bits), fec.extended_encoder(encoder, threading, "11"))


def decode(decoder, soft, threading=None):
    return run(blocks.vector_source_f(soft), fec.extended_decoder(decoder, threading))


def random_bits(count):
    return np.random.default_rng(1).integers(0, 2, count, np.uint8)


def through_noise(coded, sigma=0.55):
    soft = 2.0 * coded - 1 + np.random.default_rng(2).normal(0, sigma, len(coded))
    assert np.mean((soft > 0) != coded) > 0.02
    return soft


def symbols(coded):
    return 2 * np.asarray(coded, np.float32) - 1


def answers(block, *messages, count=1, seconds=30):
    """Post arrays, or any PMTs, and return the metadata and the bytes of `count` answers."""
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.msg_connect(block, "out", store, "store")
    for message in messages:
        if isinstance(message, np.ndarray):
            message = pmt.cons(pmt.to_pmt({"sender": 7}), pmt.to_pmt(message))
        block.to_basic_block()._post(pmt.intern("in"), message)
    flowgraph.start()
    deadline = time.monotonic() + (seconds if count else 0.5)
    while store.num_messages() < max(count, 1) and time.monotonic() < deadline:
        time.sleep(0.002)
    flowgraph.stop()
    flowgraph.wait()
    stored = [store.get_message(i) for i in range(store.num_messages())]
    return [(pmt.to_python(pmt.car(pdu)), pmt.to_python(pmt.cdr(pdu))) for pdu in stored]


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def tagged(block, *packets, tags=None):
    """Send arrays as a tagged stream, and return the tags and the bytes of each packet out.

    A packet's tags are a dictionary. Those after its first byte have the key (key, place).
    """
    items = np.concatenate(packets)
    if tags is None:
        starts = np.cumsum([0, *map(len, packets)]).tolist()
        tags = [tag(starts[i], "packet_len", len(packet)) for i, packet in enumerate(packets)]
    source = blocks.vector_source_f if items.dtype == np.float32 else blocks.vector_source_b
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(source(items, False, 1, tags), block, sink)
    flowgraph.run()

    data, found = np.array(sink.data(), np.uint8), [gr.tag_to_python(t) for t in sink.tags()]
    result, start = [], 0
    while start < len(data):
        (length,) = (t.value for t in found if (t.offset, t.key) == (start, "packet_len"))
        inside = [(t, t.offset - start) for t in found if 0 <= t.offset - start < length]
        labels = {(t.key, place) if place else t.key: t.value for t, place in inside}
        result.append((labels, data[start : start + length]))
        start += length
    return result


def payloads(packets):
    return [data.tolist() for _, data in packets]


@contextlib.contextmanager
def captured_log():
    """Collect what GNU Radio logs. It writes to the process's own stdout or stderr."""
    log, saved = io.StringIO(), {number: os.dup(number) for number in (1, 2)}
    with tempfile.TemporaryFile("w+") as file:
        for number in saved:
            os.dup2(file.fileno(), number)
        try:
            yield log
        finally:
            for number, original in saved.items():
                os.dup2(original, number)
                os.close(original)
            file.seek(0)
            log.write(file.read())
