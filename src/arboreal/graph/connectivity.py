"""Which states lead to which."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from arboreal.errors import ArborealError
from arboreal.graph import Graph
from arboreal.graph.formatting import format_names


def vertices_reaching(graph: Graph, root: int) -> list[int]:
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


def closed_classes(graph: Graph) -> list[np.ndarray]:
    """The vertex numbers of each set of states that is never left, in the order of the graph."""
    ends = (graph.sources, graph.targets)
    adjacency = csr_array((np.ones(len(graph.sources)), ends), (len(graph), len(graph)))
    count, label = connected_components(adjacency, connection="strong")
    leaky = np.zeros(count, bool)
    leaky[label[graph.sources][label[graph.sources] != label[graph.targets]]] = True
    members = np.flatnonzero(~leaky[label])
    members = members[np.argsort(label[members], kind="stable")]
    return sorted(
        np.split(members, np.flatnonzero(np.diff(label[members])) + 1), key=lambda c: c[0]
    )


def closed_class(graph: Graph) -> np.ndarray:
    first, *others = classes = closed_classes(graph)
    if others:
        names = [
            "{" + format_names([graph.vertices[i] for i in each]) + "}" for each in classes[:9]
        ]
        raise ArborealError(
            f"there is no single steady state: {len(classes)} closed classes are never left once "
            f"entered, {format_names(names, count=len(classes))}; say where the process starts "
            "(steady-state --start), or join them with an edge"
        )
    return first


def reachable(
    size: int, sources: np.ndarray, targets: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """Marks the vertices to which these edges lead from any of the starts."""
    ends = np.append(sources, np.full(len(starts), size)), np.append(targets, starts)
    adjacency = csr_array((np.ones(len(ends[0])), ends), (size + 1, size + 1))
    marks = np.zeros(size + 1, bool)
    marks[breadth_first_order(adjacency, size, return_predecessors=False)] = True
    return marks[:-1]
