"""`numerics.elimination` compiled, in wide numbers, on the pattern of a `Fill`.

Vertices are numbered in order of elimination. Each slot of the pattern joins a vertex k to a later
one, j. As k is eliminated, `pivots[k]` gets its total rate out. `jumps` gets the rate from k to j,
and `inflows` the rate from j to k, each divided by that pivot.

Indices are made unsigned in the hot loops, which spares the check for a negative one.
"""

import math

import numpy as np

from arboreal.numerics.kernels.compiler import compiled
from arboreal.numerics.kernels.wide import (
    FLOAT_EXPONENT,
    ZERO,
    add,
    divide,
    load,
    multiply,
    normalise,
    store,
)


@compiled
def eliminate_rows(
    first: int,
    last: int,
    edges: tuple,
    rates: np.ndarray,
    later: tuple,
    earlier: tuple,
    jumps: np.ndarray,
    inflows: np.ndarray,
    pivots: np.ndarray,
    core: np.ndarray,
    row: np.ndarray,
) -> None:
    """Eliminate vertices first to last - 1. The earlier ones must be done.

    The last len(core) vertices are not eliminated: the rates between them go to `core`, as floats.
    `row` is room to work in, which holds zeros before and after.
    """
    edge_starts, edge_targets = edges
    starts, neighbours = later
    earlier_starts, earlier_vertices, earlier_slots = earlier
    first_in_core = len(pivots) - len(core)
    for i in range(first, last):
        for edge in range(edge_starts[i], edge_starts[i + 1]):
            target = edge_targets[edge]
            store(row, target, add(load(row, target), load(rates, edge)))

        # A rate into a vertex that has gone is shared among that vertex's jumps.
        for entry in range(earlier_starts[i], earlier_starts[i + 1]):
            k = earlier_vertices[entry]
            if k >= first_in_core:
                break
            rate = normalise(load(row, k))
            store(row, k, ZERO)
            store(inflows, earlier_slots[entry], divide(rate, load(pivots, k)))
            for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1])):
                j = np.uint32(neighbours[slot])
                store(row, j, add(load(row, j), multiply(rate, load(jumps, slot))))
        # A return to i changes nothing.
        store(row, i, ZERO)

        if i >= first_in_core:
            _move_to_floats(row[first_in_core:], core[i - first_in_core])
            continue
        pivot = ZERO
        for slot in range(starts[i], starts[i + 1]):
            pivot = add(pivot, load(row, neighbours[slot]))
        store(pivots, i, normalise(pivot))
        for slot in range(starts[i], starts[i + 1]):
            store(jumps, slot, divide(load(row, neighbours[slot]), pivot))
            store(row, neighbours[slot], ZERO)


@compiled
def _move_to_floats(numbers: np.ndarray, floats: np.ndarray) -> None:
    """A number beyond float64's range is left just extreme enough for `dense` to refuse it."""
    for k in range(len(floats)):
        mantissa, exponent = normalise(load(numbers, k))
        clipped = min(max(exponent, -FLOAT_EXPONENT), FLOAT_EXPONENT)
        floats[k] = math.ldexp(mantissa, int(clipped))
        store(numbers, k, ZERO)


@compiled
def sweep_forward(later: tuple, factors: np.ndarray, count: int, values: np.ndarray) -> None:
    """Each of the first `count` vertices in turn adds its value, times a factor, to later ones'."""
    starts, neighbours = later
    for k in range(count):
        value = normalise(load(values, k))
        store(values, k, value)
        if value[0] > 0:
            for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1])):
                j = np.uint32(neighbours[slot])
                store(values, j, add(load(values, j), multiply(value, load(factors, slot))))


@compiled
def sweep_backward(later: tuple, factors: np.ndarray, count: int, values: np.ndarray) -> None:
    """Each of the first `count` vertices, last first, gains later ones' values times a factor."""
    starts, neighbours = later
    for k in range(count - 1, -1, -1):
        value = load(values, k)
        for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1])):
            j = np.uint32(neighbours[slot])
            value = add(value, multiply(load(values, j), load(factors, slot)))
        store(values, k, normalise(value))


@compiled
def divide_by_pivots(pivots: np.ndarray, count: int, values: np.ndarray) -> None:
    for k in range(count):
        store(values, k, divide(load(values, k), load(pivots, k)))
