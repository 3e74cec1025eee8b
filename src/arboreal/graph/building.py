"""Graphs from edges that need no checking."""

from collections.abc import Iterable

import numpy as np

from arboreal.graph import Edge, Graph, Vertex


def from_rates(rates: Iterable[tuple[Edge, float]], vertices: Iterable[Vertex] = ()) -> Graph:
    """A graph from trusted (edge, rate) pairs, with vertices in order of first mention."""
    numbers = {v: i for i, v in enumerate(dict.fromkeys(vertices))}
    ends, values = [], []
    for edge, rate in rates:
        ends.append([numbers.setdefault(v, len(numbers)) for v in edge])
        values.append(float(rate))
    sources, targets = np.array(ends, dtype=np.int32).reshape(-1, 2).T.copy()
    return Graph(tuple(numbers), sources, targets, np.array(values))


def both_ways(edges: Iterable[tuple]) -> list[tuple]:
    return [edge for a, b in edges for edge in ((a, b), (b, a))]
