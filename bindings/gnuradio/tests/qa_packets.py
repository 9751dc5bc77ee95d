"""Packets of every length and kind, in GNU Radio's blocks and in polarfec's own."""

# GNU Radio's Python need not have pytest.
# ruff: noqa: PT009, PT027

import contextlib
import time
import unittest

import numpy as np
import pmt
from flowgraphs import (
    answers,
    captured_log,
    decode,
    encode,
    random_bits,
    run,
    symbols,
    tag,
    tagged,
    through_noise,
)
from gnuradio import blocks, fec, gr, pdu, polarfec

CODE = polarfec.Code(108, 50, crc="crc11")


def frames(code, count):
    """Return messages, and their codewords from GNU Radio's streaming block."""
    bits = random_bits(count * code.k)
    return bits, encode(code.encoder(), bits)


class Case(unittest.TestCase):
    @contextlib.contextmanager
    def logs(self, *phrases):
        with captured_log() as log:
            yield
        for phrase in phrases:
            self.assertIn(phrase, log.getvalue())

    def holds(self, packets, *expected):
        self.assertEqual([len(data) for _, data in packets], list(map(len, expected)))
        for (_, data), wanted in zip(packets, expected, strict=True):
            np.testing.assert_array_equal(data, wanted)


class InGnuRadiosBlocks(Case):
    def test_a_message_over_the_mtu_is_refused(self):
        for code, count in (polarfec.Code(32768, 16384), 1), (polarfec.Code(1024, 512), 40):
            bits, coded = frames(code, count)
            with self.logs("larger than max frame size"):
                self.holds(answers(fec.async_decoder(code.decoder()), symbols(coded), count=0))
            roomy = fec.async_decoder(code.decoder(), mtu=len(bits) // 8)
            self.holds(answers(roomy, symbols(coded)), bits)

    def test_no_rate_loses_a_bit_or_an_exact_mtu(self):
        # In doubles, 196 * (8 / 196) is less than 8.
        for n in 196, 100, 103, 107, 186, 198:
            code = polarfec.Code(n, 8)
            bits, coded = frames(code, 7)
            messages = [symbols(coded[: count * n]) for count in range(1, 8)]
            for packed in False, True:
                block = fec.async_decoder(code.decoder(), packed, False, mtu=7)
                form = np.packbits if packed else np.array
                expected = [form(bits[: 8 * count]) for count in range(1, 8)]
                self.holds(answers(block, *messages, count=7), *expected)

    def test_a_packet_may_hold_several_frames(self):
        code = polarfec.Code(128, 64)
        bits, coded = frames(code, 3)
        block = fec.tagged_encoder(code.encoder(), 1, 1)
        self.holds(tagged(block, bits, bits[:64]), coded, coded[:128])
        block = fec.tagged_decoder(code.decoder(batch=32), 4, 1)
        self.holds(tagged(block, symbols(coded), symbols(coded[:128])), bits, bits[:64])
        block = fec.async_encoder(code.encoder(), True, False, False)
        self.holds(answers(block, np.packbits(bits)), np.packbits(coded))

    def test_the_encoder_drops_a_packet_of_another_length(self):
        bits, coded = frames(CODE, 2)
        block = fec.tagged_encoder(CODE.encoder(), 1, 1)
        with self.logs("dropped", "49 message bits", "51 message bits"):
            self.holds(tagged(block, bits[:49], bits, bits[:51], bits[:50]), coded, coded[:108])

    def test_the_decoder_gives_zeros_for_one(self):
        bits, coded = frames(CODE, 2)
        soft, block = symbols(coded), fec.tagged_decoder(CODE.decoder(), 4, 1)
        with self.logs("replaced by zeros", "25 message bits", "75 message bits"):
            packets = tagged(block, soft, soft[:54], soft[:162], soft[:108])
        self.holds(packets, bits, [0] * 25, [0] * 75, bits[:50])

    def test_a_refused_packed_message_does_not_repeat_the_last(self):
        code = polarfec.Code(128, 64)
        bits, coded = frames(code, 2)
        block = fec.async_decoder(code.decoder(), True, False)
        with self.logs("96 message bits"):
            packets = answers(block, symbols(coded), symbols(coded[:192]), count=2)
        self.holds(packets, np.packbits(bits), [0] * 12)

    def test_a_short_message_does_not_stop_the_block(self):
        code = polarfec.Code(128, 64)
        bits, coded = frames(code, 1)
        soft = symbols(coded)
        with self.logs("32 message bits"):
            packets = answers(fec.async_decoder(code.decoder()), soft[:64], soft, count=2)
        self.holds(packets, [0] * 32, bits)
        with self.logs("dropped", "32 message bits"):
            packets = answers(fec.async_encoder(code.encoder()), bits[:32], bits, count=2)
        self.holds(packets, [], coded)

    def test_packing_never_cuts_a_packet_short(self):
        code = polarfec.Code(108, 48)
        bits, coded = frames(code, 2)
        block = fec.async_encoder(code.encoder(), True, False, False)
        with self.logs("108 bits: use polarfec.async_encoder"):
            packets = answers(block, np.packbits(bits), np.packbits(bits[:48]), count=2, seconds=1)
        self.holds(packets, np.packbits(coded))
        self.holds(answers(fec.async_encoder(code.encoder()), bits[:48]), coded[:108])

        soft, block = symbols(coded[:108]), fec.async_decoder(code.decoder(append_ok=True), True)
        with self.logs("49 bits: use polarfec.async_decoder", "unpacked=True"):
            self.holds(answers(block, soft, count=0))
        block = fec.async_decoder(code.decoder(append_ok=True, unpacked=True))
        self.holds(answers(block, soft), [*bits[:48], 1])

    def test_a_byte_that_is_no_bit_is_never_encoded(self):
        wrong = np.full(50, 255, np.uint8)
        with self.logs("cannot be encoded", "255"):
            self.holds(answers(fec.async_encoder(CODE.encoder()), wrong, count=0))

        flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
        block = fec.extended_encoder(CODE.encoder(), None, "11")
        flowgraph.connect(blocks.vector_source_b(wrong), block, sink)
        with self.logs("cannot be encoded"):
            flowgraph.start()
            time.sleep(0.5)
            flowgraph.stop()
            flowgraph.wait()
        self.assertFalse(sink.data())

    def test_an_mtu_is_not_taken_for_a_frame_size(self):
        for k in 50, 64:
            code = polarfec.Code(108, k)
            encoder, decoder = code.encoder(), code.decoder()
            fec.tagged_encoder(encoder, 1, 1)
            fec.tagged_decoder(decoder, 4, 1)
            self.assertEqual((encoder.get_input_size(), encoder.get_output_size()), (k, 108))
            self.assertEqual((decoder.get_input_size(), decoder.get_output_size()), (108, k))


class Streams(Case):
    def test_no_frame_is_lost_in_any_batch(self):
        bits, coded = frames(CODE, 100)
        ours = run(blocks.vector_source_b(bits), polarfec.stream_encoder(CODE.encoder()))
        np.testing.assert_array_equal(ours, coded)
        soft = through_noise(coded, 0.8)
        soft[[7, 108 * 32, -1]] = np.nan
        expected = decode(CODE.decoder(4, append_ok=True), soft)
        self.assertEqual(len(expected), 100 * 51)
        for batch, threads in (1, 1), (7, 1), (32, 1), (1000, 1), (1, 3), (32, 7), (1, 128):
            decoder = CODE.decoder(4, append_ok=True, batch=batch, threads=threads)
            block = polarfec.stream_decoder(decoder)
            block.set_max_noutput_items(10)
            with self.logs("replaced by zeros"):
                np.testing.assert_array_equal(run(blocks.vector_source_f(soft), block), expected)

    def test_the_encoder_ends_its_stream_at_a_bad_frame(self):
        bits, coded = frames(CODE, 100)
        for good in 0, 1, 70:
            wrong = bits.copy()
            wrong[50 * good + 3] = 255
            with self.logs("cannot be encoded", "255", "Unpack K Bits"):
                sent = run(blocks.vector_source_b(wrong), polarfec.stream_encoder(CODE.encoder()))
            np.testing.assert_array_equal(sent, coded[: 108 * good])

    def test_a_stream_that_ends_in_a_frame_says_so(self):
        bits, coded = frames(CODE, 2)
        with self.logs("last 36 item(s) were dropped", "frames of 50"):
            run(blocks.vector_source_b(bits[:86]), polarfec.stream_encoder(CODE.encoder()))
        with self.logs("last 107 item(s) were dropped", "frames of 108"):
            run(blocks.vector_source_f(coded[:-1]), polarfec.stream_decoder(CODE.decoder()))
        with captured_log() as log:
            run(blocks.vector_source_b(bits), polarfec.stream_encoder(CODE.encoder()))
        self.assertNotIn("dropped", log.getvalue())

    def test_a_frame_does_not_wait_for_its_batch(self):
        bits, coded = frames(CODE, 1)
        source = pdu.pdu_to_tagged_stream(gr.types.float_t, "packet_len")  # it never ends
        flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
        flowgraph.connect(source, polarfec.stream_decoder(CODE.decoder(batch=32)), sink)
        message = pmt.cons(pmt.make_dict(), pmt.to_pmt(symbols(coded)))
        source.to_basic_block()._post(pmt.intern("pdus"), message)
        flowgraph.start()
        deadline = time.monotonic() + 30
        while not sink.data() and time.monotonic() < deadline:
            time.sleep(0.002)
        flowgraph.stop()
        flowgraph.wait()
        np.testing.assert_array_equal(sink.data(), bits)

    def test_frames_longer_than_a_buffer(self):
        code = polarfec.Code(1 << 17, 70000)
        bits = random_bits(3 * code.k)
        coded = run(blocks.vector_source_b(bits), polarfec.stream_encoder(code.encoder()))
        block = polarfec.stream_decoder(code.decoder())
        np.testing.assert_array_equal(run(blocks.vector_source_f(symbols(coded)), block), bits)

    def test_blocks_may_share_a_decoder(self):
        bits, coded = frames(CODE, 2000)
        decoder, flowgraph = CODE.decoder(8), gr.top_block()
        sinks = [blocks.vector_sink_b() for _ in range(3)]
        for sink in sinks:
            source = blocks.vector_source_f(symbols(coded))
            flowgraph.connect(source, polarfec.stream_decoder(decoder), sink)
        flowgraph.run()
        for sink in sinks:
            np.testing.assert_array_equal(sink.data(), bits)


class Packets:
    """What tagged streams and PDUs have in common."""

    def test_any_number_of_frames(self):
        for code, count in (polarfec.Code(32768, 16384), 5), (polarfec.Code(1024, 512), 40):
            bits, coded = frames(code, count)
            one = bits[: code.k], coded[: code.n]
            self.holds(self.encode(code.encoder(), one[0], bits, count=2), one[1], coded)
            packets = self.decode(code.decoder(batch=32), symbols(one[1]), symbols(coded), count=2)
            self.holds(packets, one[0], bits)

    def test_other_lengths_are_dropped(self):
        bits, coded = frames(CODE, 2)
        with self.logs("its 49 bits are not whole frames of 50", "its 51 bits"):
            self.holds(self.encode(CODE.encoder(), bits[:49], bits[:51], bits), coded)
        soft = symbols(coded)
        with self.logs("its 107 symbols are not whole frames of 108", "its 112 symbols"):
            self.holds(self.decode(CODE.decoder(), soft[:107], soft[:112], soft), bits)

    def test_a_byte_that_is_no_bit_drops_the_packet(self):
        bits, coded = frames(CODE, 2)
        wrong = bits.copy()
        wrong[60] = 255
        with self.logs("dropped", "255"):
            self.holds(self.encode(CODE.encoder(), wrong, bits), coded)

    def test_verdicts(self):
        bits, coded = frames(CODE, 2)
        good, noise, nan = (symbols(coded) for _ in range(3))
        noise[:108] = np.random.default_rng(1).normal(size=108)
        nan[0] = np.nan
        with self.logs("replaced by zeros"):
            packets = self.decode(CODE.decoder(threads=2), noise, good, nan, count=3)
        self.assertEqual([labels["crc_ok"] for labels, _ in packets], [False, True, False])
        self.holds(packets[1:], bits, [0] * 50 + list(bits[50:]))

    def test_packing_loses_no_bit(self):
        bits, coded = frames(CODE, 3)
        with_verdicts = np.insert(bits, [50, 100, 150], 1)
        for order in "big", "little":
            options = {"packed": True, "bit_order": order}
            sent = np.packbits(coded, bitorder=order)
            message = np.packbits(bits, bitorder=order)
            self.holds(self.encode(CODE.encoder(), message, **options), sent)

            received = symbols(coded), symbols(np.unpackbits(sent, bitorder=order))
            packets = self.decode(CODE.decoder(append_ok=True), *received, count=2, **options)
            self.holds(packets, *[np.packbits(with_verdicts, bitorder=order)] * 2)

    def test_padding_holds_no_data(self):
        bits, coded = frames(CODE, 1)
        full, long = np.full(7, 255, np.uint8), np.zeros(8, np.uint8)
        with self.logs("last 6 bit(s) belong to no frame", "its 64 bits"):
            packets = self.encode(CODE.encoder(), full, long, np.packbits(bits), packed=True)
        self.holds(packets, np.packbits(coded))


class TaggedStreams(Packets, Case):
    def encode(self, encoder, *packets, count=1, **options):
        return tagged(polarfec.tagged_encoder(encoder, **options), *packets)

    def decode(self, decoder, *packets, count=1, **options):
        return tagged(polarfec.tagged_decoder(decoder, **options), *packets)

    def test_tags_keep_their_place(self):
        bits, _ = frames(CODE, 4)
        tags = [tag(0, "packet_len", 100), tag(100, "packet_len", 100)]
        tags += [tag(100, "tx_sob", True), tag(150, "half", 1), tag(199, "tx_eob", True)]
        first, second = tagged(polarfec.tagged_encoder(CODE.encoder()), bits, tags=tags)
        self.assertEqual(first[0], {"packet_len": 216})
        expected = {"packet_len": 216, "tx_sob": True, ("half", 108): 1, ("tx_eob", 215): True}
        self.assertEqual(second[0], expected)

    def test_the_next_good_packet_survives_bad_tags(self):
        bits, coded = frames(CODE, 1)
        faults = {
            'no "packet_len" tag covers item 0': [],
            "holds -50": [tag(0, "packet_len", -50)],
            "holds fifty": [tag(0, "packet_len", "fifty")],
            "its 0 bits": [tag(0, "packet_len", 0)],
            "takes over 2^28 bits": [tag(0, "packet_len", 50 << 40)],
            "the next one began 30 item(s) before": [tag(0, "packet_len", 100)],
        }
        for phrase, tags in faults.items():
            block = polarfec.tagged_encoder(CODE.encoder())
            tags = [*tags, tag(70, "packet_len", 50)]
            with self.logs(phrase):
                self.holds(tagged(block, random_bits(70), bits, tags=tags), coded)

    def test_a_stream_that_ends_in_a_packet_says_so(self):
        block = polarfec.tagged_encoder(CODE.encoder())
        with self.logs("the stream ended 20 item(s) before"):
            self.holds(tagged(block, random_bits(30), tags=[tag(0, "packet_len", 50)]))


class Pdus(Packets, Case):
    def encode(self, encoder, *packets, count=1, **options):
        return answers(polarfec.async_encoder(encoder, **options), *packets, count=count)

    def decode(self, decoder, *packets, count=1, **options):
        return answers(polarfec.async_decoder(decoder, **options), *packets, count=count)

    def test_other_messages_are_dropped_and_metadata_is_kept(self):
        bits, coded = frames(CODE, 1)
        empty = pmt.cons(pmt.make_dict(), pmt.make_f32vector(0, 0))
        others = pmt.intern("hello"), empty, pmt.cons(pmt.PMT_T, pmt.PMT_T), pmt.PMT_NIL, coded
        with self.logs("not a PDU of float32", "its 0 symbols"):
            packets = self.decode(CODE.decoder(), *others, symbols(coded))
        self.holds(packets, bits)
        self.assertEqual(packets[0][0], {"sender": 7, "crc_ok": True})


class SetUp(Case):
    def test_errors_name_the_cause(self):
        for foreign in fec.dummy_decoder.make(8), None:
            with self.assertRaisesRegex(ValueError, "from polarfec"):
                polarfec.stream_decoder(foreign)
        with self.assertRaisesRegex(ValueError, "bit_order"):
            polarfec.async_encoder(CODE.encoder(), packed=True, bit_order="msb")
        with self.assertRaisesRegex(ValueError, "at least 8"):
            polarfec.async_encoder(polarfec.Code(32, 5).encoder(), packed=True)
        with self.assertRaisesRegex(ValueError, "needs a name"):
            polarfec.tagged_decoder(CODE.decoder(), "")


if __name__ == "__main__":
    unittest.main()
