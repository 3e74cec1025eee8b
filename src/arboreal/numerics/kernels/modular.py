"""A sparse determinant modulo many primes at once."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled

# Residues are held in float64, where the product of two is exact and SIMD can reduce it.
PRIME_BITS = 26


@compiled
def _inverse(value: int, prime: int) -> int:
    """By Fermat's little theorem it is value^(prime - 2), which is found by repeated squaring."""
    result = 1
    power = prime - 2
    while power > 0:
        if power & 1:
            result = result * value % prime
        value = value * value % prime
        power >>= 1
    return result


@compiled
def count_modulo(edges: tuple, later: tuple, earlier: tuple, primes: np.ndarray) -> np.ndarray:
    """Trees rooted at the last vertex of a `Fill`, for each prime; 0 where a pivot vanished.

    This is the elimination of `numerics.elimination`, a row at a time and with unit rates.
    Indices are made unsigned because numba then leaves out its check for negative ones.
    """
    edge_starts, edge_targets = edges
    starts, columns = later
    earlier_starts, earlier_vertices, _ = earlier
    size = len(starts) - 1
    lanes = np.uint64(len(primes))
    moduli = primes.astype(np.float64)
    reciprocals = 1 / moduli

    # The last axis of each of these runs over the primes.
    row = np.zeros((size, len(primes)))  # the rates out of the vertex in hand
    jumps = np.empty((len(columns), len(primes)), np.int32)  # finished rows over their pivots
    rate = np.empty(len(primes))
    counts = np.ones(len(primes), np.int64)
    for i in range(size - 1):
        for edge in range(edge_starts[i], edge_starts[i + 1]):
            row[edge_targets[edge]] += 1.0

        # The rate into each eliminated vertex is passed on along that vertex's jumps.
        for gone in earlier_vertices[earlier_starts[i] : earlier_starts[i + 1]]:
            rate[:] = row[gone]
            row[gone] = 0.0
            for slot in range(np.uint32(starts[gone]), np.uint32(starts[gone + 1])):
                j = np.uint32(columns[slot])
                for p in range(lanes):
                    value = row[j, p] + rate[p] * jumps[slot, p]
                    row[j, p] = value - np.rint(value * reciprocals[p]) * moduli[p]
        # What comes back to the vertex itself is no way out.
        row[i] = 0.0

        for p in range(lanes):
            pivot = 0
            for j in columns[starts[i] : starts[i + 1]]:
                pivot += int(row[j, p])
            pivot %= primes[p]
            counts[p] = counts[p] * pivot % primes[p]
            inverse = _inverse(pivot, primes[p])
            for slot in range(starts[i], starts[i + 1]):
                jumps[slot, p] = int(row[columns[slot], p]) * inverse % primes[p]
                row[columns[slot], p] = 0.0
    return counts
