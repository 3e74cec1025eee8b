"""Which edges can be in a rooted tree at all.

Vertex i dominates j if every path from j to the root passes i. An edge i → j would then close a
cycle. Dominators are found by the Semi-NCA method of Georgiadis, Tarjan and Werneck, J. Graph
Algorithms Appl. 10, 69 (2006); networkx's method takes quadratic time on a ring.

Everything is kept in flat lists of integers. With a list or a dict for each vertex, Python's
garbage collector takes most of the time, and a share that grows with the graph.
"""

import numpy as np

from arboreal.graph import Graph

NONE = -1


def edges_in_some_tree(graph: Graph, root: int) -> np.ndarray:
    """Marks the edges that some tree holds. Every vertex must reach the root."""
    # From here on a vertex goes by its place in the search, where the root is 0.
    place, parent = _search_backwards(graph, root)
    sources = place[graph.sources]
    targets = place[graph.targets]
    dominator = _immediate_dominators(parent, _semidominators(parent, sources, targets))
    first, last = _descendant_ranges(dominator)
    source_dominates = (first[sources] <= first[targets]) & (first[targets] <= last[sources])
    return ~source_dominates


def _grouped(keys: np.ndarray, values: np.ndarray, size: int) -> tuple[list[int], list[int]]:
    """(starts, values): those with the key i are values[starts[i]:starts[i + 1]]."""
    order = np.argsort(keys, kind="stable")
    starts = np.searchsorted(keys[order], np.arange(size + 1))
    return starts.tolist(), values[order].tolist()


def _search_backwards(graph: Graph, root: int) -> tuple[np.ndarray, list[int]]:
    """Depth first against the edges: each vertex's place, and the place of each place's parent."""
    starts, sources = _grouped(graph.targets, graph.sources, len(graph))
    place = [NONE] * len(graph)
    parent: list[int] = []
    stack = [(root, NONE)]
    while stack:
        vertex, came_from = stack.pop()
        if place[vertex] == NONE:
            place[vertex] = len(parent)
            parent.append(came_from)
            for source in sources[starts[vertex] : starts[vertex + 1]]:
                stack.append((source, place[vertex]))
    return np.array(place), parent


def _semidominators(parent: list[int], sources: np.ndarray, targets: np.ndarray) -> list[int]:
    """For each vertex, the earliest one that it can reach by way of later vertices alone."""
    size = len(parent)
    starts, onward = _grouped(sources, targets, size)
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
