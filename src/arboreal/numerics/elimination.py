"""Subtraction-free elimination (GTH) in any arithmetic: fractions, decimals, floats."""

import heapq
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

Number = Any
Rates = Mapping[tuple[Any, Any], Number]


def digits(precision: int) -> AbstractContextManager[Context]:
    """Decimal arithmetic that neither overflows nor underflows."""
    return localcontext(Context(prec=precision, Emax=MAX_EMAX, Emin=MIN_EMIN))


def to_decimal(value: Number) -> Decimal:
    if isinstance(value, Fraction):
        return Decimal(value.numerator) / value.denominator
    return Decimal(value)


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


def is_cheap(edges: Iterable[tuple[Any, Any]], operations: float) -> bool:
    """Whether elimination takes at most this many multiplications."""
    for _, others in fewest_neighbours_first(edges):
        operations -= len(others) ** 2
        if operations < 0:
            return False
    return True


def matrix_tree_sums(rates: Rates, root: Any) -> dict[Any, Number]:
    """The sums ρ of Eq. 3 at every vertex, with no tree listed. All must reach the root."""
    remaining = dict(rates)
    steps, weight = [], 1
    for vertex, others in fewest_neighbours_first(rates, keep={root}):
        leaving = {j: remaining.pop((vertex, j)) for j in others if (vertex, j) in remaining}
        total = sum(leaving.values())
        weight *= total
        entering = {
            i: remaining.pop((i, vertex)) / total for i in others if (i, vertex) in remaining
        }
        for i, share in entering.items():
            for j, rate in leaving.items():
                if i != j:
                    remaining[i, j] = remaining.get((i, j), 0) + share * rate
        steps.append((vertex, entering))
    sums = {root: weight}
    for vertex, entering in reversed(steps):
        sums[vertex] = sum(sums[i] * share for i, share in entering.items())
    return sums


def solves_master_equation(rates: Rates, weights: Mapping[Any, Number]) -> bool:
    """Whether L u = 0 holds exactly."""
    change = dict.fromkeys(weights, Fraction(0))
    for (source, target), rate in rates.items():
        change[source] -= weights[source] * rate
        change[target] += weights[source] * rate
    return not any(change.values())
