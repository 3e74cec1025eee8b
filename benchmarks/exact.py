"""Answers in rationals or long decimals, which share no code with the library.

A matrix of rates has its rows as sources.
"""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
import sympy

# Plain Gaussian elimination subtracts, so it is given this many digits to lose.
DIGITS = 200


def largest_error(found: Any, exact: Any) -> float:
    """The largest relative one."""
    return float(np.abs(np.asarray(found, float) / np.asarray(exact, float) - 1).max())


class RationalChain:
    """By the matrix-tree theorem: a minor sums the forests rooted at what it leaves out."""

    def __init__(self, rates: np.ndarray) -> None:
        self.rates = sympy.Matrix([[Fraction(rate) for rate in row] for row in rates.tolist()])
        exits = self.rates * sympy.ones(len(rates), 1)
        self.laplacian = sympy.diag(*exits) - self.rates
        self.tree_sums = [self.forest_sum([root]) for root in range(len(rates))]

    def forest_sum(self, roots: Sequence[int]) -> Any:
        kept = [i for i in range(self.laplacian.rows) if i not in roots]
        return self.laplacian.extract(kept, kept).to_DM().det() if kept else 1

    def steady_state(self) -> list[float]:
        return [float(weight / sum(self.tree_sums)) for weight in self.tree_sums]

    def net_cycle_flux(self, cycle: Sequence[int]) -> float:
        """Its size, whichever way it runs."""
        steps = list(pairwise([*cycle, cycle[0]]))
        forward = math.prod(self.rates[i, j] for i, j in steps)
        backward = math.prod(self.rates[j, i] for i, j in steps)
        return abs(float((forward - backward) * self.forest_sum(cycle) / sum(self.tree_sums)))


def passage_time(rates: np.ndarray, band: int) -> float:
    """From the first state to the last. No edge may join states more than `band` apart."""
    target = len(rates) - 1
    with localcontext(prec=DIGITS):
        # The backward equation, matrix @ times = known, with each row as a dict of its entries.
        matrix = []
        for i in range(target):
            row = {j: -Decimal(rates[i, j]) for j in np.flatnonzero(rates[i]).tolist()}
            row[i] = -sum(row.values(), Decimal(0))
            row.pop(target, None)
            matrix.append(row)
        known = [Decimal(1)] * target
        for k in reversed(range(1, target)):
            for i in range(max(0, k - band), k):
                factor = matrix[i].pop(k, 0) / matrix[k][k]
                known[i] -= factor * known[k]
                for j in matrix[k].keys() - {k}:
                    matrix[i][j] = matrix[i].get(j, 0) - factor * matrix[k][j]
        return float(known[0] / matrix[0][0])
