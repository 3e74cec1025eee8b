"""Which edges can be in a rooted tree at all.

Vertex i dominates j if every path from j to the root passes i. An edge i → j would then close a
cycle. Dominators are found by the Semi-NCA method of Georgiadis, Tarjan and Werneck, J. Graph
Algorithms Appl. 10, 69 (2006); networkx's method takes quadratic time on a ring.
"""

import numpy as np

from arboreal.graph import Graph
from arboreal.graph.searching import group_by_vertex, search_depth_first


def edges_in_some_tree(graph: Graph, root: int) -> np.ndarray:
    """Marks the edges that some tree holds. Every vertex must reach the root."""
    # The search runs against the edges.
    order, found_from = search_depth_first(len(graph), graph.targets, graph.sources, [root])
    # From here on a vertex goes by its place in the search. The root is 0, and its own parent.
    place = np.argsort(order)
    parent = [0, *place[np.array(found_from)[order[1:]]].tolist()]
    sources = place[graph.sources]
    targets = place[graph.targets]
    dominator = _immediate_dominators(parent, _semidominators(parent, sources, targets))
    first, last = _descendant_ranges(dominator)
    source_dominates = (first[sources] <= first[targets]) & (first[targets] <= last[sources])
    return ~source_dominates


def _semidominators(parent: list[int], sources: np.ndarray, targets: np.ndarray) -> list[int]:
    """For each vertex, the earliest one that it can reach by way of later vertices alone."""
    size = len(parent)
    starts, onward = group_by_vertex(sources, targets, size)
    semidominator = list(range(size))
    # A shortcut up the search tree, and the earliest semidominator of the vertices that it skips.
    ancestor = list(parent)
    earliest = list(range(size))
    for vertex in range(size - 1, 0, -1):
        for target in onward[starts[vertex] : starts[vertex + 1]]:
            if target > vertex:
                _shorten_path(target, vertex, ancestor, earliest)
            semidominator[vertex] = min(semidominator[vertex], earliest[target])
        earliest[vertex] = semidominator[vertex]
    return semidominator


def _shorten_path(start: int, limit: int, ancestor: list[int], earliest: list[int]) -> None:
    """Make `start`, and those above it, skip all of their ancestors that are later than `limit`."""
    path = []
    vertex = start
    while ancestor[vertex] > limit:
        path.append(vertex)
        vertex = ancestor[vertex]
    for vertex in reversed(path):
        above = ancestor[vertex]
        earliest[vertex] = min(earliest[vertex], earliest[above])
        ancestor[vertex] = ancestor[above]


def _immediate_dominators(parent: list[int], semidominator: list[int]) -> list[int]:
    """Each is the nearest dominator of the parent that is no later than the semidominator."""
    dominator = list(parent)
    for vertex in range(1, len(parent)):
        while dominator[vertex] > semidominator[vertex]:
            dominator[vertex] = dominator[dominator[vertex]]
    return dominator


def _descendant_ranges(dominator: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Numbers such that i dominates just those j with first[i] <= first[j] <= last[i]."""
    size = len(dominator)
    dominated = [1] * size
    for vertex in range(size - 1, 0, -1):
        dominated[dominator[vertex]] += dominated[vertex]
    first = [0] * size
    next_free = [1] * size
    for vertex in range(1, size):
        first[vertex] = next_free[dominator[vertex]]
        next_free[dominator[vertex]] += dominated[vertex]
        next_free[vertex] = first[vertex] + 1
    return np.array(first), np.array(first) + np.array(dominated) - 1
