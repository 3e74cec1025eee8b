"""The labelled directed graph of the linear framework."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from arboreal.errors import ArborealError
from arboreal.graph.formatting import format_names

if TYPE_CHECKING:
    from arboreal.graph.scheme import Scheme

# Text when read from a file; anything hashable from Python.
Vertex = Any
Edge = tuple[Vertex, Vertex]


@dataclass(frozen=True, eq=False)
class Graph:
    """A Markov process: edge k goes from vertex number sources[k] to targets[k] at rates[k].

    Make one with `read_graph` or `as_graph`, which check their input. `names` has each edge's
    name, if any has one. Where two states are joined by several transitions, `routes` tells them
    apart: an edge and its reverse have the same route, and 0 is that of an ordinary pair.
    If `in_steps`, time is discrete, and the rates are the chances of each jump in one step.
    """

    vertices: tuple[Vertex, ...]
    sources: np.ndarray
    targets: np.ndarray
    rates: np.ndarray
    rate_names: tuple[str | None, ...] | None = None
    names: tuple[str | None, ...] | None = None
    routes: np.ndarray | None = None
    scheme: "Scheme | None" = None
    in_steps: bool = False

    def __len__(self) -> int:
        return len(self.vertices)

    def __repr__(self) -> str:
        return f"<Graph with {len(self)} vertices and {len(self.sources)} edges>"

    @cached_property
    def edges(self) -> list[Edge]:
        return [(self.vertices[i], self.vertices[j]) for i, j in self.pairs]

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        return list(zip(self.sources.tolist(), self.targets.tolist(), strict=True))

    @cached_property
    def structure(self) -> "Graph":
        """The same transitions with unit rates."""
        ends = (self.vertices, self.sources, self.targets)
        return Graph(
            *ends,
            np.ones(len(self.sources)),
            names=self.names,
            routes=self.routes,
            in_steps=self.in_steps,
        )

    @property
    def shape(self) -> "Graph":
        """Another name for `structure`, which programs written for release 0.2 use."""
        return self.structure

    @cached_property
    def edge_number(self) -> dict[tuple[int, int], int]:
        self.require_simple("this")
        return {pair: k for k, pair in enumerate(self.pairs)}

    @cached_property
    def routed_pairs(self) -> list[tuple[int, int, int]]:
        """(source, target, route), which tells every edge from every other."""
        routes = [0] * len(self.sources) if self.routes is None else self.routes.tolist()
        return [(i, j, route) for (i, j), route in zip(self.pairs, routes, strict=True)]

    @cached_property
    def reverse(self) -> np.ndarray:
        """The number of each edge's reverse, or -1 for a one-way edge."""
        number = {edge: k for k, edge in enumerate(self.routed_pairs)}
        return np.array([number.get((j, i, route), -1) for i, j, route in number], np.int64)

    @cached_property
    def transitions(self) -> list[tuple[int, int]]:
        """Each edge with its reverse (or -1), once, in the direction first given."""
        return [(k, back) for k, back in enumerate(self.reverse.tolist()) if not 0 <= back < k]

    def name(self, edge: int) -> str | None:
        """An edge's own name, or else that of its reverse."""
        if not self.names:
            return None
        return self.names[edge] or (
            self.names[self.reverse[edge]] if self.reverse[edge] >= 0 else None
        )

    def label(self, edge: int) -> str:
        name = self.names and self.names[edge]
        return "{} → {}".format(*self.edges[edge]) + (f" ({name})" if name else "")

    @cached_property
    def outgoing(self) -> tuple[np.ndarray, np.ndarray]:
        """(starts, edges): the edges leaving vertex i are edges[starts[i]:starts[i + 1]]."""
        edges = np.argsort(self.sources, kind="stable")
        return np.searchsorted(self.sources[edges], np.arange(len(self) + 1)), edges

    @cached_property
    def _numbers(self) -> dict[Vertex, int]:
        numbers = dict(zip(self.vertices, range(len(self)), strict=True))
        return {str(v): i for v, i in numbers.items() if type(v) is not str} | numbers

    def number(self, vertex: Vertex | None) -> int:
        """The position of a vertex; None stands for the first."""
        if vertex is None:
            return 0
        for spelling in (vertex, str(vertex)):
            if spelling in self._numbers:
                return self._numbers[spelling]
        raise ArborealError(
            f"there is no vertex {vertex!r}; the vertices are {format_names(self.vertices)}"
        )

    def numbers(self, vertices: Any) -> list[int]:
        """The positions of one vertex or of several, each once. A tuple may be a vertex's name."""
        is_one = not isinstance(vertices, Iterable) or isinstance(vertices, str)
        if is_one or (isinstance(vertices, tuple) and vertices in self._numbers):
            vertices = [vertices]
        if not (found := list(dict.fromkeys(map(self.number, vertices)))):
            raise ArborealError("at least one state is needed")
        return found

    def decimal_rates(self) -> list[Decimal]:
        """The rates as the decimals that they print as, so that 0.1 is 1/10."""
        return [Decimal(repr(rate)) for rate in self.rates.tolist()]

    def rational_rates(self) -> dict[tuple[int, int], Fraction]:
        """The same as fractions, by the numbers of each edge's ends."""
        return dict(zip(self.edge_number, map(Fraction, self.decimal_rates()), strict=True))

    def with_edges(self, kept: np.ndarray) -> "Graph":
        """All the vertices, and the edges that `kept` numbers or marks."""
        names = self.names and tuple(self.names[k] for k in _numbers_in(kept))
        routes = None if self.routes is None else self.routes[kept]
        edges = (self.sources[kept], self.targets[kept], self.rates[kept])
        return Graph(self.vertices, *edges, names=names, routes=routes, in_steps=self.in_steps)

    def spanned_by(self, edges: np.ndarray) -> "Graph":
        """The subgraph of these edges and their ends, in a time that depends on them alone."""
        part = self.with_edges(edges)
        kept, ends = np.unique(np.stack([part.sources, part.targets]), return_inverse=True)
        sources, targets = ends.reshape(2, -1).astype(np.int32)
        vertices = tuple(self.vertices[i] for i in kept.tolist())
        return replace(part, vertices=vertices, sources=sources, targets=targets)

    def restricted(self, kept: np.ndarray) -> "Graph":
        """The subgraph on the vertex numbers in `kept`."""
        renumbered = np.full(len(self), -1, np.int32)
        renumbered[kept] = np.arange(len(kept))
        part = self.with_edges((renumbered[self.sources] >= 0) & (renumbered[self.targets] >= 0))
        vertices = tuple(map(self.vertices.__getitem__, kept.tolist()))
        sources, targets = renumbered[part.sources], renumbered[part.targets]
        return replace(part, vertices=vertices, sources=sources, targets=targets)

    def require_reversible(self, purpose: str) -> None:
        if (self.reverse < 0).any():
            k = int(np.argmin(self.reverse))
            source, target = self.edges[k]
            raise ArborealError(
                f"{purpose} needs a reverse for every edge, but {self.label(k)} is one-way; "
                f"give {target} → {source} a rate"
            )

    def require_simple(self, purpose: str) -> None:
        seen: dict[frozenset[int], int] = {}
        for k, _ in self.transitions if self.routes is not None else ():
            if (twin := seen.setdefault(frozenset(self.pairs[k]), k)) != k:
                raise ArborealError(
                    f"{purpose} cannot tell parallel transitions apart, such as {self.label(twin)} "
                    f"and {self.label(k)}; put a state of its own on one of them"
                )


class MissingRatesError(ArborealError, AttributeError):
    """Rates were asked of a graph that has none. It is what `hasattr` expects, too."""


class UnratedGraph(Graph):
    """A graph whose structure is known, but whose rates are not. To ask for them is an error.

    `reason` says why, and is empty while a reader has yet to apply the parameters.
    """

    reason: str

    def __init__(self, structure: Graph, scheme: "Scheme | None", reason: str) -> None:
        # A frozen dataclass can be filled in no other way.
        for name in ("vertices", "sources", "targets", "names", "routes", "in_steps"):
            object.__setattr__(self, name, getattr(structure, name))
        object.__setattr__(self, "scheme", scheme)
        object.__setattr__(self, "reason", reason)

    @property
    def rates(self) -> np.ndarray:
        raise MissingRatesError(self.reason)


def _numbers_in(kept: np.ndarray) -> list[int]:
    return (np.flatnonzero(kept) if kept.dtype == bool else kept).tolist()
