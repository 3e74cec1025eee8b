"""Path entropies, cycle bases and the entropy production index."""

from collections.abc import Sequence
from typing import Unpack

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.graph import Vertex
from arboreal.graph.rows import Rows
from arboreal.thermo.cycles import TOLERANCE, Cycle
from arboreal.thermo.cycles import cycle_basis as _cycle_basis
from arboreal.thermo.cycles import path_entropy as _path_entropy
from arboreal.thermo.index import TIME_LIMIT, EntropyProductionIndex
from arboreal.thermo.index import entropy_production_index as _entropy_production_index
from arboreal.thermo.paths import SAMPLES, PathEntropies
from arboreal.thermo.paths import path_entropies as _path_entropies


def path_entropy(
    graph: GraphLike,
    path: Sequence[Vertex],
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> float:
    """S(P) of Eq. 5: the logarithm of the forward rates over the backward rates along a path.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    path : its vertices in order

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> round(path_entropy(ring, ["a", "b", "c"]), 4)
    0.6931
    """
    return _path_entropy(to_graph(graph, parameters, reading), path)


def cycle_basis(
    graph: GraphLike, *, parameters: Parameters | None = None, **reading: Unpack[ReadingOptions]
) -> Rows[Cycle]:
    """One minimal cycle for each reversible edge outside a breadth-first spanning tree.

    Parameters
    ----------
    graph : anything that `as_graph` takes, with a reverse for every edge

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> cycle_basis(ring)[0].vertices
    ('b', 'c', 'a')
    """
    return _cycle_basis(to_graph(graph, parameters, reading))


def path_entropies(
    graph: GraphLike,
    vertex: Vertex,
    root: Vertex | None = None,
    *,
    tolerance: float = TOLERANCE,
    samples: int = SAMPLES,
    seed: int | None = 0,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> PathEntropies:
    """The distinct entropies of the minimal paths from `vertex` to `root`, with probabilities.

    Parameters
    ----------
    graph : anything that `as_graph` takes, with a reverse for every edge
    vertex : where the paths start
    root : the vertex that all edges lead to; by default the first
    tolerance : entropies this close count as one
    samples, seed : for the trees that are drawn if no exact method fits

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> [round(row.entropy, 4) for row in path_entropies(ring, "b").entropies]
    [-0.6931, 0.0]
    """
    return _path_entropies(
        to_graph(graph, parameters, reading),
        vertex,
        root,
        tolerance=tolerance,
        samples=samples,
        seed=seed,
    )


def entropy_production_index(
    graph: GraphLike,
    *,
    tolerance: float = TOLERANCE,
    time_limit: float = TIME_LIMIT,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> EntropyProductionIndex:
    """The index ι(G): the fewest unbalanced cycles in the basis of any spanning tree.

    Parameters
    ----------
    graph : anything that `as_graph` takes, with a reverse for every edge
    tolerance : the largest affinity of a cycle that counts as balanced
    time_limit : seconds, after which the bounds reached so far are returned

    >>> from arboreal import complete_graph
    >>> found = entropy_production_index(complete_graph(4))
    >>> found.index, found.betti
    (0, 3)
    """
    return _entropy_production_index(
        to_graph(graph, parameters, reading), tolerance=tolerance, time_limit=time_limit
    )
