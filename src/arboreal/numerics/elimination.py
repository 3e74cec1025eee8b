"""Subtraction-free elimination (GTH) in any arithmetic: fractions, decimals, floats."""

import heapq
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from arboreal.numerics.precision import Number

Rates = Mapping[tuple[Any, Any], Number]


def fewest_neighbours_first(
    edges: Iterable[tuple[Any, Any]], keep: Collection[Any] = ()
) -> Iterator[tuple[Any, list[Any]]]:
    """An order of elimination with little fill: each vertex, and its neighbours when it goes."""
    numbers: dict[Any, int] = {}
    around: dict[int, set[int]] = {}
    for edge in edges:
        i, j = (numbers.setdefault(v, len(numbers)) for v in edge)
        around.setdefault(i, set()).add(j)
        around.setdefault(j, set()).add(i)
    names = list(numbers)
    queue = sorted((len(others), i) for i, others in around.items())
    while queue:
        degree, i = heapq.heappop(queue)
        if i not in around or degree != len(around[i]) or names[i] in keep:
            continue
        others = around.pop(i)
        yield names[i], [names[j] for j in sorted(others)]
        for j in others:
            around[j] |= others
            around[j] -= {i, j}
            heapq.heappush(queue, (len(around[j]), j))


def is_cheap_to_eliminate(edges: Collection[tuple[Any, Any]], operations: float) -> bool:
    """Whether elimination takes at most this many multiplications."""
    if len(edges) > 2 * operations:
        return False
    for _, others in fewest_neighbours_first(edges):
        operations -= len(others) ** 2
        if operations < 0:
            return False
    return True


class Step(NamedTuple):
    """A vertex as it is eliminated: its total rate out, and its rates to and from those left."""

    vertex: Any
    pivot: Number
    leaving: dict[Any, Number]
    entering: dict[Any, Number]


def eliminate(rates: Rates, roots: Collection[Any]) -> list[Step]:
    """Remove every vertex but the roots, which all must reach.

    The pivots' product sums the forests rooted there. `entering` is divided by the pivot.
    """
    remaining = {edge: rate for edge, rate in rates.items() if edge[0] not in roots}
    steps = []
    for vertex, others in fewest_neighbours_first(list(remaining), keep=roots):
        leaving = {j: remaining.pop((vertex, j)) for j in others if (vertex, j) in remaining}
        pivot = sum(leaving.values())
        entering = {
            i: remaining.pop((i, vertex)) / pivot for i in others if (i, vertex) in remaining
        }
        for i, share in entering.items():
            for j, rate in leaving.items():
                if i != j:
                    remaining[i, j] = remaining.get((i, j), 0) + share * rate
        steps.append(Step(vertex, pivot, leaving, entering))
    return steps


def occupancy(steps: Sequence[Step], start: Mapping[Any, Number]) -> dict[Any, Number]:
    """The mean time spent at each vertex before reaching a root, from this mass on the vertices."""
    mass, times = dict(start), {}
    for vertex, pivot, leaving, _ in steps:
        if vertex in mass:
            times[vertex] = mass[vertex] / pivot
            for j, rate in leaving.items():
                mass[j] = mass.get(j, 0) + times[vertex] * rate
    for vertex, _, _, entering in reversed(steps):
        times[vertex] = sum((times[i] * x for i, x in entering.items()), times.get(vertex, 0))
    return times


def steady_odds(rates: Rates, root: Any, steps: Sequence[Step]) -> dict[Any, Number]:
    """Each vertex's probability over the root's: the time spent there between visits to it."""
    return occupancy(steps, {j: rate for (i, j), rate in rates.items() if i == root}) | {root: 1}


def matrix_tree_sums(rates: Rates, root: Any) -> dict[Any, Number]:
    """The sums ρ of Eq. 3 at every vertex, with no tree listed. All must reach the root."""
    steps = eliminate(rates, {root})
    weight = prod(step.pivot for step in steps)
    return {vertex: weight * odds for vertex, odds in steady_odds(rates, root, steps).items()}


def add_parallel_rates(
    edges: Iterable[tuple[Any, Any]], rates: Iterable[Number]
) -> dict[Any, Number]:
    """Rates by edge, with those of parallel edges added, as the master equation adds them."""
    total: dict[tuple[Any, Any], Number] = {}
    for edge, rate in zip(edges, rates, strict=True):
        total[edge] = total[edge] + rate if edge in total else rate
    return total


def solves_master_equation(rates: Rates, weights: Mapping[Any, Number]) -> bool:
    """Whether L u = 0 holds exactly."""
    change = dict.fromkeys(weights, Fraction(0))
    for (source, target), rate in rates.items():
        change[source] -= weights[source] * rate
        change[target] += weights[source] * rate
    return not any(change.values())
