"""Checks in integers, for one wing, that no rates, α or m give an exponent outside a range.

Let A(j) and B(i) be the polynomials, in the conductances and m, of the trees rooted at the
reference and at the exit that have j and i edges at the reference. Then ε ≥ ε_eq^k says that

    Σ A(j) B(i) (α^(i+k-1) - α^j) ≥ 0.

That holds for every α > 1 if, in each monomial, the coefficients of the powers of α have no
negative partial sum from the highest power down. It owes nothing to combs.
Exchanging A and B turns ε into ε_eq²/ε, so the same check shows that ε ≤ ε_eq^(2-k).
"""

import numpy as np

from arboreal.discrimination.wing import Wing
from arboreal.trees.counting import count_trees
from arboreal.trees.enumeration import tree_batches

# A product of two trees is coded in base 3, with a digit an edge and one for m. It must fit int64.
MOST_EDGES = 38
# Every pair of trees is formed.
MOST_TREES = 6000


def certifies(wing: Wing, bound: int) -> bool:
    """Whether no exponent can exceed `bound`, by Eq. 19 or, on a small wing, by the check."""
    return _is_bounded(wing, wing.reference, wing.exit, bound)


def certifies_worst(wing: Wing, bound: int) -> bool:
    """Likewise, whether no exponent can fall below `bound`."""
    return _is_bounded(wing, wing.exit, wing.reference, 2 - bound)


def _is_bounded(wing: Wing, root_of_a: str, root_of_b: str, bound: int) -> bool:
    proximal = len(wing.proximal)
    if bound >= proximal:
        return True  # Eq. 19
    if len(wing.edges) > MOST_EDGES or count_trees(wing.graph) > MOST_TREES:
        return False
    a = _monomials(wing, root_of_a)
    b = _monomials(wing, root_of_b)
    # A monomial fixes j + i, so each total is a problem of its own. Outside this range, no term
    # has j and i far enough apart to break the bound.
    for total in range(bound + 2, 2 * proximal - bound + 1):
        splits = range(max(1, total - proximal), min(proximal, total - 1) + 1)
        products = {j: np.add.outer(a[j], b[total - j]).ravel() for j in splits}
        if not _partial_sums_hold(products, total, bound):
            return False
    return True


def _partial_sums_hold(products: dict[int, np.ndarray], total: int, bound: int) -> bool:
    """`products[j]` has the monomials of A(j) B(i), where i = total - j."""
    # Only a monomial in a term with j > i + k - 1 can have a negative partial sum.
    negative_terms = [products[j] for j in products if 2 * j >= total + bound]
    at_risk = np.unique(np.concatenate(negative_terms))
    counts = {j: _occurrences(at_risk, among) for j, among in products.items()}
    for power in products:
        gained = sum(counts[j] for j in counts if total - j + bound - 1 >= power)
        lost = sum(counts[j] for j in counts if j >= power)
        if np.any(gained < lost):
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
    # An edge and its reverse share one conductance, and so one digit.
    code[graph.sources, graph.targets] = 3 ** (np.arange(len(graph.rates)) // 2)
    z1, z2 = map(graph.number, wing.energetic)
    code[z1, z2] += 3 ** len(wing.edges)

    successors = np.concatenate(list(tree_batches(graph, root)))
    monomials = code[np.arange(len(graph)), successors].sum(axis=1)
    edges_at_reference = np.count_nonzero(successors == graph.number(wing.reference), axis=1)
    if root != wing.reference:
        edges_at_reference += 1  # the one that leaves it
    return [np.sort(monomials[edges_at_reference == j]) for j in range(len(wing.proximal) + 1)]
