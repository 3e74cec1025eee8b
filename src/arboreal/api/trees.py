"""Spanning trees, and the arboreal distribution."""

from collections.abc import Iterator, Mapping
from typing import Unpack

import numpy as np

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.graph import Edge, Vertex
from arboreal.graph.rows import Rows
from arboreal.trees.counting import count_trees as _count_trees
from arboreal.trees.distribution import arboreal_distribution as _arboreal_distribution
from arboreal.trees.distribution import edge_probabilities as _edge_probabilities
from arboreal.trees.distribution import sample_trees as _sample_trees
from arboreal.trees.enumeration import Tree
from arboreal.trees.enumeration import spanning_trees as _spanning_trees
from arboreal.trees.enumeration import tree_batches as _tree_batches
from arboreal.trees.maps import barrier_energies as _barrier_energies
from arboreal.trees.ranking import RankedTree
from arboreal.trees.ranking import most_probable_trees as _most_probable_trees


def count_trees(
    graph: GraphLike,
    root: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> int:
    """The exact number of rooted spanning trees. Parallel transitions give different trees.

    Parameters
    ----------
    graph : anything that `as_graph` takes; it needs no rates
    root : the vertex that all edges lead to; by default the first

    >>> from arboreal import hypercube
    >>> count_trees(hypercube(4))
    42467328
    """
    return _count_trees(to_graph(graph, parameters, reading), root)


def spanning_trees(
    graph: GraphLike,
    root: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Iterator[Tree]:
    """Every tree rooted at `root`, one at a time, as a tuple of (source, target) edges.

    Parameters
    ----------
    graph : anything that `as_graph` takes; it needs no rates
    root : the vertex that all edges lead to; by default the first

    >>> from arboreal import complete_graph
    >>> next(spanning_trees(complete_graph(3), root="1"))
    (('2', '1'), ('3', '1'))
    """
    return _spanning_trees(to_graph(graph, parameters, reading), root)


def tree_batches(
    graph: GraphLike,
    root: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Iterator[np.ndarray]:
    """Every tree, in arrays of bounded size.

    A row is a tree: entry i is the position in graph.vertices of the vertex after i; the root
    has -1.

    Parameters
    ----------
    graph : anything that `as_graph` takes; it needs no rates
    root : the vertex that all edges lead to; by default the first

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> next(tree_batches(ring)).shape
    (3, 3)
    """
    return _tree_batches(to_graph(graph, parameters, reading), root)


def arboreal_distribution(
    graph: GraphLike,
    root: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> dict[Tree, float]:
    """Every tree with its probability (Eq. 10), for graphs with at most a million trees.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    root : the vertex that all edges lead to; by default the first

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> len(arboreal_distribution(ring))
    3
    """
    return _arboreal_distribution(to_graph(graph, parameters, reading), root)


def edge_probabilities(
    graph: GraphLike,
    root: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> dict[Edge, float]:
    """Each edge's probability of being in the tree, with no tree listed and no subtraction.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    root : the vertex that all edges lead to; by default the first

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> round(edge_probabilities(ring)["b", "a"], 4)
    0.6667
    """
    return _edge_probabilities(to_graph(graph, parameters, reading), root)


def sample_trees(
    graph: GraphLike,
    count: int,
    root: Vertex | None = None,
    *,
    seed: int | None = None,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> list[Tree]:
    """Independent trees, drawn exactly from the arboreal distribution.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    count : how many
    root : the vertex that all edges lead to; by default the first
    seed : fixes the draws

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> len(sample_trees(ring, 1e3, seed=1))
    1000
    """
    return _sample_trees(to_graph(graph, parameters, reading), count, root, seed=seed)


def most_probable_trees(
    graph: GraphLike,
    count: int,
    root: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Rows[RankedTree]:
    """The `count` likeliest trees of the arboreal distribution, without listing the rest.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    count : how many
    root : the vertex that all edges lead to; by default the first

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> round(most_probable_trees(ring, 1, "b")[0].probability, 4)
    0.4
    """
    return _most_probable_trees(to_graph(graph, parameters, reading), count, root)


def barrier_energies(
    graph: GraphLike,
    vertex_energies: Mapping[Vertex, float] | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> dict[Edge, float]:
    """W in the Arrhenius form ℓ(i→j) = exp(ε(i) - W(i→j)), for any ε (zero by default).

    Parameters
    ----------
    graph : anything that `as_graph` takes
    vertex_energies : ε for each vertex

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> round(barrier_energies(ring)["a", "b"], 4)
    -0.6931
    """
    return _barrier_energies(to_graph(graph, parameters, reading), vertex_energies)
