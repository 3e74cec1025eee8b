"""The most probable trees, by Lawler's partition of the search space."""

import heapq
import math
from collections.abc import Iterator
from itertools import count as counter
from typing import NamedTuple

import networkx as nx
import numpy as np

from arboreal.errors import require_whole_number
from arboreal.graph import Graph, Vertex
from arboreal.graph.rows import Rows
from arboreal.numerics.kernels.edmonds import cheapest_tree
from arboreal.progress import tracked
from arboreal.trees.distribution import require_root
from arboreal.trees.enumeration import Tree
from arboreal.trees.sums import log_tree_sum


class RankedTree(NamedTuple):
    edges: Tree
    probability: float
    log_probability: float


def most_probable_trees(graph: Graph, count: int, root: Vertex | None = None) -> Rows[RankedTree]:
    """The `count` likeliest trees of the arboreal distribution, without listing the rest."""
    top = require_root(graph, root)
    total = log_tree_sum(graph, top)
    ranked, count = Rows[RankedTree](), require_whole_number(count, "count")
    for _, edges in zip(tracked(range(count), "ranking"), _by_weight(graph, top), strict=False):
        log_probability = min(0.0, math.fsum(np.log(graph.rates[edges])) - total)
        tree = tuple(graph.edges[e] for e in edges[np.argsort(graph.sources[edges])])
        ranked.append(RankedTree(tree, math.exp(log_probability), log_probability))
    return ranked


def _usable(graph: Graph, root: int) -> np.ndarray:
    """An edge i → j is in no tree if every path from j to the root passes i."""
    backwards = nx.DiGraph((j, i) for i, j in graph.pairs)
    dominators = nx.immediate_dominators(backwards, root)
    tree = nx.DiGraph((above, v) for v, above in dominators.items() if v != root)
    first, last = np.empty((2, len(graph)), int)
    for time, (_, v, way) in enumerate(nx.dfs_labeled_edges(tree, root)):
        (first if way == "forward" else last)[v] = time
    return (first[graph.targets] < first[graph.sources]) | (
        last[graph.targets] > last[graph.sources]
    )


def _by_weight(graph: Graph, root: int) -> Iterator[np.ndarray]:
    """Each queued part holds the trees that share its parent's first k edges but not the next.

    A part waits under a lower bound on its cost, and is solved only on reaching the front.
    """
    if len(graph) == 1:
        yield np.empty(0, np.int64)
        return
    costs = -np.log(graph.rates)
    ticket = counter(0, -1)
    queue: list[tuple] = [(-math.inf, 0, _usable(graph, root), None, 0, None)]
    while queue:
        cost, _, allowed, parent, k, solution = heapq.heappop(queue)
        if solution is None:
            if parent is not None:
                allowed = allowed & ~np.isin(graph.sources, graph.sources[parent[:k]])
                allowed[parent[:k]], allowed[parent[k]] = True, False
            offered = np.where(allowed, costs, np.inf)
            solution = cheapest_tree(len(graph), root, graph.sources, graph.targets, offered)
            if len(solution[0]):
                found = math.fsum(costs[solution[0]])
                heapq.heappush(queue, (found, next(ticket), allowed, None, 0, solution))
            continue
        tree, reduced = solution
        yield tree
        reduced[tree] = np.inf
        penalty = np.full(len(graph), np.inf)
        np.minimum.at(penalty, graph.sources, reduced)
        for k, extra in enumerate(penalty[graph.sources[tree]].tolist()):
            if extra < math.inf:
                heapq.heappush(queue, (cost + extra, next(ticket), allowed, tree, k, None))
