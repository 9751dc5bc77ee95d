"""Send a batch of messages over a noisy channel, and decode it with SC and with a list."""

import numpy as np

import polarfec as pf

FRAMES, EBN0 = 2000, 2.0

code = pf.Code(n=1024, k=488, crc="crc24c")
random = np.random.default_rng(1)
messages = random.integers(0, 2, (FRAMES, code.k))

variance = code.n / (2 * code.k * 10 ** (EBN0 / 10))
received = 1.0 - 2.0 * code.encode(messages) + random.normal(0, variance**0.5, (FRAMES, code.n))
llr = 2 * received / variance

print(f"{code} at {EBN0} dB, on the {pf.kernel()} kernel")
for list_size in 1, 8:
    result = code.decoder(list_size=list_size).decode(llr)
    wrong = (result.bits != messages).any(axis=1)
    print(f"list {list_size}: {wrong.sum()} of {FRAMES} wrong, {(wrong & result.ok).sum()} unseen")
