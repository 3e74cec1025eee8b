"""The paper's own method: sort the trees into classes (Eq. 15) and sum over them (Eq. 30)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from arboreal.discrimination import network
from arboreal.discrimination.formula import Coefficients
from arboreal.discrimination.wing import Link, Wing
from arboreal.numerics.precision import Number
from arboreal.trees.enumeration import Tree
from arboreal.trees.maps import minimal_path, tree_weight

CACHE_ENTRIES = 2**16


class TreeClass(NamedTuple):
    """In Θ₀, Θ₊ or Θ₋ as `side` is 0, 1 or -1, with j proximal and u energetic edges."""

    side: int
    j: int
    u: int


def tree_class(wing: Wing, tree: Tree) -> TreeClass:
    """Eq. 15, and the (j, u) of the Methods, for a tree rooted at the reference."""
    tree = tuple((str(a), str(b)) for a, b in tree)
    path = set(pairwise(minimal_path(tree, wing.exit)))
    side = (wing.energetic[::-1] in path) - (wing.energetic in path)
    proximal = sum(target == wing.reference for _, target in tree)
    return TreeClass(side, proximal, int(wing.energetic in tree))


def contribution(kind: TreeClass, alpha: Number) -> list[Number]:
    """Eq. 30: the multiple of a tree's equilibrium weight that goes into each coefficient."""
    in_p = (kind.side, kind.u) in ((0, 1), (1, 0))
    in_q = (kind.side, kind.u) in ((0, 0), (-1, 1))
    correct = [int(in_p), int(in_q), kind.u, 1 - kind.u]
    return correct + [alpha**kind.j * member for member in correct]


def tree_sums(
    wing: Wing, trees: Sequence[Tree], equilibrium: Mapping[Link, Number], alpha: Number
) -> Coefficients:
    """Eq. 30 for one parameter set, in the arithmetic of its rates."""
    sums = [0] * 8
    for tree in trees:
        weight, multiples = (
            tree_weight(tree, equilibrium),
            contribution(tree_class(wing, tree), alpha),
        )
        sums = [total + weight * times for total, times in zip(sums, multiples, strict=True)]
    return Coefficients(*sums)


class TreeSummer:
    """Eq. 30 for many parameter sets: maps free rates to shares, as `Eliminator` does.

    `uses[t, e]` says whether tree t has edge e of wing.graph. Weights are summed from their
    logarithms, so none overflows.
    """

    def __init__(
        self,
        wing: Wing,
        uses: np.ndarray,
        classes: Sequence[TreeClass],
        alpha: float,
        exponent_range: tuple[float, float],
    ) -> None:
        doubled_in_turn = list(1 + np.eye(len(wing.free_edges)))
        per_edge = np.log2(list(network.equilibrium_rates(wing, doubled_in_turn).values()))
        self._powers = uses @ np.rint(per_edge)
        self._members = np.array([contribution(kind, 1) for kind in classes], float)[:, :4].T
        self._favour = np.log(alpha) * np.array([[kind.j] for kind in classes])
        largest_log = np.abs(self._powers).sum(axis=1).max() * max(map(abs, exponent_range))
        largest_log = largest_log * np.log(10) + self._favour.max()
        self.error = 2.0**-52 * (len(classes) + (len(wing.free_edges) + 6) * (1 + largest_log))

    def __call__(self, rates: np.ndarray) -> np.ndarray:
        shares = np.empty((8, rates.shape[1]))
        step = max(16, CACHE_ENTRIES // len(self._powers))
        for start in range(0, rates.shape[1], step):
            part = slice(start, start + step)
            logs = self._powers @ np.log(rates[:, part], dtype=float)
            for rows, exponents in ((slice(4), logs), (slice(4, 8), logs + self._favour)):
                sums = self._members @ np.exp(exponents - exponents.max(axis=0))
                shares[rows, part] = sums / (sums[2] + sums[3])
        return shares
