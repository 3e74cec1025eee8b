"""Log-uniform random rates that depend only on the seed and the sample's number."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

# Logarithms to base 2 are whole multiples of 2^-24, as fine as float32 can tell apart.
FRACTION_BITS = 24
FRACTION_MASK = (1 << FRACTION_BITS) - 1
ONE_HALF = 1 << (FRACTION_BITS - 1)
# The layout of a float32.
EXPONENT_BIAS = 127
MANTISSA_BITS = 23
# The step between the states of the generator SplitMix64.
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


@inlined
def _power_of_two(log: np.int32) -> np.float32:
    """2^log, for a logarithm in fixed point: a series for its fraction, and bits for the rest."""
    x = np.float32(np.int32((log & FRACTION_MASK) - ONE_HALF)) * np.float32(2.0**-FRACTION_BITS)
    value = SERIES[0]
    for term in SERIES[1:]:
        value = value * x + term
    exponent_bits = np.int32(((log >> FRACTION_BITS) + EXPONENT_BIAS) << MANTISSA_BITS)
    return value * exponent_bits.view(np.float32)


@compiled
def draw(key: np.uint64, first: int, low: int, span: int, rates: np.ndarray) -> None:
    """Fill rates[k, i] for sample first + i; low and span are log2 in fixed point.

    Only integer and basic IEEE operations occur, so every processor gives the same bits.
    """
    count = rates.shape[1]
    # Each random word of 64 bits gives two rates, one from each half.
    words = (rates.shape[0] + 1) // 2
    stride = np.uint64(words) * GOLDEN_GAMMA
    half = np.uint64(32)
    logs = np.empty((2, count), np.int32)
    upper = logs[0]
    lower = logs[1]
    for word in range(words):
        state = key + np.uint64(first) * stride + np.uint64(word + 1) * GOLDEN_GAMMA
        for i in range(count):
            bits = splitmix64(state)
            state += stride
            # Multiplying and shifting maps 32 bits onto the span, with no division.
            upper[i] = ((bits >> half) * np.uint64(np.uint32(span))) >> half
            lower[i] = (np.uint64(np.uint32(bits)) * np.uint64(np.uint32(span))) >> half
        for k in range(2 * word, min(2 * word + 2, rates.shape[0])):
            row = rates[k]
            offsets = logs[k % 2]
            for i in range(count):
                row[i] = _power_of_two(np.int32(offsets[i] + low))
