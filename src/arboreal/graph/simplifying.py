"""Forms of a graph in which its cycles are easier to search."""

from dataclasses import dataclass, replace

import numpy as np

from arboreal.graph import Graph
from arboreal.graph.building import from_rates


@dataclass(frozen=True)
class Midpoint:
    """A vertex that stands on one of several parallel transitions."""

    label: str


def subdivided(graph: Graph) -> Graph:
    """The same cycles and affinities with no parallel edges. A second half has unit rates."""
    if graph.routes is None:
        return graph
    edges, names, rates = [], [], graph.rates.tolist()
    for k, back in graph.transitions:
        a, b = graph.edges[k]
        middle = Midpoint(f"{sorted(map(str, (a, b)))} {graph.name(k)}") if graph.routes[k] else b
        halves = [((a, middle), rates[k], k), ((middle, a), rates[back], back)]
        if graph.routes[k]:
            halves += [((middle, b), 1.0, k), ((b, middle), 1.0, back)]
        edges += [(edge, rate) for edge, rate, number in halves if number >= 0]
        names += [graph.name(number) for *_, number in halves if number >= 0]
    return replace(from_rates(edges, graph.vertices), names=tuple(names))


def canonical(graph: Graph) -> Graph:
    """Sorted by the vertices' names, so that nothing can depend on the order of a file's rows."""
    order = sorted(range(len(graph)), key=lambda i: str(graph.vertices[i]))
    renumbered = graph.restricted(np.array(order))
    return renumbered.with_edges(np.lexsort((renumbered.targets, renumbered.sources)))
