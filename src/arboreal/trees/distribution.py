"""The arboreal distribution: a tree's probability is proportional to the product of its rates."""

import math
from collections.abc import Iterator

import numpy as np

from arboreal.errors import ArborealError, TooLargeError, require_whole_number
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.connectivity import vertices_reaching
from arboreal.graph.formatting import format_names
from arboreal.numerics.kernels import wide
from arboreal.numerics.kernels.wilson import walk_trees
from arboreal.progress import tracked
from arboreal.trees.enumeration import (
    BATCH_ENTRIES,
    Tree,
    named_trees,
    require_listable,
    spanning_trees,
)
from arboreal.trees.maps import barrier_energies, tree_energy
from arboreal.trees.sums import log_tree_sum

MOST_FOR_ELIMINATION = 2000
TRIAL_TREES = 4


def require_root(graph: Graph, root: Vertex | None) -> int:
    graph.require_simple("the distribution of trees")
    top = graph.number(root)
    reached = set(vertices_reaching(graph, top))
    if stranded := [v for i, v in enumerate(graph.vertices) if i not in reached]:
        raise ArborealError(
            f"no tree is rooted at {graph.vertices[top]}, because no path leads there from "
            f"{format_names(stranded)}; choose a root that every vertex can reach"
        )
    return top


def arboreal_distribution(graph: Graph, root: Vertex | None = None) -> dict[Tree, float]:
    """Every tree with its probability (Eq. 10), for graphs with at most a million trees."""
    total = log_tree_sum(graph, require_root(graph, root))
    require_listable(graph, root, 10**6, "use most_probable_trees or sample_trees")
    barriers = barrier_energies(graph)
    return {t: math.exp(-tree_energy(t, barriers) - total) for t in spanning_trees(graph, root)}


def edge_probabilities(graph: Graph, root: Vertex | None = None) -> dict[Edge, float]:
    """Each edge's probability of being in the tree, with no tree listed and no subtraction."""
    top = require_root(graph, root)
    if len(graph) > MOST_FOR_ELIMINATION:
        raise TooLargeError(
            f"edge probabilities are limited to {MOST_FOR_ELIMINATION:,} vertices; "
            "estimate them from sampled trees"
        )
    return dict(zip(graph.edges, _Conditioner(graph, top).chances().tolist(), strict=True))


def sample_trees(
    graph: Graph, count: int, root: Vertex | None = None, *, seed: int | None = None
) -> list[Tree]:
    """Independent trees, drawn exactly from the arboreal distribution."""
    batches = sampled_batches(graph, count, root, seed=seed)
    return [tree for batch in batches for tree in named_trees(graph, batch)]


def sampled_batches(
    graph: Graph, count: int, root: Vertex | None = None, *, seed: int | None = None
) -> Iterator[np.ndarray]:
    """As `sample_trees`, in the arrays of `tree_batches`.

    Wilson's walk is used unless a trial shows that it gets trapped. The trial's trees are
    thrown away, because keeping only quick walks would bias the sample.
    """
    top, size, count = require_root(graph, root), len(graph), require_whole_number(count, "count")
    generator = np.random.default_rng(seed)
    walk = (*_jump_table(graph), top, generator)
    patience = TRIAL_TREES * min(2000 + size**3, 5 * 10**7)
    walkable = walk_trees(*walk, patience, np.empty((TRIAL_TREES, size), np.int32))
    if not walkable and size > MOST_FOR_ELIMINATION:
        raise TooLargeError(
            "these rates trap a random walk, and sampling without one is limited to "
            f"{MOST_FOR_ELIMINATION:,} vertices; lump the states that exchange quickly"
        )
    conditioner = None if walkable else _Conditioner(graph, top)
    rows = max(1, BATCH_ENTRIES // size ** (1 if walkable else 3))

    def batch(start: int) -> np.ndarray:
        trees = np.empty((min(rows, count - start), size), np.int32)
        if conditioner:
            trees[:] = [conditioner.draw(generator) for _ in trees]
        else:
            walk_trees(*walk, 2**62, trees)
        return trees

    return map(batch, tracked(range(0, count, rows), "sampling"))


def _jump_table(graph: Graph) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    starts, edges = graph.outgoing
    thresholds = graph.rates[edges]
    for rates in np.split(thresholds, starts[1:-1]):
        if len(rates):
            np.cumsum(rates / rates.max(), out=rates)
            rates /= rates[-1]
    return starts.astype(np.uint32), graph.targets[edges].astype(np.uint32), thresholds


class _Conditioner:
    """The graph as `wide.tree_edges` wants it: near vertices together, and the root last."""

    def __init__(self, graph: Graph, root: int) -> None:
        self._graph = graph
        self._order = np.array(vertices_reaching(graph, root)[::-1])
        ordered = graph.restricted(self._order)
        starts, self._numbers = ordered.outgoing
        self._edges = (starts, ordered.targets[self._numbers])
        self._rates = wide.from_floats(graph.rates[self._numbers])

    def chances(self) -> np.ndarray:
        chances = np.empty(len(self._numbers))
        chances[self._numbers] = wide.tree_edges(self._edges, self._rates, np.empty(0))[0]
        return chances

    def draw(self, generator: np.random.Generator) -> np.ndarray:
        chosen = wide.tree_edges(self._edges, self._rates, generator.random(len(self._order)))[1]
        successor = np.full(len(self._order), -1)
        successor[self._order[:-1]] = self._graph.targets[self._numbers[chosen[:-1]]]
        return successor
