"""Minimal paths in a tree, the map Φ, and the weights of Eqs. 3, 9 and 10."""

import math
from collections.abc import Mapping
from itertools import pairwise

from arboreal.errors import ArborealError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.numerics.elimination import Rates
from arboreal.numerics.precision import Number
from arboreal.trees.enumeration import Tree


def minimal_path(tree: Tree, vertex: Vertex) -> tuple[Vertex, ...]:
    """The vertices on the way from `vertex` to the tree's root.

    Parameters
    ----------
    tree : its edges, each (source, target)
    vertex : where the path starts

    >>> minimal_path((("b", "a"), ("c", "b")), "c")
    ('c', 'b', 'a')
    """
    successor = dict(tree)
    if tree and vertex not in successor and vertex not in successor.values():
        raise ArborealError(f"there is no vertex {vertex!r} in the tree")
    path = [vertex]
    while path[-1] in successor:
        path.append(successor.pop(path[-1]))
    return tuple(path)


def reroot(tree: Tree, root: Vertex) -> Tree:
    """The map Φ: the same tree with the path from `root` to the old root reversed.

    Parameters
    ----------
    tree : its edges, each (source, target)
    root : the new root

    >>> reroot((("b", "a"), ("c", "b")), "b")
    (('a', 'b'), ('c', 'b'))
    """
    path = set(pairwise(minimal_path(tree, root)))
    return tuple((b, a) if (a, b) in path else (a, b) for a, b in tree)


def tree_weight(tree: Tree, rates: Rates) -> Number:
    """q(T), the product of the rates on the tree."""
    return math.prod(rates[edge] for edge in tree)


def barrier_energies(
    graph: Graph, vertex_energies: Mapping[Vertex, float] | None = None
) -> dict[Edge, float]:
    """W in the Arrhenius form ℓ(i→j) = exp(ε(i) - W(i→j)), for any ε (zero by default)."""
    graph.require_simple("an energy for each pair of states")
    energies = vertex_energies or dict.fromkeys(graph.vertices, 0.0)
    return {
        edge: energies[edge[0]] - math.log(rate)
        for edge, rate in zip(graph.edges, graph.rates.tolist(), strict=True)
    }


def tree_energy(tree: Tree, barriers: Mapping[Edge, float]) -> float:
    """E(T) of Eq. 9. The arboreal probability is proportional to exp(-E(T)) (Eq. 10).

    Parameters
    ----------
    tree : its edges, each (source, target)
    barriers : as from `barrier_energies`

    >>> tree_energy((("b", "a"),), {("b", "a"): 1.5})
    1.5
    """
    return math.fsum(barriers[edge] for edge in tree)
