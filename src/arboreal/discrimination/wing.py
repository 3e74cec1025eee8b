"""The structure of one wing of a butterfly graph (Fig. 2A)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from arboreal.errors import ArborealError
from arboreal.graph import Graph
from arboreal.graph.building import both_ways, from_rates
from arboreal.graph.formatting import format_names

Link = tuple[str, str]


@dataclass(frozen=True)
class Wing:
    """A connected reversible graph with a reference, an exit and one energetic edge z1 → z2.

    Parameters
    ----------
    reference, exit : the vertex that the wings share, and where the substrate is accepted
    energetic : the edge whose rate m multiplies
    edges : each reversible pair once; names become text
    tree : where both rates are drawn; by default it is breadth-first from the reference

    >>> Wing(reference=1, exit=3, energetic=(2, 3), edges=[(1, 2), (1, 3), (2, 3)]).proximal
    ('2', '3')
    """

    reference: str
    exit: str
    energetic: Link
    edges: tuple[Link, ...]
    tree: tuple[Link, ...] | None = None

    def __post_init__(self) -> None:
        for field, value in {
            "reference": str(self.reference),
            "exit": str(self.exit),
            "energetic": _links([self.energetic], "energetic")[0],
            "edges": _links(self.edges, "edges"),
            "tree": None if self.tree is None else _links(self.tree, "tree"),
        }.items():
            object.__setattr__(self, field, value)
        self._check()

    @cached_property
    def vertices(self) -> tuple[str, ...]:
        """The reference first, the rest in order of first mention."""
        return tuple(dict.fromkeys([self.reference, *(v for edge in self.edges for v in edge)]))

    @cached_property
    def proximal(self) -> tuple[str, ...]:
        """The K neighbours of the reference."""
        return tuple(b for a, b in both_ways(self.edges) if a == self.reference)

    @cached_property
    def sampling_tree(self) -> tuple[Link, ...]:
        """Edges (nearer, farther) in an order that grows out from the reference."""
        return _breadth_first(self.edges if self.tree is None else self.tree, self.reference)

    @cached_property
    def free_edges(self) -> tuple[Link, ...]:
        """The edges whose rates are independent at equilibrium."""
        in_tree = dict.fromkeys(both_ways(self.sampling_tree))
        return (*in_tree, *(edge for edge in self.edges if edge not in in_tree))

    @cached_property
    def graph(self) -> Graph:
        """The structure as a graph with unit rates; edges 2k and 2k + 1 are edges[k] and back."""
        return from_rates(((edge, 1.0) for edge in both_ways(self.edges)), self.vertices)

    def _check(self) -> None:
        known: set[Link] = set()
        for a, b in self.edges:
            if a == b:
                raise ArborealError(f"edges: [{a}, {b}] is a self-loop; remove it")
            if (a, b) in known:
                raise ArborealError(f"edges: [{a}, {b}] is there twice; list each pair once")
            known |= {(a, b), (b, a)}
        named = list(dict.fromkeys(v for edge in self.edges for v in edge))
        for role, vertex in (("reference", self.reference), ("exit", self.exit)):
            if vertex not in named:
                raise ArborealError(
                    f"{role}: {vertex} is on no edge; use one of {format_names(named)}"
                )
        if self.exit == self.reference:
            raise ArborealError("exit: it is the reference; choose another vertex")
        if self.energetic not in known:
            raise ArborealError(
                f"energetic: [{', '.join(self.energetic)}] is not an edge; "
                "choose one of the edges, or add it to them"
            )
        if cut_off := self._unreached(self.edges):
            raise ArborealError(
                f"edges: the wing is disconnected, with no path from the reference to "
                f"{format_names(cut_off)}; add an edge that joins them"
            )
        if self.tree is not None and (
            not known.issuperset(self.tree)
            or len(self.tree) != len(named) - 1
            or self._unreached(self.tree)
        ):
            raise ArborealError(
                f"tree: it must be {len(named) - 1} of the wing's edges that join all its "
                "vertices; mend it, or leave it out"
            )

    def _unreached(self, edges: Sequence[Link]) -> list[str]:
        reached = {farther for _, farther in _breadth_first(edges, self.reference)}
        return [v for v in self.vertices[1:] if v not in reached]


def _links(pairs: Iterable[Any], field: str) -> tuple[Link, ...]:
    links = []
    for pair in pairs:
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise ArborealError(f"{field}: {pair!r} is not a pair of vertices; write [a, b]")
        links.append((str(pair[0]), str(pair[1])))
    return tuple(links)


def _breadth_first(edges: Sequence[Link], root: str) -> tuple[Link, ...]:
    around: dict[str, list[str]] = {}
    for a, b in both_ways(edges):
        around.setdefault(a, []).append(b)
    queue, parent = [root], {root: root}
    for vertex in queue:
        for other in around.get(vertex, []):
            if other not in parent:
                parent[other] = vertex
                queue.append(other)
    return tuple((parent[v], v) for v in queue[1:])
