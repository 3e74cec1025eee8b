"""A proof, for one wing, that no rates, α or m give an exponent above K - 1.

Let A(j) and B(j) be the polynomials, in the conductances and m, of the trees rooted at the
reference and at the exit that have j edges at the reference. Then ε ≥ ε_eq^(K-1) says that

    Σ A(j) B(i) (α^(i+K-2) - α^j) ≥ 0.

The only negative term has (j, i) = (K, 1). Each other term with j + i = K + 1 has a factor at
least as large, so it is enough that they hold every monomial of A(K) B(1) at least as often.
"""

import numpy as np

from arboreal.discrimination.wing import Wing
from arboreal.errors import TooLargeError
from arboreal.trees.enumeration import require_listable, tree_batches

MOST_EDGES = 38


def is_proved_suboptimal(wing: Wing) -> bool:
    if len(wing.edges) > MOST_EDGES:
        raise TooLargeError(f"a certificate is limited to {MOST_EDGES} edges; use find_comb")
    require_listable(wing.graph, None, 100_000, "use find_comb")
    top = len(wing.proximal)
    at_reference, at_exit = _monomials(wing, wing.reference), _monomials(wing, wing.exit)
    products = np.add.outer(at_reference[top], at_exit[1])
    owed, debt = np.unique(products, return_counts=True)
    for j in range(1, top):
        for monomial in at_reference[j] if len(owed) else ():
            paid = monomial + at_exit[top + 1 - j]
            places = np.searchsorted(owed, paid).clip(max=len(owed) - 1)
            debt[places[owed[places] == paid]] -= 1
    return bool((debt <= 0).all())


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
