"""The coefficients of many parameter sets at once, by compiled elimination."""

from decimal import Decimal
from functools import cached_property, partial

import numpy as np

from arboreal.discrimination import network
from arboreal.discrimination.wing import Wing
from arboreal.numerics.precision import decimal_digits
from arboreal.numerics.tracing import trace

UNIT_ROUNDOFF = 2.0**-53
# Within these decades of 1, what underflows in the elimination cannot affect a share above 1e-70.
SAFE_DECADES = 100
# Other sets are solved in decimals, with digits to spare over float64's.
FALLBACK_DIGITS = 30


class Eliminator:
    """Maps free rates (a column a set) to the eight shares; `error` bounds their relative error."""

    def __init__(self, wing: Wing, alpha: float, exponent_range: tuple[float, float]) -> None:
        self.wing = wing
        self.alpha = alpha
        self.error = network.roundings(wing) * UNIT_ROUNDOFF
        self._program = trace(
            partial(network.shares_from_rates, wing),
            len(wing.free_edges),
            alpha,
        )
        low, high = exponent_range
        self._safe_decades = SAFE_DECADES - np.log10(alpha)
        # A conductance is one rate, times a ratio of two for each step along the sampling tree.
        most_decades = network.depth(wing) * (high - low) + max(-low, high)
        self._always_safe = most_decades < self._safe_decades

    def __call__(self, rates: np.ndarray) -> np.ndarray:
        shares = self._program(rates)
        for i in self.out_of_range(rates):
            with decimal_digits(FALLBACK_DIGITS):
                free_rates = [Decimal(rate) for rate in rates[:, i].tolist()]
                shares[:, i] = network.shares_from_rates(self.wing, free_rates, Decimal(self.alpha))
        return shares

    def out_of_range(self, rates: np.ndarray) -> np.ndarray:
        """The sets whose conductances are too extreme for float64."""
        if self._always_safe:
            return np.empty(0, np.int64)
        decades = self._powers @ np.log10(rates, dtype=float)
        return np.flatnonzero(np.abs(decades).max(axis=0) >= self._safe_decades)

    @cached_property
    def _powers(self) -> np.ndarray:
        """The power of each free rate in each conductance, which doubling that rate shows."""
        doubled_in_turn = 1 + np.eye(len(self.wing.free_edges))
        return np.rint(np.log2(network.conductances(self.wing, list(doubled_in_turn))))
