"""A check in integers, for one wing, that no rates, α or m give an exponent above k.

Let A(j) and B(i) be the polynomials, in the conductances and m, of the trees rooted at the
reference and at the exit that have j and i edges at the reference. Then ε ≥ ε_eq^k says that

    Σ A(j) B(i) (α^(i+k-1) - α^j) ≥ 0.

That holds for every α > 1 if, in each monomial, the coefficients of the powers of α have no
negative partial sum from the highest power down. It owes nothing to combs.
"""

import numpy as np

from arboreal.discrimination.wing import Wing
from arboreal.errors import TooLargeError
from arboreal.trees.enumeration import require_listable, tree_batches

MOST_EDGES = 38
MOST_TREES = 6000


def certifies(wing: Wing, bound: int) -> bool:
    if bound >= len(wing.proximal):
        return True  # Eq. 19
    if len(wing.edges) > MOST_EDGES:
        raise TooLargeError(f"a certificate is limited to {MOST_EDGES} edges")
    require_listable(wing.graph, None, MOST_TREES, "no certificate is sought")
    top = len(wing.proximal)
    at_reference, at_exit = _monomials(wing, wing.reference), _monomials(wing, wing.exit)
    # A monomial fixes j + i, so each total is a problem of its own.
    for total in range(bound + 2, 2 * top - bound + 1):
        splits = range(max(1, total - top), min(top, total - 1) + 1)
        products = {j: np.add.outer(at_reference[j], at_exit[total - j]).ravel() for j in splits}
        owed = np.unique(np.concatenate([products[j] for j in splits if 2 * j >= total + bound]))
        counts = {j: _occurrences(owed, products[j]) for j in splits}
        for power in splits:
            signs = {j: (total - j + bound - 1 >= power) - (j >= power) for j in splits}
            if np.any(sum(signs[j] * counts[j] for j in splits) < 0):
                return False
    return True


def _occurrences(wanted: np.ndarray, among: np.ndarray) -> np.ndarray:
    among = np.sort(among)
    return np.searchsorted(among, wanted, "right") - np.searchsorted(among, wanted)


def _monomials(wing: Wing, root: str) -> list[np.ndarray]:
    """By j, each tree as a number whose digits in base 3 are its powers: adding multiplies."""
    graph = wing.graph
    # The last column serves the root, whose successor is -1.
    code = np.zeros((len(graph), len(graph) + 1), np.int64)
    code[graph.sources, graph.targets] = 3 ** (np.arange(len(graph.rates)) // 2)
    code[tuple(map(graph.number, wing.energetic))] += 3 ** len(wing.edges)
    trees = np.concatenate(list(tree_batches(graph, root)))
    monomials = code[np.arange(len(graph)), trees].sum(axis=1)
    degrees = (trees == 0).sum(axis=1) + (root != wing.reference)
    return [np.sort(monomials[degrees == j]) for j in range(len(wing.proximal) + 1)]
