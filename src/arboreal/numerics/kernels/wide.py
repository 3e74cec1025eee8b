"""Non-negative numbers of unbounded range, for the compiled kernels.

A wide number is a pair (mantissa, binary exponent), so it keeps 16 digits at 1e-100000. Arrays of
them have a last axis of length two.
"""

import math

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

Wide = tuple[float, float]
# An unsigned index spares the check for a negative one in a hot loop.
Index = int | np.unsignedinteger

# Zero has a lower exponent than any number, so that adding it needs no special case.
ZERO = (0.0, -1e15)
ONE = (0.5, 1.0)
# Powers of two beyond this are nearly out of float64's range.
FLOAT_EXPONENT = 1000
# A term whose exponent is this much below another's adds nothing to it.
_NEGLIGIBLE = 127
_HALVINGS = np.append(2.0 ** -np.arange(_NEGLIGIBLE), 0.0)


def from_floats(values: np.ndarray) -> np.ndarray:
    numbers = np.stack(np.frexp(values), axis=-1)
    numbers[values == 0] = ZERO
    return numbers


def to_floats(numbers: np.ndarray, shift: float = 0) -> np.ndarray:
    """Each number over 2^shift. One beyond float64's range is left just within it."""
    exponents = np.clip(numbers[..., 1] - shift, -FLOAT_EXPONENT, FLOAT_EXPONENT)
    return np.ldexp(numbers[..., 0], exponents.astype(np.int32))


@compiled
def add(a: Wide, b: Wide) -> Wide:
    top = max(a[1], b[1])
    first = a[0] * _HALVINGS[np.uint8(min(top - a[1], _NEGLIGIBLE))]
    second = b[0] * _HALVINGS[np.uint8(min(top - b[1], _NEGLIGIBLE))]
    return first + second, top


@compiled
def multiply(a: Wide, b: Wide) -> Wide:
    return a[0] * b[0], a[1] + b[1]


@compiled
def normalise(a: Wide) -> Wide:
    """Bring the mantissa between 1/2 and 1. To save time, `add` and `multiply` do not."""
    if a[0] == 0.0:
        return ZERO
    mantissa, shift = math.frexp(a[0])
    return mantissa, a[1] + shift


@compiled
def divide(a: Wide, b: Wide) -> Wide:
    return normalise((a[0] / b[0], a[1] - b[1]))


@inlined
def load(array: np.ndarray, i: Index) -> Wide:
    return array[i, 0], array[i, 1]


@inlined
def store(array: np.ndarray, i: Index, value: Wide) -> None:
    array[i, 0], array[i, 1] = value


@compiled
def zeros(count: int) -> np.ndarray:
    array = np.zeros((count, 2))
    array[:, 1] = ZERO[1]
    return array


@compiled
def _add_scaled(
    into: np.ndarray, to: int, factor: Wide, source: np.ndarray, start: int, count: int
) -> None:
    if factor[0] != 0.0:
        factor = normalise(factor)
        for k in range(np.uint64(count)):
            i, j = np.uint64(to + k), np.uint64(start + k)
            store(into, i, add(load(into, i), multiply(factor, load(source, j))))


@compiled
def _narrow(
    entry: np.ndarray,
    bounds: np.ndarray,
    kept: np.ndarray,
    edges: tuple,
    rates: np.ndarray,
    fixed: np.ndarray,
) -> np.ndarray:
    """From where walks first enter the vertices in `bounds`, find where they enter those in `kept`.

    Row j of `entry` is for a walk from j. Column 0 is the root, and the others are the range of
    vertices. A vertex with a fixed edge always follows it.
    """
    starts, targets = edges
    low, width = bounds[0], bounds[1] - bounds[0] + 1
    keep, narrow = kept[0] - low + 1, kept[1] - kept[0] + 1
    drop, dropped = (1 if keep > 1 else narrow), width - narrow

    jumps = zeros(dropped * width)
    for v in range(dropped):
        vertex, row = low + drop - 1 + v, v * width
        for edge in range(starts[vertex], starts[vertex + 1]):
            if fixed[vertex] < 0 or fixed[vertex] == edge:
                _add_scaled(jumps, row, load(rates, edge), entry, targets[edge] * width, width)
        for u in range(v):
            _add_scaled(jumps, row, load(jumps, row + drop + u), jumps, u * width, width)
            store(jumps, row + drop + u, ZERO)
        store(jumps, row + drop + v, ZERO)
        total = ZERO
        for k in range(row, row + width):
            total = add(total, load(jumps, k))
        for k in range(row, row + width):
            store(jumps, k, divide(load(jumps, k), total))

    exits = zeros(dropped * narrow)
    narrowed = zeros(len(fixed) * narrow)
    needed = np.zeros(len(fixed), np.bool_)
    needed[targets[starts[kept[0]] : starts[kept[1]]]] = True
    for table, result, rows in (
        (jumps, exits, np.arange(dropped - 1, -1, -1)),
        (entry, narrowed, np.flatnonzero(needed)),
    ):
        for j in rows:
            store(result, j * narrow, load(table, j * width))
            for k in range(1, narrow):
                store(result, j * narrow + k, load(table, j * width + keep + k - 1))
            for u in range(dropped):
                share = load(table, j * width + drop + u)
                _add_scaled(result, j * narrow, share, exits, u * narrow, narrow)
            for k in range(j * narrow, (j + 1) * narrow):
                store(result, k, normalise(load(result, k)))
    return narrowed


@compiled
def tree_edges(edges: tuple, rates: np.ndarray, uniforms: np.ndarray) -> tuple:
    """Each edge's chance of being in a tree rooted at the last vertex, in O(n³) with no walk.

    An edge i → j has weight (its rate) × (the chance that a walk from j meets the root before
    i). Given `uniforms`, each vertex in turn draws its edge and keeps it, which samples a tree.
    """
    starts, targets = edges
    size = len(starts) - 1
    chances, fixed = np.zeros(len(targets)), np.full(size, -1)
    identity = zeros(size * size)
    for j in range(size):
        store(identity, j * size + (j + 1) % size, ONE)
    entries, ranges = [identity], [np.array([0, size - 1])]
    for i in range(size - 1):
        while i >= ranges[-1][1]:
            entries.pop()
            ranges.pop()
        while ranges[-1][1] - ranges[-1][0] > 1:
            low, high = ranges[-1][0], ranges[-1][1]
            middle = (low + high) // 2
            half = np.array([low, middle]) if i < middle else np.array([middle, high])
            entries.append(_narrow(entries[-1], ranges[-1], half, edges, rates, fixed))
            ranges.append(half)
        total = ZERO
        for edge in range(starts[i], starts[i + 1]):
            total = add(total, multiply(load(rates, edge), load(entries[-1], 2 * targets[edge])))
        passed = 0.0
        for edge in range(starts[i], starts[i + 1]):
            share = divide(multiply(load(rates, edge), load(entries[-1], 2 * targets[edge])), total)
            chances[edge] = math.ldexp(share[0], int(max(share[1], -1100.0)))
            if len(uniforms) and chances[edge] > 0 and passed <= uniforms[i]:
                fixed[i] = edge
            passed += chances[edge]
    return chances, fixed
