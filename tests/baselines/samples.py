"""Samples shaped like D1 to D8, on which R's answers were recorded.

They come from the legacy generator, whose stream NumPy has frozen.
"""

import numpy as np


def samples():
    rng = np.random.RandomState(0)

    def mixed(n, weights, *parts):
        return np.choose(rng.choice(len(parts), n, p=weights), parts)

    for n in [250] * 15 + [1000] * 5:
        z, other = rng.normal(size=(2, n))
        yield "D1", z
        yield "D2", rng.gamma(2, 10, n)
        yield "D3", rng.standard_t(3, n)
        yield "D4", mixed(n, [0.5, 0.5], z - 1.1, z + 1.1)
        yield "D5", mixed(n, [0.2, 0.8], z - 1, 2 + z / 4)
        yield "D6", mixed(n, [0.6, 0.4], z, 1 + 5 * (15 * abs(z) + other) / np.sqrt(226))
        yield "D7", mixed(n, [0.5, 0.5], rng.gamma(1, 1 / 3, n), rng.gamma(5, 1 / 2, n))
        yield "D8", mixed(n, [0.4, 0.4, 0.2], 0.6 * z - 1.2, 0.6 * z + 1.2, z / 4)


if __name__ == "__main__":
    for _, x in samples():
        print(*x.tolist())
