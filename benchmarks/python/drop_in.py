"""Time one unchanged script on the drop-in and on py-polar-codes, in turns.

usage: drop_in.py ORIGINAL_PYTHON

ORIGINAL_PYTHON is the interpreter of an environment that has py-polar-codes 1.2.2 and not polarfec.
"""

import contextlib
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from polarcodes import AWGN, Construct, Decode, Encode, PolarCode

EBN0, FRAMES, ROUNDS = 2.0, 100, 5


def script() -> dict[str, Any]:
    """Return the seconds that a frame takes, and the errors that were made."""
    code = PolarCode(1024, 512)
    Construct(code, 5.0)
    np.random.seed(1)
    decoding, wrong_bits = [], 0
    for _ in range(FRAMES):
        code.set_message(np.random.randint(2, size=code.K))
        Encode(code)
        AWGN(code, EBN0)
        start = time.process_time()
        Decode(code)
        decoding.append(time.process_time() - start)
        wrong_bits += int((code.message != code.message_received).sum())

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        start = time.process_time()
        code.simulate(str(Path(folder, "result")), np.array([EBN0]), max_iter=FRAMES)
        simulating = (time.process_time() - start) / FRAMES
    errors = wrong_bits, code.simulated_fer[0], code.simulated_ber[0]
    return {"Decode": statistics.mean(decoding), "simulate": simulating, "errors": errors}


def run(python: str) -> Any:
    environment = os.environ | {"POLARCODES_LEGACY": "1", "MPLBACKEND": "Agg"}
    return json.loads(subprocess.check_output([python, __file__, "--script"], env=environment))


def main(original: str) -> None:
    rounds = [(run(original), run(sys.executable)) for _ in range(ROUNDS)]
    theirs, ours = (side["errors"] for side in rounds[0])
    if theirs != ours:
        sys.exit(f"the results differ: {theirs} and {ours}")
    print(f"(1024, 512) at {EBN0} dB; both give FER {ours[1]} and BER {ours[2]:.5f}")
    for name in "Decode", "simulate":
        slow, fast = (statistics.median(pair[i][name] for pair in rounds) * 1e6 for i in (0, 1))
        ratio = statistics.median(old[name] / new[name] for old, new in rounds)
        print(
            f"{name:9} original {slow:6.0f} µs a frame, drop-in {fast:4.0f} µs: {ratio:.0f} times"
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    elif sys.argv[1] == "--script":
        print(json.dumps(script()))
    else:
        main(sys.argv[1])
