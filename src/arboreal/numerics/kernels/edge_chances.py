"""Each edge's chance of being in a random rooted tree, in O(n³) with no walk and no subtraction.

The edge i → j has the weight (its rate) × (the chance that a walk from j meets the root before i).
One elimination for each i would take O(n⁴). Instead a range of vertices is halved again and
again, and a table is kept of where walks first enter it, until the range is i alone.

Such a table has a row for each vertex from which a walk may start. Its column 0 is for the root,
and column k + 1 for the range's vertex k. Its entries are wide numbers.
"""

import math

import numpy as np

from arboreal.numerics.kernels.compiler import compiled
from arboreal.numerics.kernels.wide import (
    ONE,
    ZERO,
    Wide,
    add,
    divide,
    load,
    multiply,
    normalise,
    store,
    zeros,
)

ROOT_COLUMN = 0
UNDECIDED = -1
# Any number with this binary exponent is 0 in float64.
BELOW_FLOAT_EXPONENT = -1100.0


@compiled
def tree_edges(edges: tuple, rates: np.ndarray, uniforms: np.ndarray) -> tuple:
    """Each edge's chance, and each vertex's drawn edge, for the trees rooted at the last vertex.

    `edges` is (starts, targets). Given `uniforms`, each vertex in turn draws its edge and keeps
    it, which samples a tree; the chances are then conditional on the edges drawn before.
    """
    starts, targets = edges
    size = len(starts) - 1
    chances = np.zeros(len(targets))
    drawn = np.full(size, UNDECIDED)

    # The first range is all but the root, and a walk has entered it wherever it starts.
    whole = _zero_table(size, size)
    store(whole[size - 1], ROOT_COLUMN, ONE)
    for vertex in range(size - 1):
        store(whole[vertex], vertex + 1, ONE)

    # Two stacks, of ever smaller ranges (first, end) around the vertex in hand, and their tables.
    ranges = [(0, size - 1)]
    tables = [whole]
    for vertex in range(size - 1):
        while vertex >= ranges[-1][1]:
            ranges.pop()
            tables.pop()
        first, end = ranges[-1]
        while end - first > 1:
            middle = (first + end) // 2
            half = (first, middle) if vertex < middle else (middle, end)
            tables.append(_narrow(tables[-1], (first, end), half, edges, rates, drawn))
            ranges.append(half)
            first, end = half
        _fill_chances(vertex, tables[-1], edges, rates, chances)
        if len(uniforms) > 0:
            drawn[vertex] = _draw_edge(
                chances, starts[vertex], starts[vertex + 1], uniforms[vertex]
            )
    return chances, drawn


@compiled
def _fill_chances(
    vertex: int, table: np.ndarray, edges: tuple, rates: np.ndarray, chances: np.ndarray
) -> None:
    """For the edges out of a vertex, from the table of the range that holds it alone."""
    starts, targets = edges
    total = ZERO
    for edge in range(starts[vertex], starts[vertex + 1]):
        weight = multiply(load(rates, edge), load(table[targets[edge]], ROOT_COLUMN))
        total = add(total, weight)
    for edge in range(starts[vertex], starts[vertex + 1]):
        weight = multiply(load(rates, edge), load(table[targets[edge]], ROOT_COLUMN))
        mantissa, exponent = divide(weight, total)
        chances[edge] = math.ldexp(mantissa, int(max(exponent, BELOW_FLOAT_EXPONENT)))


@compiled
def _draw_edge(chances: np.ndarray, first: int, end: int, uniform: float) -> int:
    """The last possible edge that the draw has reached, so that rounding cannot leave none."""
    chosen = UNDECIDED
    passed = 0.0
    for edge in range(first, end):
        if chances[edge] > 0 and passed <= uniform:
            chosen = edge
        passed += chances[edge]
    return chosen


@compiled
def _narrow(
    table: np.ndarray, whole: tuple, half: tuple, edges: tuple, rates: np.ndarray, drawn: np.ndarray
) -> np.ndarray:
    """The table of one half of a range, from that of the whole, by eliminating the other half."""
    starts, targets = edges
    other = (half[1], whole[1]) if half[0] == whole[0] else (whole[0], half[0])
    first_kept = 1 + half[0] - whole[0]
    first_dropped = 1 + other[0] - whole[0]
    columns = 1 + half[1] - half[0]
    jumps = _eliminate(table, other, first_dropped, edges, rates, drawn)

    # Where a walk from each dropped vertex enters the half. The last depends on no other.
    exits = _zero_table(len(jumps), columns)
    for k in range(len(jumps) - 1, -1, -1):
        _pass_through(jumps[k], first_kept, first_dropped, exits, exits[k])

    # From now on, walks start only where the half's own edges lead.
    narrowed = _zero_table(len(table), columns)
    is_needed = np.zeros(len(table), np.bool_)
    is_needed[targets[starts[half[0]] : starts[half[1]]]] = True
    for start in np.flatnonzero(is_needed):
        _pass_through(table[start], first_kept, first_dropped, exits, narrowed[start])
    return narrowed


@compiled
def _eliminate(
    table: np.ndarray,
    dropped: tuple,
    first_dropped: int,
    edges: tuple,
    rates: np.ndarray,
    drawn: np.ndarray,
) -> np.ndarray:
    """For each dropped vertex, where a walk goes on leaving it and those dropped before it.

    `first_dropped` is their first column. A vertex that has drawn an edge always follows it.
    """
    starts, targets = edges
    columns = table.shape[1]
    jumps = _zero_table(dropped[1] - dropped[0], columns)
    for k in range(len(jumps)):
        vertex = dropped[0] + k
        row = jumps[k]
        for edge in range(starts[vertex], starts[vertex + 1]):
            if drawn[vertex] == UNDECIDED or drawn[vertex] == edge:
                _add_scaled(row, load(rates, edge), table[targets[edge]])
        for earlier in range(k):
            _add_scaled(row, load(row, first_dropped + earlier), jumps[earlier])
            store(row, first_dropped + earlier, ZERO)
        # What comes back to the vertex itself is no way out.
        store(row, first_dropped + k, ZERO)
        total = ZERO
        for column in range(columns):
            total = add(total, load(row, column))
        for column in range(columns):
            store(row, column, divide(load(row, column), total))
    return jumps


@compiled
def _pass_through(
    row: np.ndarray, first_kept: int, first_dropped: int, exits: np.ndarray, result: np.ndarray
) -> None:
    """Narrow a row: what arrived at a dropped vertex goes on by that vertex's exits."""
    store(result, ROOT_COLUMN, load(row, ROOT_COLUMN))
    for k in range(len(result) - 1):
        store(result, 1 + k, load(row, first_kept + k))
    for k in range(len(exits)):
        _add_scaled(result, load(row, first_dropped + k), exits[k])
    for column in range(len(result)):
        store(result, column, normalise(load(result, column)))


@compiled
def _add_scaled(row: np.ndarray, factor: Wide, other: np.ndarray) -> None:
    """row += factor × other"""
    mantissa, _ = factor
    if mantissa == 0.0:
        return
    factor = normalise(factor)
    # An unsigned index spares the check for a negative one.
    for column in range(np.uint64(len(row))):
        store(row, column, add(load(row, column), multiply(factor, load(other, column))))


@compiled
def _zero_table(rows: int, columns: int) -> np.ndarray:
    return zeros(rows * columns).reshape(rows, columns, 2)
