"""Path entropies (Eq. 5), cycle bases and the cycle condition."""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, Self

from arboreal.errors import ArborealError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.rows import Rows, WithAddedField
from arboreal.graph.simplifying import Midpoint, subdivided
from arboreal.numerics.precision import decimal_digits

TOLERANCE = 1e-9
# Entropies are integers in this unit, so sums along paths add no rounding of their own.
UNIT = 2.0**-80
# What writing two rates in float64 can do to the logarithm of their ratio, with room to spare.
RATE_ROUNDING = 2.0**-50


class _Cycle(NamedTuple):
    vertices: tuple[Vertex, ...]
    affinity: float


class Cycle(WithAddedField, _Cycle):  # type: ignore[misc]
    """A closed path, given without repeating its first vertex, and the entropy S of one turn.

    `names` has the name, or None, of the transition that leaves each vertex.
    """

    _added_field = "names"
    names: tuple[str | None, ...] = ()

    def __new__(
        cls, vertices: tuple[Vertex, ...], affinity: float, names: tuple[str | None, ...] = ()
    ) -> Self:
        cycle = _Cycle.__new__(cls, vertices, affinity)
        cycle.names = names
        return cycle


def path_entropy(graph: Graph, path: Sequence[Vertex]) -> float:
    """S(P) of Eq. 5: the logarithm of the forward rates over the backward rates along a path."""
    graph.require_simple("the entropy of a path of vertices")
    terms = []
    for i, j in pairwise(graph.number(vertex) for vertex in path):
        for a, b in ((i, j), (j, i)):
            if (a, b) not in graph.edge_number:
                raise ArborealError(
                    f"a path entropy needs the edge {graph.vertices[a]} → {graph.vertices[b]}"
                )
        terms.append(_entropy(*(graph.rates[graph.edge_number[e]] for e in ((i, j), (j, i)))))
    return sum(terms) * UNIT


def energetically_similar(
    first: Sequence[Vertex], second: Sequence[Vertex], energetic: Collection[Edge]
) -> bool:
    """Whether two paths with the same ends cross the same energetic edges, each way (Eq. 11).

    Parameters
    ----------
    first, second : the vertices of each path
    energetic : a list of edges

    >>> energetically_similar([1, 2, 3], [1, 3], [(2, 3)])
    False
    """
    if not all(isinstance(edge, tuple | list) and len(edge) == 2 for edge in energetic):
        raise ArborealError(
            f"energetic must be a list of edges, such as [(2, 3)], not {energetic!r}"
        )
    first, second = ([str(v) for v in path] for path in (first, second))
    energetic = [(str(a), str(b)) for a, b in energetic]

    def crossed(path: Sequence[Vertex]) -> list[set[Edge]]:
        return [set(pairwise(way)) & set(energetic) for way in (path, path[::-1])]

    return (first[0], first[-1]) == (second[0], second[-1]) and crossed(first) == crossed(second)


def cycle_basis(graph: Graph) -> Rows[Cycle]:
    """One minimal cycle for each reversible edge outside a breadth-first spanning tree."""
    graph.require_reversible("a cycle basis")
    graph = subdivided(graph)
    forest = Forest(edge_entropies(graph))
    return Rows(forest.named_cycle(graph, chord) for chord in forest.chords)


def balances(graph: Graph, tolerance: float = TOLERANCE) -> bool:
    return not Forest(edge_entropies(subdivided(graph))).broken(tolerance)


def require_balance(graph: Graph, tolerance: float = TOLERANCE) -> None:
    forest = Forest(edge_entropies(graph))
    if broken := forest.broken(tolerance):
        cycle = min((forest.named_cycle(graph, c) for c in broken), key=lambda c: len(c.vertices))
        raise ArborealError(imbalance(cycle, tolerance))


def imbalance(cycle: Cycle, tolerance: float) -> str:
    return (
        "the rates break detailed balance: the cycle "
        f"{' → '.join(map(str, cycle.vertices + cycle.vertices[:1]))} has affinity "
        f"{cycle.affinity:.6g}, above the tolerance {tolerance:g}; give equilibrium rates, "
        "or raise the tolerance if they are rounded"
    )


Entropies = dict[int, dict[int, int]]


def edge_entropies(graph: Graph) -> Entropies:
    """entropies[i][j] for each edge of a reversible graph, in UNITs."""
    entropies: Entropies = {i: {} for i in range(len(graph))}
    rates = graph.rates.tolist()
    for (i, j), rate, back in zip(graph.pairs, rates, graph.reverse.tolist(), strict=True):
        entropies[i][j] = -entropies[j][i] if i in entropies[j] else _entropy(rate, rates[back])
    return entropies


def _entropy(forward: float, backward: float) -> int:
    with decimal_digits(30):
        ratio = Decimal(repr(float(forward))) / Decimal(repr(float(backward)))
        return round(ratio.ln() / Decimal(UNIT))


def is_balanced(affinity: int, length: int, tolerance: float) -> bool:
    return abs(affinity) * UNIT <= max(tolerance, length * RATE_ROUNDING)


def require_tolerance(tolerance: float) -> None:
    if not 0 <= tolerance < math.inf:
        raise ArborealError(f"the tolerance must be zero or a positive number, not {tolerance}")


class Forest:
    """A breadth-first spanning forest that avoids the `removed` pairs (each smaller first)."""

    def __init__(
        self, entropies: Entropies, removed: Collection[tuple[int, int]] = (), root: int = 0
    ) -> None:
        self.entropies = entropies
        self.parent: dict[int, int] = {}
        self.depth: dict[int, int] = {}
        self.potential: dict[int, int] = {}
        self.chords: list[tuple[int, int]] = []
        for start in (root, *entropies):
            if start in self.parent:
                continue
            self.parent[start], self.depth[start], self.potential[start] = start, 0, 0
            queue = [start]
            for i in queue:
                for j, entropy in entropies[i].items():
                    if (min(i, j), max(i, j)) in removed:
                        continue
                    if j not in self.parent:
                        self.parent[j], self.depth[j] = i, self.depth[i] + 1
                        self.potential[j] = self.potential[i] + entropy
                        queue.append(j)
                    elif i < j and self.parent[i] != j:
                        self.chords.append((i, j))

    def affinity(self, chord: tuple[int, int]) -> int:
        i, j = chord
        return self.potential[i] + self.entropies[i][j] - self.potential[j]

    def is_broken(self, chord: tuple[int, int], tolerance: float) -> bool:
        length = self.depth[chord[0]] + self.depth[chord[1]] + 1
        return not is_balanced(self.affinity(chord), length, tolerance)

    def broken(self, tolerance: float) -> list[tuple[int, int]]:
        return [chord for chord in self.chords if self.is_broken(chord, tolerance)]

    def cycle(self, chord: tuple[int, int]) -> list[int]:
        """The chord's cycle, which starts by crossing it."""
        back, onward = [chord[0]], [chord[1]]
        while back[-1] != onward[-1]:
            deeper = back if self.depth[back[-1]] > self.depth[onward[-1]] else onward
            deeper.append(self.parent[deeper[-1]])
        closed = onward + back[-2::-1]
        return [closed[-1], *closed[:-1]]

    def pairs_around(self, chord: tuple[int, int]) -> frozenset[tuple[int, int]]:
        members = self.cycle(chord)
        return frozenset((min(pair), max(pair)) for pair in pairwise([*members, members[0]]))

    def named_cycle(self, graph: Graph, chord: tuple[int, int]) -> Cycle:
        """Oriented so that its affinity is not negative."""
        affinity = self.affinity(chord) * UNIT if self.is_broken(chord, 0.0) else 0.0
        members = self.cycle(chord if affinity >= 0 else chord[::-1])
        if isinstance(graph.vertices[members[0]], Midpoint):
            members.insert(0, members.pop())
        steps = [
            (i, j)
            for i, j in pairwise([*members, members[0]])
            if not isinstance(graph.vertices[i], Midpoint)
        ]
        vertices = tuple(graph.vertices[i] for i, _ in steps)
        names = tuple(graph.name(graph.edge_number[step]) for step in steps)
        return Cycle(vertices, abs(affinity), names)
