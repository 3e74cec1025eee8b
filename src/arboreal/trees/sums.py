"""The sums over trees of Eq. 3 on a graph of any size, each to its full relative accuracy.

Numbers here are "wide": rows of (mantissa, binary exponent).
"""

from decimal import Decimal

import numpy as np

from arboreal.graph import Graph
from arboreal.graph.connectivity import closed_class
from arboreal.numerics.fill import plan_fill
from arboreal.numerics.kernels import dense, wide
from arboreal.numerics.precision import decimal_digits
from arboreal.progress import tracked

SMALLEST_DENSE = 32
ROWS_AT_ONCE = 1024


class Elimination:
    """`numerics.elimination`, compiled. Edges out of the root are ignored; all must reach it."""

    def __init__(
        self, size: int, sources: np.ndarray, targets: np.ndarray, rates: np.ndarray, root: int
    ) -> None:
        used = sources != root
        self._size, self._root = size, root
        self._edges = sources[used], targets[used], rates[used]
        if size > SMALLEST_DENSE and 16 * len(rates) > size**2:
            self._order = np.append(np.delete(np.arange(size), root), root)
            self._core, self._sparse = np.zeros((size, size)), 0
            position = np.argsort(self._order).astype(np.int32)
            dense.scatter(position[sources[used]], position[targets[used]], rates[used], self._core)
        else:
            self._eliminate(keep_core=True)

    def occupancy(self, start: np.ndarray) -> np.ndarray:
        """The mean time spent at each vertex before reaching the root, from this mass on each."""
        mass, sparse = start[self._order], self._sparse
        if sparse:
            wide.push_forward(self._fill.later, self._jumps, sparse, mass)
        if len(self._core) > 1:
            scale = mass[sparse:-1, 1].max()
            if not (solved := self._solve_core(wide.to_floats(mass[sparse:], scale))):
                return self.occupancy(start)
            mass[sparse:] = wide.from_floats(solved[0]) + np.array([0, scale])
        mass[-1] = wide.ZERO
        if sparse:
            wide.substitute_back(self._fill.later, self._inflows, self._pivots, sparse, mass)
        times = np.empty_like(mass)
        times[self._order] = mass
        return times

    def tree_sum(self) -> Decimal:
        """ρ at the root: the product of the pivots."""
        pivots = [self._pivots[: self._sparse]] if self._sparse else []
        if not (solved := self._solve_core(np.ones(len(self._core)))):
            return self.tree_sum()
        with decimal_digits(30):
            return wide.product(np.concatenate([*pivots, wide.from_floats(solved[1])]))

    def _solve_core(self, mass: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """In floats, by matrix products; if those cannot be trusted, eliminates the core too."""
        matrix = self._core.copy()
        matrix[-1, :-1] = mass[:-1]
        if not (solved := dense.steady_weights(matrix)):
            self._eliminate(keep_core=False)
        return solved

    def _eliminate(self, keep_core: bool) -> None:
        sources, targets, rates = self._edges
        self._fill = fill = plan_fill(self._size, sources, targets, self._root)
        kept = fill.core if keep_core and fill.core > SMALLEST_DENSE else 1
        self._order, self._core, self._sparse = (
            fill.order,
            np.zeros((kept, kept)),
            self._size - kept,
        )
        self._jumps, self._inflows = np.empty((2, len(fill.later[1]), 2))
        self._pivots, row = np.empty((self._size, 2)), wide.from_floats(np.zeros(self._size))
        pattern = (fill.edges, wide.from_floats(rates[fill.edge_numbers]), fill.later, fill.earlier)
        results = (self._jumps, self._inflows, self._pivots, self._core)
        for first in tracked(range(0, self._size, ROWS_AT_ONCE), "eliminating"):
            last = min(first + ROWS_AT_ONCE, self._size)
            wide.eliminate_rows(first, last, *pattern, *results, row)


def steady_weights(graph: Graph) -> np.ndarray:
    """Unnormalised probabilities; transient states get 0."""
    if len(graph) > SMALLEST_DENSE and 16 * len(graph.rates) > len(graph) ** 2:
        # A dense graph is seldom reducible, and the kernel notices if it is.
        matrix = np.zeros((len(graph), len(graph)))
        dense.scatter(graph.sources, graph.targets, graph.rates, matrix)
        if solved := dense.steady_weights(matrix):
            return wide.from_floats(solved[0])
    recurrent = closed_class(graph)
    inner = graph if len(recurrent) == len(graph) else graph.restricted(recurrent)
    leaving = inner.sources == 0
    start = np.bincount(inner.targets[leaving], inner.rates[leaving], len(inner)).astype(float)
    weights = np.tile(wide.ZERO, (len(graph), 1))
    weights[recurrent] = rooted(inner, 0).occupancy(wide.from_floats(start))
    weights[recurrent[0]] = wide.ONE
    return weights


def rooted(graph: Graph, root: int) -> Elimination:
    return Elimination(len(graph), graph.sources, graph.targets, graph.rates, root)


def log_tree_sum(graph: Graph, root: int) -> float:
    """ln ρ at a root that every vertex can reach (Eq. 3)."""
    with decimal_digits(30):
        return float(rooted(graph, root).tree_sum().ln())
