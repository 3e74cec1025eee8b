"""Subtraction-free elimination on numbers of unbounded range.

A number is a pair (mantissa, binary exponent), so it keeps 16 digits at 1e-100000. Arrays of
them have a last axis of length two.
"""

import math
from decimal import Decimal

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

Wide = tuple[float, float]
# An unsigned index spares the check for a negative one in a hot loop.
Index = int | np.unsignedinteger

ZERO = (0.0, -1e15)
ONE = (0.5, 1.0)
_HALVINGS = np.append(2.0 ** -np.arange(127), 0.0)


def from_floats(values: np.ndarray) -> np.ndarray:
    numbers = np.stack(np.frexp(values), axis=-1)
    numbers[values == 0] = ZERO
    return numbers


def to_floats(numbers: np.ndarray, shift: float = 0) -> np.ndarray:
    """Each number over 2^shift. One beyond float64's range is left just within it."""
    return np.ldexp(numbers[..., 0], np.clip(numbers[..., 1] - shift, -1000, 1000).astype(np.int32))


def to_decimal(mantissa: float, exponent: float) -> Decimal:
    return Decimal(mantissa) * Decimal(2) ** int(exponent) if mantissa else Decimal(0)


def total(numbers: np.ndarray) -> Decimal:
    top = numbers[:, 1].max(initial=ZERO[1])
    return to_decimal(to_floats(numbers, top).sum(), top)


def times(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    mantissas, shifts = np.frexp(a[..., 0] * b[..., 0])
    return np.stack([mantissas, a[..., 1] + b[..., 1] + shifts], axis=-1)


def from_decimal(value: Decimal) -> np.ndarray:
    exponent = int(value.adjusted() * math.log2(10))
    return from_floats(np.array([float(value / Decimal(2) ** exponent)]))[0] + np.array(
        [0, exponent]
    )


def product(numbers: np.ndarray) -> Decimal:
    parts = (numbers[k : k + 500, 0].prod() for k in range(0, len(numbers), 500))
    return math.prod(map(Decimal, parts), start=to_decimal(1, numbers[:, 1].sum()))


@compiled
def _plus(a: Wide, b: Wide) -> Wide:
    top = max(a[1], b[1])
    first = a[0] * _HALVINGS[np.uint8(min(top - a[1], 127.0))]
    return first + b[0] * _HALVINGS[np.uint8(min(top - b[1], 127.0))], top


@compiled
def _times(a: Wide, b: Wide) -> Wide:
    return a[0] * b[0], a[1] + b[1]


@compiled
def _tidy(a: Wide) -> Wide:
    if a[0] == 0.0:
        return ZERO
    mantissa, shift = math.frexp(a[0])
    return mantissa, a[1] + shift


@compiled
def _over(a: Wide, b: Wide) -> Wide:
    return _tidy((a[0] / b[0], a[1] - b[1]))


@inlined
def _get(array: np.ndarray, i: Index) -> Wide:
    return array[i, 0], array[i, 1]


@inlined
def _put(array: np.ndarray, i: Index, value: Wide) -> None:
    array[i, 0], array[i, 1] = value


@compiled
def _zeros(count: int) -> np.ndarray:
    array = np.zeros((count, 2))
    array[:, 1] = ZERO[1]
    return array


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
    totals: np.ndarray,
    core: np.ndarray,
    row: np.ndarray,
) -> None:
    """GTH for vertices first to last - 1 on a `Fill` pattern; earlier rows must be done.

    The last len(core) vertices are not eliminated. Their rates go to `core`, as floats.
    `row` is room to work in, which holds zeros before and after.
    """
    starts, columns = later
    kept = len(totals) - len(core)
    for i in range(first, last):
        for edge in range(edges[0][i], edges[0][i + 1]):
            _put(row, edges[1][edge], _plus(_get(row, edges[1][edge]), _get(rates, edge)))
        for entry in range(earlier[0][i], earlier[0][i + 1]):
            k = earlier[1][entry]
            if k >= kept:
                break
            rate = _tidy(_get(row, k))
            _put(row, k, ZERO)
            _put(inflows, earlier[2][entry], rate)
            for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1])):
                j = np.uint32(columns[slot])
                _put(row, j, _plus(_get(row, j), _times(rate, _get(jumps, slot))))
        _put(row, i, ZERO)
        if i >= kept:
            for c in range(len(core)):
                # A rate beyond float64's range is left just extreme enough to be refused.
                mantissa, exponent = _tidy(_get(row, kept + c))
                core[i - kept, c] = math.ldexp(mantissa, int(min(max(exponent, -1000.0), 1000.0)))
                _put(row, kept + c, ZERO)
            continue
        total = ZERO
        for slot in range(starts[i], starts[i + 1]):
            total = _plus(total, _get(row, columns[slot]))
        _put(totals, i, _tidy(total))
        for slot in range(starts[i], starts[i + 1]):
            _put(jumps, slot, _over(_get(row, columns[slot]), total))
            _put(row, columns[slot], ZERO)


@compiled
def push_forward(later: tuple, jumps: np.ndarray, count: int, mass: np.ndarray) -> None:
    """Pass the mass on each of the first `count` vertices along to later ones, and keep it too."""
    starts, columns = later
    for k in range(count):
        here = _tidy(_get(mass, k))
        _put(mass, k, here)
        for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1] * (here[0] > 0))):
            j = np.uint32(columns[slot])
            _put(mass, j, _plus(_get(mass, j), _times(here, _get(jumps, slot))))


@compiled
def substitute_back(
    later: tuple, inflows: np.ndarray, totals: np.ndarray, count: int, mass: np.ndarray
) -> None:
    """Turn the mass on the first `count` vertices into time spent there, given that on the rest."""
    starts, columns = later
    for k in range(count - 1, -1, -1):
        inflow = _get(mass, k)
        for slot in range(np.uint32(starts[k]), np.uint32(starts[k + 1])):
            inflow = _plus(
                inflow, _times(_get(mass, np.uint32(columns[slot])), _get(inflows, slot))
            )
        _put(mass, k, _over(inflow, _get(totals, k)))


@compiled
def _add_scaled(
    into: np.ndarray, to: int, factor: Wide, source: np.ndarray, start: int, count: int
) -> None:
    if factor[0] != 0.0:
        factor = _tidy(factor)
        for k in range(np.uint64(count)):
            i, j = np.uint64(to + k), np.uint64(start + k)
            _put(into, i, _plus(_get(into, i), _times(factor, _get(source, j))))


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

    jumps = _zeros(dropped * width)
    for v in range(dropped):
        vertex, row = low + drop - 1 + v, v * width
        for edge in range(starts[vertex], starts[vertex + 1]):
            if fixed[vertex] < 0 or fixed[vertex] == edge:
                _add_scaled(jumps, row, _get(rates, edge), entry, targets[edge] * width, width)
        for u in range(v):
            _add_scaled(jumps, row, _get(jumps, row + drop + u), jumps, u * width, width)
            _put(jumps, row + drop + u, ZERO)
        _put(jumps, row + drop + v, ZERO)
        total = ZERO
        for k in range(row, row + width):
            total = _plus(total, _get(jumps, k))
        for k in range(row, row + width):
            _put(jumps, k, _over(_get(jumps, k), total))

    exits = _zeros(dropped * narrow)
    narrowed = _zeros(len(fixed) * narrow)
    needed = np.zeros(len(fixed), np.bool_)
    needed[targets[starts[kept[0]] : starts[kept[1]]]] = True
    for table, result, rows in (
        (jumps, exits, np.arange(dropped - 1, -1, -1)),
        (entry, narrowed, np.flatnonzero(needed)),
    ):
        for j in rows:
            _put(result, j * narrow, _get(table, j * width))
            for k in range(1, narrow):
                _put(result, j * narrow + k, _get(table, j * width + keep + k - 1))
            for u in range(dropped):
                share = _get(table, j * width + drop + u)
                _add_scaled(result, j * narrow, share, exits, u * narrow, narrow)
            for k in range(j * narrow, (j + 1) * narrow):
                _put(result, k, _tidy(_get(result, k)))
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
    identity = _zeros(size * size)
    for j in range(size):
        _put(identity, j * size + (j + 1) % size, ONE)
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
            total = _plus(total, _times(_get(rates, edge), _get(entries[-1], 2 * targets[edge])))
        passed = 0.0
        for edge in range(starts[i], starts[i + 1]):
            share = _over(_times(_get(rates, edge), _get(entries[-1], 2 * targets[edge])), total)
            chances[edge] = math.ldexp(share[0], int(max(share[1], -1100.0)))
            if len(uniforms) and chances[edge] > 0 and passed <= uniforms[i]:
                fixed[i] = edge
            passed += chances[edge]
    return chances, fixed
