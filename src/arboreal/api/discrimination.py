"""Wings, and their error ratios."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Unpack

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.discrimination.best_exponent import BestExponent
from arboreal.discrimination.best_exponent import best_exponent as _best_exponent
from arboreal.discrimination.butterfly import butterfly as _butterfly
from arboreal.discrimination.comb import Comb
from arboreal.discrimination.comb import find_comb as _find_comb
from arboreal.discrimination.error_ratio import ErrorRatio
from arboreal.discrimination.error_ratio import error_ratio as _error_ratio
from arboreal.discrimination.filtering import Accepted
from arboreal.discrimination.optimisation import optimise as _optimise
from arboreal.discrimination.partition import TreeClass
from arboreal.discrimination.partition import tree_class as _tree_class
from arboreal.discrimination.screening import screen as _screen
from arboreal.discrimination.wing import Link, Wing
from arboreal.discrimination.witness import Witness
from arboreal.errors import ArborealError
from arboreal.files.parameters import Parameters
from arboreal.files.wings import read_wing
from arboreal.graph import Graph, Vertex
from arboreal.thermo.cycles import TOLERANCE
from arboreal.trees.enumeration import Tree

WingLike = Wing | str | PathLike[str]


def _to_wing(wing: WingLike) -> Wing:
    if isinstance(wing, Wing):
        return wing
    if isinstance(wing, str | PathLike):
        return read_wing(wing)
    raise ArborealError(f"a Wing or a wing file is needed, not {type(wing).__name__}")


def butterfly(wing: WingLike, equilibrium: Mapping[Link, float], alpha: float, m: float) -> Graph:
    """The butterfly graph of a wing, given its equilibrium rates by edge.

    Parameters
    ----------
    wing : a `Wing`, or the path of a wing file
    equilibrium : a mapping from (source, target) to rate
    alpha : how much faster the wrong substrate unbinds
    m : the factor on the energetic edge

    >>> from arboreal import Wing
    >>> wing = Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)])
    >>> butterfly(wing, dict.fromkeys(wing.graph.edges, 1), alpha=10, m=100)
    <Graph with 5 vertices and 12 edges>
    """
    return _butterfly(_to_wing(wing), equilibrium, alpha, m)


def tree_class(wing: WingLike, tree: Tree) -> TreeClass:
    """Eq. 15, and the (j, u) of the Methods, for a tree rooted at the reference.

    Parameters
    ----------
    wing : a `Wing`, or the path of a wing file
    tree : its edges, each (source, target)

    >>> from arboreal import Wing
    >>> wing = Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)])
    >>> tree_class(wing, ((2, 3), (3, 1)))
    TreeClass(side=0, j=1, u=1)
    """
    return _tree_class(_to_wing(wing), tree)


def error_ratio(
    graph: GraphLike,
    *,
    reference: Vertex,
    exit: Vertex,
    energetic: Sequence[Vertex],
    alpha: float,
    tolerance: float = TOLERANCE,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> ErrorRatio:
    """Eq. 18 for the butterfly whose correct wing is `graph`.

    Parameters
    ----------
    graph : anything that `as_graph` takes, at equilibrium but perhaps for the energetic edge
    reference, exit : the vertex that the wings share, and where the substrate is accepted
    energetic : the edge (z1, z2) whose rate m multiplies
    alpha : how much faster the wrong substrate unbinds
    tolerance : a smaller affinity is put down to rounding, and removed with a note

    >>> from arboreal import as_graph
    >>> ring = as_graph([("a", "b", 2, 1), ("b", "c", 1, 1), ("c", "a", 1, 1)])
    >>> error = error_ratio(ring, reference="c", exit="b", energetic=("a", "b"), alpha=10)
    >>> error.m, error(1)
    (2.0, 0.1)
    """
    return _error_ratio(
        to_graph(graph, parameters, reading),
        reference=reference,
        exit=exit,
        energetic=energetic,
        alpha=alpha,
        tolerance=tolerance,
    )


def screen(
    wing: WingLike,
    samples: int,
    *,
    alpha: float = 10.0,
    exponent_range: tuple[float, float] = (-3.0, 3.0),
    seed: int = 1,
) -> Accepted:
    """Draw equilibrium rates, and return the sets for which ε(m) has an interior minimum.

    The result has the arrays `sample`, `m_star` and `exponent` (ln ε / ln ε_eq), and is the
    same as the workflow's for the same arguments.

    Parameters
    ----------
    wing : a `Wing`, or the path of a wing file
    samples : how many sets
    alpha : how much faster the wrong substrate unbinds
    exponent_range : each free rate is 10^x, with x uniform in this range
    seed : fixes the draws

    >>> from arboreal import Wing
    >>> wing = Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)])
    >>> bool(screen(wing, 1000).exponent.max() < 2)
    True
    """
    return _screen(_to_wing(wing), samples, alpha=alpha, exponent_range=exponent_range, seed=seed)


def optimise(
    wing: WingLike,
    *,
    alpha: float = 10.0,
    exponent_range: tuple[float, float] = (-3.0, 3.0),
    m_range: tuple[float, float] | None = None,
    seed: int = 0,
) -> Witness:
    """The lowest ε found with every rate between 10^low and 10^high, and m likewise.

    The search climbs from random rates, and from a comb if the wing has one with K teeth. What it
    returns is attained, but a lower ε may exist.

    Parameters
    ----------
    wing : a `Wing`, or the path of a wing file
    alpha : how much faster the wrong substrate unbinds
    exponent_range : (low, high)
    m_range : the same for m, if it differs
    seed : fixes the search

    >>> from arboreal import Wing
    >>> wing = Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)])
    >>> round(optimise(wing).exponent, 2)
    1.93
    """
    return _optimise(
        _to_wing(wing), alpha=alpha, exponent_range=exponent_range, m_range=m_range, seed=seed
    )


def find_comb(wing: WingLike) -> Comb | None:
    """A comb with a tooth from each of the K ≥ 2 proximal vertices, or None.

    With one, ε can come as near as one likes to ε_eq^K. For K ≥ 3, ε otherwise stays at or above
    ε_eq^(K-1). `best_exponent` finds smaller combs too.

    Parameters
    ----------
    wing : a `Wing`, or the path of a wing file

    >>> from arboreal import Wing
    >>> find_comb(Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)]))
    Comb(spine=('2', '3'), teeth=(('2',), ('3',)))
    """
    return _find_comb(_to_wing(wing))


def best_exponent(wing: WingLike, *, alpha: float = 10.0) -> BestExponent:
    """How far one energetic edge can lower the error ratio of a wing.

    Parameters
    ----------
    wing : a `Wing`, or the path of a wing file
    alpha : the α of the witness; the bounds hold for every α

    >>> from arboreal import Wing
    >>> best = best_exponent(Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)]))
    >>> best.lower_bound, best.upper_bound, round(best.witness.exponent, 3)
    (2, 2, 2.0)
    """
    return _best_exponent(_to_wing(wing), alpha=alpha)
