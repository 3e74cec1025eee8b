"""The labelled directed graph of the linear framework, and its Laplacian (Eq. 2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from arboreal.errors import ArborealError

# Text when read from a file; anything hashable from Python.
Vertex = Any
Edge = tuple[Vertex, Vertex]


@dataclass(frozen=True, eq=False)
class Graph:
    """A Markov process: edge k goes from vertex number sources[k] to targets[k] at rates[k].

    Make one with `read_graph` or `as_graph`, which check their input.
    """

    vertices: tuple[Vertex, ...]
    sources: np.ndarray
    targets: np.ndarray
    rates: np.ndarray
    rate_names: tuple[str | None, ...] | None = None

    def __len__(self) -> int:
        return len(self.vertices)

    def __repr__(self) -> str:
        return f"<Graph with {len(self)} vertices and {len(self.rates)} edges>"

    @cached_property
    def edges(self) -> list[Edge]:
        return [(self.vertices[i], self.vertices[j]) for i, j in self.pairs]

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        return list(zip(self.sources.tolist(), self.targets.tolist(), strict=True))

    @cached_property
    def edge_number(self) -> dict[tuple[int, int], int]:
        return {pair: k for k, pair in enumerate(self.pairs)}

    @cached_property
    def reverse(self) -> np.ndarray:
        """The number of each edge's reverse, or -1 for a one-way edge."""
        return np.array([self.edge_number.get((j, i), -1) for i, j in self.pairs], dtype=np.int64)

    @cached_property
    def outgoing(self) -> tuple[np.ndarray, np.ndarray]:
        """(starts, edges): the edges leaving vertex i are edges[starts[i]:starts[i + 1]]."""
        edges = np.argsort(self.sources, kind="stable")
        return np.searchsorted(self.sources[edges], np.arange(len(self) + 1)), edges

    @cached_property
    def _numbers(self) -> dict[Vertex, int]:
        by_text: dict[Vertex, int] = {str(v): i for i, v in enumerate(self.vertices)}
        return by_text | {v: i for i, v in enumerate(self.vertices)}

    def number(self, vertex: Vertex | None) -> int:
        """The position of a vertex; None stands for the first."""
        if vertex is None:
            return 0
        for spelling in (vertex, str(vertex)):
            if spelling in self._numbers:
                return self._numbers[spelling]
        raise ArborealError(
            f"there is no vertex {vertex!r}; the vertices are {listed(self.vertices)}"
        )

    def rational_rates(self) -> dict[tuple[int, int], Fraction]:
        """The rates as the decimals that they print as, so that 0.1 is 1/10."""
        return dict(zip(self.pairs, (Fraction(repr(r)) for r in self.rates.tolist()), strict=True))

    def restricted(self, kept: np.ndarray) -> "Graph":
        """The subgraph on the vertex numbers in `kept`."""
        renumbered = np.full(len(self), -1, np.int32)
        renumbered[kept] = np.arange(len(kept))
        sources, targets = renumbered[self.sources], renumbered[self.targets]
        inside = (sources >= 0) & (targets >= 0)
        names = tuple(self.vertices[i] for i in kept)
        return Graph(names, sources[inside], targets[inside], self.rates[inside])

    def require_reversible(self, purpose: str) -> None:
        if (self.reverse < 0).any():
            source, target = self.edges[int(np.argmin(self.reverse))]
            raise ArborealError(
                f"{purpose} needs a reverse for every edge, but {source} → {target} is one-way; "
                f"give {target} → {source} a rate"
            )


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


def listed(names: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(str(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown}, … ({len(names)} in all)"


def laplacian(graph: Graph) -> np.ndarray:
    """The matrix L of the master equation du/dt = L u (Eq. 2). Its columns sum to zero."""
    matrix = np.zeros((len(graph), len(graph)))
    matrix[graph.targets, graph.sources] = graph.rates
    return matrix - np.diag(matrix.sum(axis=0))


def reaching(graph: Graph, root: int) -> list[int]:
    """The vertices with a path to the root, nearest first."""
    incoming: list[list[int]] = [[] for _ in graph.vertices]
    for source, target in graph.pairs:
        incoming[target].append(source)
    order, seen = [root], {root}
    for vertex in order:
        fresh = [source for source in incoming[vertex] if source not in seen]
        seen.update(fresh)
        order += fresh
    return order
