"""A sparse determinant modulo many primes at once."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled

# Residues are held in float64, where the product of two is exact and SIMD can reduce it.
PRIME_BITS = 26


@compiled
def _inverse(value: int, prime: int) -> int:
    result, power = 1, prime - 2
    while power:
        if power & 1:
            result = result * value % prime
        value, power = value * value % prime, power >> 1
    return result


@compiled
def count_modulo(edges: tuple, later: tuple, earlier: tuple, primes: np.ndarray) -> np.ndarray:
    """Trees rooted at the last vertex of a `Fill`, for each prime; 0 where a pivot vanished."""
    starts, columns = later
    size, lanes = len(starts) - 1, np.uint64(len(primes))
    moduli = primes.astype(np.float64)
    reciprocals = 1 / moduli
    row, jumps = np.zeros((size, len(primes))), np.empty((len(columns), len(primes)), np.int32)
    rate, counts = np.empty(len(primes)), np.ones(len(primes), np.int64)
    for i in range(size - 1):
        for edge in range(edges[0][i], edges[0][i + 1]):
            row[edges[1][edge]] += 1.0
        for k in earlier[1][earlier[0][i] : earlier[0][i + 1]]:
            rate[:] = row[k]
            row[k] = 0.0
            for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1])):
                j = np.uint32(columns[slot])
                for p in range(lanes):
                    value = row[j, p] + rate[p] * jumps[slot, p]
                    row[j, p] = value - np.rint(value * reciprocals[p]) * moduli[p]
        row[i] = 0.0
        for p in range(lanes):
            total = 0
            for j in columns[starts[i] : starts[i + 1]]:
                total += int(row[j, p])
            total %= primes[p]
            counts[p] = counts[p] * total % primes[p]
            inverse = _inverse(total, primes[p])
            for slot in range(starts[i], starts[i + 1]):
                jumps[slot, p] = int(row[columns[slot], p]) * inverse % primes[p]
                row[columns[slot], p] = 0.0
    return counts
