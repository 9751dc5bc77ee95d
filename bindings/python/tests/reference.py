"""Plain implementations and helpers that share nothing with the library."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[3]
TESTDATA = Path(__file__).with_name("testdata")


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def bits(text):
    return np.array([int(digit) for digit in text], dtype=np.uint8)


def hex_bits(text):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))


def reversal(length):
    width = length.bit_length() - 1
    return np.array([int(f"{i:0{width}b}"[::-1], 2) for i in range(length)])


def generator(length):
    matrix = np.ones((1, 1), dtype=int)
    while len(matrix) < length:
        matrix = np.kron(matrix, [[1, 0], [1, 1]])
    return matrix


def min_sum(a, b):
    return np.sign(a) * np.sign(b) * np.minimum(abs(a), abs(b))


def box_plus(a, b):
    return np.logaddexp(0, a + b) - np.logaddexp(a, b)


def successive_cancellation(llr, frozen, rule=min_sum):
    """Return the inputs and the codeword. `frozen` is a mask."""
    if len(llr) == 1:
        bit = np.array([int(llr[0] < 0 and not frozen[0])])
        return bit, bit
    half = len(llr) // 2
    a, b = llr[:half], llr[half:]
    u1, x1 = successive_cancellation(rule(a, b), frozen[:half], rule)
    u2, x2 = successive_cancellation(b + (1 - 2 * x1) * a, frozen[half:], rule)
    return np.concatenate([u1, u2]), np.concatenate([x1 ^ x2, x2])


def all_messages(k):
    return np.arange(2**k)[:, np.newaxis] >> np.arange(k) & 1


def clean(codewords, magnitude=4.0):
    return magnitude * (1.0 - 2.0 * np.asarray(codewords))


def noisy_frames(code, count, ebn0, seed=1):
    """Return random messages, and their true LLRs after BPSK over AWGN."""
    random = np.random.default_rng(seed)
    messages = random.integers(0, 2, (count, code.k), dtype=np.uint8)
    mean = 4 * 10 ** (ebn0 / 10) * code.k / code.n
    noise = random.normal(0, np.sqrt(2 * mean), (count, code.n))
    return messages, clean(code.encode(messages), mean) + noise


def assert_same_result(got, want):
    for field in "bits", "ok", "metric", "quality", "syndrome":
        np.testing.assert_array_equal(getattr(got, field), getattr(want, field), field)


def run_python(*arguments, python=sys.executable, cwd=None, **environment):
    """Return what a new interpreter prints. It must succeed."""
    done = subprocess.run(
        [python, *map(str, arguments)],
        env=os.environ | environment,
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_script(folder, source, *arguments, **options):
    path = folder / "script.py"
    path.write_text(textwrap.dedent(source))
    return run_python(path, *arguments, cwd=folder, **options)
