"""How low ε falls as m tends to 0 or to infinity, which Eqs. 34 and 35 do not ask."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from arboreal.discrimination import network
from arboreal.discrimination.batch_elimination import UNIT_ROUNDOFF
from arboreal.discrimination.filtering import EXPONENT_ERROR
from arboreal.discrimination.formula import leading_terms, limiting_ratios
from arboreal.discrimination.minimum import FLAT, exponent_of, structural_obstacle
from arboreal.discrimination.wing import Wing
from arboreal.numerics.kernels import minima
from arboreal.numerics.precision import decimal_digits


def limit_exponent(wing: Wing, free_rates: Sequence[float], alpha: float) -> float:
    """ln ε / ln ε_eq at the lower of the two limits, on its own side of every whole number."""
    for kind in (Decimal, Fraction):
        with decimal_digits(60):
            factor, rates = kind(alpha), list(map(kind, free_rates))
            shares = network.shares(wing, network.conductances(wing, rates), factor)
            ratio = min(limiting_ratios(shares, factor))
            exponent = exponent_of(ratio, factor)
            if exponent < 1.5 or abs(ratio * factor ** round(exponent) - 1) > 1e-40:
                break
    return exponent


class Limits:
    """The limiting exponents of many sets, each good to 1e-9, from shares good to `error`."""

    def __init__(self, wing: Wing, alpha: float, error: float) -> None:
        self._wing, self._alpha, self._log_alpha = wing, alpha, math.log(alpha)
        self._doubt = (4 * error + 8 * UNIT_ROUNDOFF) / self._log_alpha + 1e-14
        self._is_flat = structural_obstacle(wing) == FLAT
        ones = [Decimal(1)] * len(wing.edges)
        self._terms = np.array(leading_terms(network.shares(wing, ones, 1)))

    def above(
        self, floor: float, rates: np.ndarray, shares: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The positions of the sets whose exponent exceeds `floor`, and those exponents."""
        gains = np.empty(0 if self._is_flat else shares.shape[1])
        minima.best_limits(shares, self._terms, gains)
        cutoff = math.exp(min(700, (floor - 1 - self._doubt) * self._log_alpha))
        kept = np.flatnonzero(~(gains <= cutoff))
        exponents = 1 + np.log(gains[kept]) / self._log_alpha
        clear = (exponents < 1.5) | (np.abs(exponents - np.rint(exponents)) > self._doubt)
        for i in np.flatnonzero(~clear | (self._doubt > EXPONENT_ERROR)):
            exponents[i] = limit_exponent(self._wing, rates[:, kept[i]].tolist(), self._alpha)
        # Without an interior minimum, a limit lies below ε(1) = ε_eq, however slightly.
        np.maximum(exponents, math.nextafter(1, 2), out=exponents)
        return kept[exponents > floor], exponents[exponents > floor]
