"""Find the phones of a 5G cell whose RNTIs are not known, and leave out the ghosts."""

from collections import Counter

import numpy as np

import polarfec as pf

PHONES, PAYLOAD_BITS, SLOTS = (0x4601, 0x4A17), 40, 200
CCES, CCE_BITS, LEVELS = 16, 108, (1, 2, 4, 8)
SIGHTINGS = 3  # a ghost's RNTI is as good as random, so it seldom comes back

random = np.random.default_rng(1)
decoder = pf.nr.Decoder(list_size=8)


def receive_slot() -> np.ndarray:
    """Return the descrambled LLRs of a slot, with a DCI for one of the phones somewhere."""
    llrs = random.normal(size=CCES * CCE_BITS)
    e = CCE_BITS * random.choice(LEVELS)
    payload = random.integers(0, 2, PAYLOAD_BITS)
    coded = pf.nr.encode(("dci", PAYLOAD_BITS, e), payload, rnti=random.choice(PHONES))
    llrs.reshape(-1, e)[random.integers(llrs.size // e)] += 3.0 - 6.0 * coded
    return llrs


def find_rntis(llrs: np.ndarray, known: set[int]) -> list[int]:
    """Return the RNTIs of a slot's DCIs. Of candidates that overlap, only the best counts."""
    slot = [(("dci", PAYLOAD_BITS, CCE_BITS * n), llrs.reshape(-1, CCE_BITS * n)) for n in LEVELS]
    accepted: list[int | str] = [*known, "any"]
    matches = []
    for level, result in zip(LEVELS, decoder.blind_decode(slot, accepted), strict=True):
        for i in np.flatnonzero(result.ok):
            rnti, cces = int(result.syndrome[i]), set(range(i * level, (i + 1) * level))
            matches.append(((rnti in known, result.quality[i]), rnti, cces))

    rntis = []
    taken: set[int] = set()
    for _, rnti, cces in sorted(matches, key=lambda match: match[0], reverse=True):
        if taken.isdisjoint(cces):
            rntis.append(rnti)
            taken |= cces
    return rntis


seen: Counter[int] = Counter()
confirmed: set[int] = set()
for _ in range(SLOTS):
    seen.update(find_rntis(receive_slot(), confirmed))
    confirmed = {rnti for rnti, count in seen.items() if count >= SIGHTINGS}
for rnti in sorted(confirmed):
    print(f"RNTI {rnti:#06x}: {seen[rnti]} DCIs")
assert confirmed == set(PHONES)
