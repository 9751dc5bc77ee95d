"""Key reconciliation: Bob corrects his noisy copy of Alice's bits from what she says in public."""

import numpy as np

import polarfec as pf

n, k, flip, keys = 1024, 640, 0.02, 200
random = np.random.default_rng(1)
alice = random.integers(0, 2, (keys, n))
bob = alice ^ (random.random((keys, n)) < flip)

# Any n bits are a codeword, for the right frozen values. The transform is its own inverse, so a
# code with no frozen bits finds them. Alice publishes those values, and keeps the rest as her key.
code = pf.Code(n, k)
inputs = pf.Code(n, n).encode(alice)
published, key = inputs[:, code.frozen_positions], inputs[:, code.info_positions]

recovered = code.decoder(list_size=8).decode(1 - 2.0 * bob, frozen_values=published).bits
agreed = (recovered == key).all(axis=1)
print(f"{agreed.sum()} of {keys} keys agree, after {n - k} bits of each {n} were published")
assert agreed.mean() > 0.95
assert (code.encode(key, frozen_values=published) == alice).all()
