"""Find the one control message among a 5G slot's 44 candidates."""

import numpy as np

import polarfec as pf

RNTI, PAYLOAD_BITS = 0x4601, 40
CANDIDATES = {1: 12, 2: 12, 4: 10, 8: 6, 16: 4}  # by aggregation level

random = np.random.default_rng(1)
codes = {level: pf.nr.dci(a=PAYLOAD_BITS, e=108 * level) for level in CANDIDATES}
llrs = {level: random.normal(size=(count, 108 * level)) for level, count in CANDIDATES.items()}
payload = random.integers(0, 2, PAYLOAD_BITS)
llrs[4][7] += 1.0 - 2.0 * pf.nr.encode(codes[4], payload, rnti=RNTI)

decoder = pf.nr.Decoder(list_size=8)
results = decoder.blind_decode([(codes[level], llrs[level]) for level in CANDIDATES], rntis=[RNTI])
for level, result in zip(CANDIDATES, results, strict=True):
    for i in np.flatnonzero(result.ok):
        verdict = "as sent" if (result.bits[i] == payload).all() else "a false alarm"
        print(f"level {level}, candidate {i}: RNTI {result.syndrome[i]:#06x}, {verdict}")
