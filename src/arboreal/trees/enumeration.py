"""Lazy enumeration of rooted spanning trees."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from arboreal.errors import TooLargeError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.searching import vertices_reaching
from arboreal.numerics.kernels.backtracking import next_trees
from arboreal.trees.counting import count_trees

Tree = tuple[Edge, ...]

MOST_LISTED = 10**8
# The size of an array of trees, chosen so that it stays in the processor's cache.
BATCH_ENTRIES = 2**17
# Listing this many candidates in plain Python is quicker than loading the compiler.
MOST_UNCOMPILED = 10_000
# In a row of successors, the root has this.
NO_SUCCESSOR = -1


def tree_batches(graph: Graph, root: Vertex | None = None) -> Iterator[np.ndarray]:
    """Every tree, as a row of successors, in arrays of bounded size."""
    graph.require_simple("a list of trees")
    nearest_first = vertices_reaching(graph, graph.number(root))
    if len(nearest_first) < len(graph):
        return
    if len(graph) == 1:
        yield np.full((1, 1), NO_SUCCESSOR, np.int32)
        return
    farthest_first = np.array(nearest_first[1:][::-1])
    starts, edges = graph.outgoing
    targets = graph.targets[edges]
    advance = _kernel_for(np.diff(starts)[farthest_first])

    # These three let the search go on from where the last batch left it.
    tried = np.zeros(len(farthest_first), np.int64)
    successor = np.full(len(graph), NO_SUCCESSOR, np.int32)
    level = 0
    while level >= 0:
        trees = np.empty((trees_per_batch(len(graph)), len(graph)), np.int32)
        found, level = advance(farthest_first, starts, targets, tried, successor, level, trees)
        if found > 0:
            yield trees[:found]


def trees_per_batch(entries_per_tree: int) -> int:
    return max(1, BATCH_ENTRIES // entries_per_tree)


def _kernel_for(choices: np.ndarray) -> Callable[..., tuple[int, int]]:
    """`choices` has the number of edges out of each vertex."""
    are_few = np.log(choices).sum() < math.log(MOST_UNCOMPILED)
    if are_few and "numba" not in sys.modules:
        return next_trees
    return _compiled_next_trees()


@cache
def _compiled_next_trees() -> Callable[..., tuple[int, int]]:
    from arboreal.numerics.kernels.compiler import compiled

    return compiled(next_trees)


def spanning_trees(graph: Graph, root: Vertex | None = None) -> Iterator[Tree]:
    """Every tree rooted at `root`, one at a time, as a tuple of (source, target) edges."""
    for batch in tree_batches(graph, root):
        yield from named_trees(graph, batch)


def named_trees(graph: Graph, batch: np.ndarray) -> Iterator[Tree]:
    """Rows of successors as tuples of edges."""
    names = graph.vertices
    for row in batch.tolist():
        yield tuple((names[i], names[j]) for i, j in enumerate(row) if j != NO_SUCCESSOR)


def count_up_to(graph: Graph, root: Vertex | None, most: int) -> int | None:
    """The number of trees, or None if there are more than `most`."""
    nearest_first = vertices_reaching(graph, graph.number(root))
    if len(nearest_first) < len(graph):
        return 0
    # Edges that lead nearer the root cannot form a cycle, which bounds the count at once.
    rank = np.argsort(nearest_first)
    leads_nearer = rank[graph.targets] < rank[graph.sources]
    choices = np.bincount(graph.sources[leads_nearer], minlength=len(graph))
    if math.prod(choices[rank > 0].tolist()) > most:
        return None
    count = count_trees(graph, root)
    return count if count <= most else None


def require_listable(graph: Graph, root: Vertex | None, most: int, instead: str) -> int:
    """The number of trees. If it is above `most`, the error advises what to do `instead`."""
    count = count_up_to(graph, root, most)
    if count is None:
        raise TooLargeError(f"there are more than {most:,} trees, which is the limit; {instead}")
    return count
