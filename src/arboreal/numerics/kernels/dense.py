"""GTH elimination of a dense matrix, with the bulk of the work done by matrix products.

Every product and sum is of non-negative numbers, so blocking costs no accuracy.
"""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled

BLOCK = 48
# No product of two factors above this underflows.
SMALLEST = 1e-140


@compiled
def _factor_block(block: np.ndarray, beyond: np.ndarray) -> tuple:
    """Eliminate a diagonal block in place, given each row's total rate to later vertices.

    Returns the pivots and the maps that carry the elimination to the block's rows and columns.
    """
    size = len(block)
    totals, left, right = np.empty(size), np.eye(size), np.eye(size)
    for k in range(size):
        pivot_row = block[k, k + 1 :]
        totals[k] = beyond[k] + pivot_row.sum()
        pivot_row /= totals[k]
        beyond[k] /= totals[k]
        left[k] /= totals[k]
        for i in range(k + 1, size):
            rate, row, jump = block[i, k], block[i, k + 1 :], block[k, i]
            beyond[i] += rate * beyond[k]
            for j in range(np.uint64(len(row))):
                row[j] += rate * pivot_row[j]
            for j in range(np.uint64(k + 1)):
                left[i, j] += rate * left[k, j]
                right[i, j] += jump * right[k, j]
    return totals, left, right.T


@compiled
def _is_safe(values: np.ndarray) -> bool:
    flat, unsafe = values.ravel(), 0
    for k in range(len(flat)):
        unsafe += (flat[k] != 0) & ~((flat[k] > SMALLEST) & (flat[k] < 1 / SMALLEST))
    return unsafe == 0


@compiled
def _substitute_block(block: np.ndarray, totals: np.ndarray, inflow: np.ndarray) -> np.ndarray:
    for k in range(len(block) - 1, -1, -1):
        inflow[k] /= totals[k]
        inflow[:k] += inflow[k] * block[k, :k]
    return inflow


@compiled
def scatter(sources: np.ndarray, targets: np.ndarray, rates: np.ndarray, into: np.ndarray) -> None:
    """into[sources, targets] += rates, several times faster than NumPy does it."""
    for k in range(len(rates)):
        into[np.uint64(sources[k]), np.uint64(targets[k])] += rates[k]


def steady_weights(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Weights relative to the last vertex, and pivots, from rates[source, target], which it spoils.

    None if the chain is reducible in a way that matters, or float64's range may have cost digits.
    """
    last = len(rates) - 1
    weights, pivots = np.ones(last + 1), np.ones(last + 1)
    blocks = [(start, min(start + BLOCK, last)) for start in range(0, last, BLOCK)]
    if not _is_safe(rates):
        return None
    with np.errstate(all="ignore"):
        for start, stop in blocks:
            here, done, rest = slice(start, stop), slice(start), slice(stop, None)
            rows = rates[here, done] @ rates[done, start:]
            columns = rates[rest, done] @ rates[done, here]
            rows += rates[here, start:]
            columns += rates[rest, here]
            block, beyond = rows[:, : stop - start].copy(), rows[:, stop - start :]
            pivots[here], left, right = _factor_block(block, beyond.sum(axis=1))
            jumps, inflows = left @ beyond, columns @ right
            if not all(map(_is_safe, (block, left, right.T, rows, columns, jumps, inflows))):
                return None
            rates[here, here], rates[here, rest], rates[rest, here] = block, jumps, inflows
        for start, stop in reversed(blocks):
            here, inflow = slice(start, stop), weights[stop:] @ rates[stop:, start:stop]
            weights[here] = _substitute_block(rates[here, here].copy(), pivots[here], inflow)
    return (weights, pivots) if weights.all() and _is_safe(weights[None]) else None
