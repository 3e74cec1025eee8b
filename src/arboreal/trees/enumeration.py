"""Lazy enumeration of rooted spanning trees."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from arboreal.errors import TooLargeError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.connectivity import vertices_reaching
from arboreal.numerics.kernels.backtracking import next_trees
from arboreal.trees.counting import count_trees

Tree = tuple[Edge, ...]

MOST_LISTED = 10**8
BATCH_ENTRIES = 2**17


def tree_batches(graph: Graph, root: Vertex | None = None) -> Iterator[np.ndarray]:
    """Every tree, in arrays of bounded size."""
    graph.require_simple("a list of trees")
    nearest_first = vertices_reaching(graph, graph.number(root))
    if len(nearest_first) < len(graph):
        return
    if len(graph) == 1:
        yield np.full((1, 1), -1, np.int32)
        return
    order = np.array(nearest_first[:0:-1])
    starts, edges = graph.outgoing
    targets = graph.targets[edges]
    tried, successor = np.zeros(len(order), np.int64), np.full(len(graph), -1, np.int32)
    # Loading numba takes longer than listing a few trees without it.
    few = "numba" not in sys.modules and np.log10(np.diff(starts)[order]).sum() < 4
    level, advance = 0, next_trees if few else _compiled_next_trees()
    while level >= 0:
        trees = np.empty((max(1, BATCH_ENTRIES // len(graph)), len(graph)), np.int32)
        found, level = advance(order, starts, targets, tried, successor, level, trees)
        if found:
            yield trees[:found]


@cache
def _compiled_next_trees() -> Callable[..., tuple[int, int]]:
    from arboreal.numerics.kernels.compiler import compiled

    return compiled(next_trees)


def spanning_trees(graph: Graph, root: Vertex | None = None) -> Iterator[Tree]:
    """Every tree rooted at `root`, one at a time, as a tuple of (source, target) edges."""
    for batch in tree_batches(graph, root):
        yield from named_trees(graph, batch)


def named_trees(graph: Graph, batch: np.ndarray) -> Iterator[Tree]:
    names = graph.vertices
    for row in batch.tolist():
        yield tuple((names[i], names[j]) for i, j in enumerate(row) if j >= 0)


def require_listable(graph: Graph, root: Vertex | None, most: int, instead: str) -> int:
    # Edges that lead nearer the root cannot form a cycle, which bounds the count at once.
    rank = np.full(len(graph), len(graph))
    nearest_first = vertices_reaching(graph, graph.number(root))
    rank[nearest_first] = range(len(nearest_first))
    nearer = np.bincount(graph.sources, rank[graph.targets] < rank[graph.sources], len(graph))
    count = math.prod(int(n) for n in nearer[rank > 0])
    if count <= most:
        count = count_trees(graph, root)
    if count > most:
        raise TooLargeError(f"there are more than {most:,} trees, which is the limit; {instead}")
    return count
