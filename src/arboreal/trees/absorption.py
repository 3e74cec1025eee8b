"""A process on its way from some vertices to others: sums over the forests rooted at the latter."""

from decimal import Decimal

import numpy as np

from arboreal.errors import ArborealError
from arboreal.graph import Graph
from arboreal.graph.connectivity import reachable
from arboreal.numerics.kernels import wide
from arboreal.trees.sums import Elimination


class Absorption:
    """`on_the_way` marks the vertices that can be visited before an end, and can lead to one."""

    def __init__(self, graph: Graph, starts: np.ndarray, ends: np.ndarray) -> None:
        for both in np.intersect1d(starts, ends)[:1]:
            raise ArborealError(f"{graph.vertices[both]} is both a start and a target; make it one")
        self._graph, is_end = graph, np.zeros(len(graph), bool)
        is_end[ends] = True
        live = ~is_end[graph.sources]
        edges = graph.sources[live], graph.targets[live]
        visited = reachable(len(graph), *edges, starts) & ~is_end
        self.on_the_way = visited & reachable(len(graph), *edges[::-1], ends)
        self._astray = visited & ~self.on_the_way
        self.is_certain = not self._astray.any()
        self._used = self.on_the_way[graph.sources]

    def occupancies(self, mass: np.ndarray, count: int) -> list[np.ndarray]:
        """The time spent at each vertex from this mass; from that time as a mass; and so on."""
        graph, inner = self._graph, np.flatnonzero(self.on_the_way)
        stays = [np.tile(wide.ZERO, (len(graph), 1)) for _ in range(count)]
        if len(inner):
            # Every other vertex becomes one root.
            number = np.full(len(graph), len(inner), np.int32)
            number[inner] = np.arange(len(inner))
            ends = number[graph.sources[self._used]], number[graph.targets[self._used]]
            eliminated = Elimination(len(inner) + 1, *ends, graph.rates[self._used], len(inner))
            mass = np.vstack([mass[inner], wide.ZERO])
            for stay in stays:
                mass = eliminated.occupancy(mass)
                stay[inner] = mass[:-1]
        return stays

    def arrivals(self, stay: np.ndarray, ends: list[int]) -> list[Decimal]:
        """The mass that these times send to each of the ends."""
        position = np.full(len(self._graph), -1)
        position[ends] = np.arange(len(ends))
        edges = np.flatnonzero(self._used & (position[self._graph.targets] >= 0))
        groups = position[self._graph.targets[edges]]
        order = np.argsort(groups, kind="stable")
        parts = np.split(
            self._flows(stay, edges[order]), np.searchsorted(groups[order], range(1, len(ends)))
        )
        return list(map(wide.total, parts))

    def lost(self, mass: np.ndarray, stay: np.ndarray) -> Decimal:
        """The mass that never arrives."""
        edges = np.flatnonzero(self._used & self._astray[self._graph.targets])
        return wide.total(np.vstack([mass[self._astray], self._flows(stay, edges)]))

    def _flows(self, stay: np.ndarray, edges: np.ndarray) -> np.ndarray:
        return wide.times(
            stay[self._graph.sources[edges]], wide.from_floats(self._graph.rates[edges])
        )
