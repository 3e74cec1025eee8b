"""Log-uniform random rates that depend only on the seed and the sample's number."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

FRACTION_BITS = 24
GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
# Taylor series of 2^(1/2 + x), highest power first.
SERIES = tuple(
    np.float32(term)
    for term in (2.157062e-05, 2.178388e-04, 1.885650e-03, 1.360209e-02, 7.849466e-02,
                 3.397316e-01, 9.802581e-01, 1.41421356)
)  # fmt: skip


@inlined
def splitmix64(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@compiled
def draw(key: np.uint64, first: int, low: int, span: int, rates: np.ndarray) -> None:
    """Fill rates[k, i] for sample first + i; low and span are log2 in fixed point.

    Only integer and basic IEEE operations occur, so every processor gives the same bits.
    """
    count = rates.shape[1]
    words = (rates.shape[0] + 1) // 2
    stride = np.uint64(words) * GOLDEN_GAMMA
    half = np.uint64(32)
    logs = np.empty((2, count), np.int32)
    upper, lower = logs[0], logs[1]
    for word in range(words):
        state = key + np.uint64(first) * stride + np.uint64(word + 1) * GOLDEN_GAMMA
        for i in range(count):
            bits = splitmix64(state)
            state += stride
            upper[i] = ((bits >> half) * np.uint64(np.uint32(span))) >> half
            lower[i] = (np.uint64(np.uint32(bits)) * np.uint64(np.uint32(span))) >> half
        for k in range(2 * word, min(2 * word + 2, rates.shape[0])):
            row, offsets = rates[k], logs[k % 2]
            for i in range(count):
                log = np.int32(offsets[i] + low)
                fraction = np.int32((log & ((1 << FRACTION_BITS) - 1)) - (1 << FRACTION_BITS - 1))
                x = np.float32(fraction) * np.float32(2.0**-FRACTION_BITS)
                value = SERIES[0]
                for term in SERIES[1:]:
                    value = value * x + term
                row[i] = value * np.int32(((log >> FRACTION_BITS) + 127) << 23).view(np.float32)
