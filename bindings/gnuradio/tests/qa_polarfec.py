"""Flowgraphs that use the installed module. ctest runs this with GNU Radio's own Python."""

# That Python need not have pytest.
# ruff: noqa: PT009, PT027

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from flowgraphs import answers, decode, encode, payloads, random_bits, run, symbols, through_noise
from gnuradio import blocks, fec, gr, polarfec
from gnuradio.fec import polar

MODULE = Path(__file__).resolve().parents[1]
N, K, FRAMES = 256, 128, 100
FROZEN = list(polar.load_frozen_bits_info(True, "BEC", N, K, 0.0, 16)["positions"])
VALUES = [i % 3 % 2 for i in range(N - K)]


def gnuradio_code(**options):
    return polarfec.Code(N, K, frozen_positions=FROZEN, bit_reversed=True, **options)


class WithGnuRadiosPolarCodes(unittest.TestCase):
    bits = random_bits(FRAMES * K)

    def check(self, code, their_encoder, their_decoder):
        theirs, ours = encode(their_encoder, self.bits), encode(code.encoder(), self.bits)
        np.testing.assert_array_equal(ours, theirs)
        np.testing.assert_array_equal(decode(code.decoder(8), through_noise(theirs)), self.bits)
        np.testing.assert_array_equal(decode(their_decoder, through_noise(ours)), self.bits)

    def test_frozen_values_and_list_decoder(self):
        self.check(
            gnuradio_code(frozen_values=VALUES),
            fec.polar_encoder.make(N, K, FROZEN, VALUES, False),
            fec.polar_decoder_sc_list.make(8, N, K, FROZEN, VALUES),
        )

    def test_systematic(self):
        self.check(
            gnuradio_code(systematic=True),
            fec.polar_encoder_systematic.make(N, K, FROZEN),
            fec.polar_decoder_sc_systematic.make(N, K, FROZEN),
        )

    def test_random_frozen_sets(self):
        random = np.random.default_rng(1)
        for n, k in [(16, 8), (32, 16), (64, 16), (64, 48), (256, 128)] * 40:
            frozen = sorted(random.permutation(n)[k:].tolist())
            code = polarfec.Code(n, k, frozen_positions=frozen, bit_reversed=True)
        theirs = encode(fec.polar_encoder.make(n, k, frozen, [], False), self.bits)
        np.testing.assert_array_equal(encode(code.encoder(), self.bits), theirs)

    def test_sc_makes_the_same_errors(self):
        code = gnuradio_code()
        soft = through_noise(encode(code.encoder(), self.bits), sigma=0.85)
        theirs = decode(fec.polar_decoder_sc.make(N, K, FROZEN, []), soft)
        self.assertTrue((theirs != self.bits).any())
        np.testing.assert_array_equal(decode(code.decoder(arithmetic="float"), soft), theirs)


class InTheStockBlocks(unittest.TestCase):
    code = polarfec.Code(200, 88, crc="crc11", construction="ga", design_ebn0=3)
    bits = random_bits(FRAMES * code.k)

    def test_threads(self):
        for threading in "ordinary", "capillary":
            coded = encode([self.code.encoder() for _ in range(2)], self.bits, threading)
            decoders = [self.code.decoder(32, adaptive=True) for _ in range(4)]
            decoded = decode(decoders, through_noise(coded), threading)
            np.testing.assert_array_equal(decoded, self.bits)

    def test_tagged_streams(self):
        decoded = run(
            blocks.vector_source_b(self.bits),
            blocks.stream_to_tagged_stream(gr.sizeof_char, 1, self.code.k, "length"),
            fec.tagged_encoder(self.code.encoder(), gr.sizeof_char, gr.sizeof_char, "length"),
            blocks.char_to_float(1, 0.5),
            blocks.add_const_ff(-1),
            fec.tagged_decoder(self.code.decoder(8), gr.sizeof_float, gr.sizeof_char, "length"),
        )
        np.testing.assert_array_equal(decoded, self.bits)

    def test_messages(self):
        bits = self.bits[: self.code.k]
        (coded,) = payloads(answers(fec.async_encoder(self.code.encoder()), bits))
        (decoded,) = payloads(answers(fec.async_decoder(self.code.decoder(8)), symbols(coded)))
        np.testing.assert_array_equal(decoded, bits)

    def test_verdicts_and_a_refused_frame(self):
        soft = through_noise(encode(self.code.encoder(), self.bits)).reshape(FRAMES, -1)
        soft[1] = np.random.default_rng(3).normal(size=self.code.n)
        soft[2] = 0
        soft[3, 7] = np.nan
        output = decode(self.code.decoder(8, append_ok=True), soft.ravel()).reshape(FRAMES, -1)
        self.assertEqual(list(np.flatnonzero(output[:, -1] == 0)), [1, 2, 3])
        self.assertFalse(output[3].any())
        np.testing.assert_array_equal(output[4:, :-1], self.bits.reshape(FRAMES, -1)[4:])

    def test_a_batch_equals_single_frames(self):
        soft = through_noise(encode(self.code.encoder(), self.bits), 0.9).reshape(FRAMES, -1)
        soft[[0, 5, 6, 31], 7] = np.nan
        for list_size, append_ok, batch in (1, False, 32), (2, True, 20), (8, True, 32):
            single, batched = (
                decode(self.code.decoder(list_size, append_ok=append_ok, batch=size), soft.ravel())
                for size in (1, batch)
            )
            np.testing.assert_array_equal(batched, single)


class SetUp(unittest.TestCase):
    def test_errors_name_the_cause(self):
        with self.assertRaisesRegex(ValueError, "crc12"):
            polarfec.Code(128, 64, crc="crc12")
        with self.assertRaisesRegex(ValueError, "list size 2000"):
            polarfec.Code(128, 64).decoder(2000)
        for batch in 0, 1 << 60:
            with self.assertRaisesRegex(ValueError, "batch"):
                polarfec.Code(128, 64).decoder(batch=batch)
        for threads in 0, 1 << 60:
            with self.assertRaisesRegex(ValueError, "threads"):
                polarfec.Code(128, 64).decoder(threads=threads)
        with self.assertRaises(FileNotFoundError):
            polarfec.Code.load("absent.json")

    def test_a_likely_slip_is_refused_unless_it_is_meant(self):
        swapped = sorted(set(range(N)) - set(FROZEN))
        with self.assertRaisesRegex(ValueError, "allow_catastrophic"):
            polarfec.Code(N, K, frozen_positions=swapped)
        polarfec.Code(N, K, frozen_positions=swapped, allow_catastrophic=True)

        with self.assertRaisesRegex(ValueError, "0x1021"):
            polarfec.Code(N, K, crc="0x1021")
        codes = polarfec.Code(N, K, crc="0x1021", crc_width=16), polarfec.Code(N, K, crc="crc16")
        np.testing.assert_array_equal(*(encode(code.encoder(), random_bits(K)) for code in codes))

    def test_examples_in_the_manual(self):
        manual = (MODULE.parents[1] / "docs/gnuradio.md").read_text()
        examples = [part.split("```")[0] for part in manual.split("```py\n")[1:]]
        self.assertTrue(examples)
        exec("".join(examples), {})

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def companion(self, flowgraph, name):
        """Compile a flowgraph, run it, and return what it printed."""
        (self.folder / "example.grc").write_text(flowgraph)
        there = {"cwd": self.folder, "env": os.environ | {"HOME": str(self.folder)}, "timeout": 100}
        subprocess.run(["grcc", "-o", self.folder, "example.grc"], check=True, **there)
        return subprocess.check_output([sys.executable, f"{name}.py"], text=True, **there)

    def compile_and_run(self, flowgraph):
        self.companion(flowgraph, "polarfec_loopback")
        sent = (self.folder / "sent.bits").read_bytes()
        self.assertEqual(sent, (self.folder / "decoded.bits").read_bytes())
        return len(sent)

    def test_companion_example(self):
        example = (MODULE / "examples/polarfec_loopback.grc").read_text()
        self.assertEqual(self.compile_and_run(example), 1000 * 488)
        example = example.replace("crc: 'crc24c'", "crc: '0x1021'\n    crc_width: '16'")
        self.assertEqual(self.compile_and_run(example), 1000 * 488)

    def test_companion_with_a_saved_code_and_threads(self):
        example = (MODULE / "examples/polarfec_loopback.grc").read_text()
        example = example.replace("polarfec_stream_encoder", "fec_extended_encoder")
        settings = "encoder_list: 'encoder'\n    threadtype: 'ordinary'\n    puncpat: \"'11'\""
        example = example.replace("encoder: 'encoder'", settings)
        example = example.replace("crc: 'crc24c'", f"path: '{MODULE}/tests/uci.json'")
        example = example.replace("code: 'code'", "code: 'code'\n    threads: '3'")
        example = example.replace("'3.0'", "'7.0'")
        self.assertEqual(self.compile_and_run(example), 1000 * 100)
        self.assertIn("threads=3", (self.folder / "polarfec_loopback.py").read_text())

    def test_companion_packets(self):
        example = (MODULE / "examples/polarfec_packets.grc").read_text()
        # The other two packet blocks, with the change between stream and PDUs on their other side.
        swapped = example.split("connections:")[0]
        swapped = swapped.replace("tagged_encoder", "async_encoder")
        swapped = swapped.replace("async_decoder", "tagged_decoder")
        converters = {"cut_pdu": "tagged_stream_to_pdu", "join": "pdu_to_tagged_stream"}
        for name, kind in converters.items():
            swapped += f"- {{name: {name}, id: pdu_{kind}, parameters: {{type: byte}}, "
            swapped += "states: {state: enabled}}\n"
        swapped = swapped.replace("    type: 'float'", "    type: 'byte'")
        swapped += """connections: [
            [source, '0', cut, '0'], [cut, '0', cut_pdu, '0'], [cut_pdu, pdus, encode, in],
            [encode, out, join, pdus], [join, '0', unpack, '0'], [unpack, '0', bpsk, '0'],
            [bpsk, '0', decode, '0'], [decode, '0', to_pdu, '0'], [to_pdu, pdus, show, print]]
metadata: {file_format: 1}"""
        for flowgraph in example, swapped:
            printed = self.companion(flowgraph, "polarfec_packets")
            self.assertEqual(printed.count("(crc_ok . #t)"), 3)
            self.assertEqual(printed.count(b"polar codes!".hex(" ")), 3)


if __name__ == "__main__":
    unittest.main()
