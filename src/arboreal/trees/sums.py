"""The sums over trees of Eq. 3, by whichever elimination keeps their relative accuracy."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from arboreal.errors import ArborealError
from arboreal.graph import Graph, listed
from arboreal.numerics.fill import Fill, plan_fill
from arboreal.numerics.kernels import dense, wide
from arboreal.progress import tracked

SMALLEST_DENSE = 32


def steady_weights(graph: Graph) -> np.ndarray:
    """Unnormalised probabilities as rows of (mantissa, binary exponent); transient states get 0."""
    if 16 * len(graph.rates) > len(graph) ** 2 and (found := _densely(graph)) is not None:
        return found
    recurrent = closed_class(graph)
    inner = graph.restricted(recurrent)
    fill = plan_fill(len(inner), inner.sources, inner.targets, 0)
    found = _sparsely(inner, fill, fill.core) if fill.core > SMALLEST_DENSE else None
    weights = np.tile(wide.ZERO, (len(graph), 1))
    weights[recurrent[fill.order]] = _sparsely(inner, fill, 1) if found is None else found
    return weights


def log_tree_sum(graph: Graph, root: int) -> float:
    """ln ρ at a root that every vertex can reach (Eq. 3): the product of the pivots."""
    fill = plan_fill(len(graph), graph.sources, graph.targets, root)
    mantissas, exponents = _eliminate(graph, fill, np.zeros((1, 1)))[1][:-1].T
    return math.fsum(np.log(mantissas)) + exponents.sum() * math.log(2)


def closed_class(graph: Graph) -> np.ndarray:
    """The vertex numbers of the one set of states that is never left."""
    ends = (graph.sources, graph.targets)
    adjacency = csr_array((np.ones(len(graph.rates)), ends), (len(graph), len(graph)))
    count, label = connected_components(adjacency, connection="strong")
    leaky = label[graph.sources][label[graph.sources] != label[graph.targets]]
    closed = np.setdiff1d(np.arange(count), leaky)
    if len(closed) > 1:
        classes = [[graph.vertices[i] for i in np.flatnonzero(label == c)] for c in closed[:9]]
        names = ["{" + listed(members) + "}" for members in classes]
        raise ArborealError(
            f"there is no single steady state: {len(closed)} closed classes are never left once "
            f"entered, {listed(names)}; join them with an edge, or solve each on its own"
        )
    return np.flatnonzero(label == closed[0])


def _densely(graph: Graph) -> np.ndarray | None:
    if len(graph) <= SMALLEST_DENSE:
        return None
    matrix = np.zeros((len(graph), len(graph)))
    dense.scatter(graph.sources, graph.targets, graph.rates, matrix)
    weights = dense.steady_weights(matrix)
    return None if weights is None else wide.from_floats(weights)


def _sparsely(graph: Graph, fill: Fill, kept: int) -> np.ndarray | None:
    """Weights in order of elimination. The last `kept` vertices go to the dense kernel."""
    core = np.zeros((kept, kept))
    inflows, totals = _eliminate(graph, fill, core)
    last = dense.steady_weights(core)
    if last is None:
        return None
    return wide.substitute_back(fill.later, inflows, totals, wide.from_floats(last))


def _eliminate(graph: Graph, fill: Fill, core: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    pattern = (
        fill.edges,
        wide.from_floats(graph.rates[fill.edge_numbers]),
        fill.later,
        fill.earlier,
    )
    jumps, inflows = np.empty((2, len(fill.later[1]), 2))
    totals = np.empty((len(graph), 2))
    for first in tracked(range(0, len(graph), 64), "eliminating"):
        last = min(first + 64, len(graph))
        wide.eliminate_rows(first, last, *pattern, jumps, inflows, totals, core)
    return inflows, totals
