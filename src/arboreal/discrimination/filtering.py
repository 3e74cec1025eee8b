"""Keeps the parameter sets that satisfy Eqs. 34 and 35, with no decision left to rounding.

A set is decided in float64 where an error bound allows, else in double-double arithmetic,
else in decimals of growing length and at last in fractions.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from arboreal.discrimination import network
from arboreal.discrimination.batch_elimination import UNIT_ROUNDOFF, Eliminator
from arboreal.discrimination.formula import Coefficients, slope
from arboreal.discrimination.minimum import Minimum, find_minimum, structural_obstacle
from arboreal.errors import ArborealError
from arboreal.graph.rows import to_frame
from arboreal.numerics.kernels import minima
from arboreal.numerics.precision import Number
from arboreal.numerics.tracing import Program, trace

EXPONENT_ERROR = 1e-9
DOUBLE_DOUBLE_ROUNDOFF = 2.0**-100


class Accepted(NamedTuple):
    """Parameter sets with an interior minimum; the exponent is ln ε(m*) / ln ε_eq."""

    sample: np.ndarray
    m_star: np.ndarray
    exponent: np.ndarray

    def to_pandas(self) -> Any:
        return to_frame(self._asdict())


def joined(parts: Sequence[Accepted]) -> Accepted:
    nothing = Accepted(np.empty(0, np.int64), np.empty(0), np.empty(0))
    whole = Accepted(*map(np.concatenate, zip(nothing, *parts, strict=True)))
    order = np.argsort(whole.sample, kind="stable")
    return Accepted(*(column[order] for column in whole))


class Filter:
    """Takes batches with `add`; `finish` settles the close calls and returns the accepted sets."""

    def __init__(self, eliminator: Eliminator, share_error: float | None = None) -> None:
        self._eliminator = eliminator
        self._wing, self._alpha = eliminator.wing, eliminator.alpha
        self._share_error = share_error or eliminator.error
        self._hopeless = structural_obstacle(self._wing) is not None
        self._slope = trace(lambda shares: slope(Coefficients(*shares)), 8)
        self._accepted: list[Accepted] = []
        self._waiting: list[tuple[np.ndarray, np.ndarray]] = []
        self.close_calls = [np.empty(0, np.int64)]

    def add(self, first: int, rates: np.ndarray, shares: np.ndarray) -> None:
        if self._hopeless:
            return
        error = self._share_error + 2 * UNIT_ROUNDOFF
        found, unsettled = self._decide(shares, self._slope(shares), error, error)
        self._accepted.append(found._replace(sample=found.sample + first))
        self._waiting.append((unsettled + first, rates[:, unsettled]))
        if len(self._waiting) == 32:
            self._settle()

    def finish(self) -> Accepted:
        self._settle()
        parts, self._accepted = self._accepted, []
        return joined(parts)

    def _decide(
        self, shares: np.ndarray, derivative: np.ndarray, slope_error: float, share_error: float
    ) -> tuple[Accepted, np.ndarray]:
        count = shares.shape[1]
        log_alpha = math.log(self._alpha)
        exponent_error = (4 * share_error + 8 * minima.M_STAR_ERROR**2) / log_alpha
        verdicts, m_stars, exponents = np.empty(count, np.int8), np.empty(count), np.empty(count)
        found = minima.decide(
            shares, derivative, 5 * slope_error, log_alpha, exponent_error,
            verdicts, m_stars, exponents,
        )  # fmt: skip
        if exponent_error > EXPONENT_ERROR:
            verdicts[verdicts == minima.ACCEPTED], found = minima.UNSETTLED, 0
        kept = np.flatnonzero(verdicts == minima.ACCEPTED)
        accepted = Accepted(kept, m_stars[:found].copy(), exponents[:found].copy())
        return accepted, np.flatnonzero(verdicts == minima.UNSETTLED)

    @cached_property
    def _from_rates(self) -> Program:
        def shares_and_slope(rates: list[Number], alpha: Number) -> list[Number]:
            shares = network.shares(self._wing, network.conductances(self._wing, rates), alpha)
            return [*shares, *slope(shares)]

        return trace(shares_and_slope, len(self._wing.free_edges), self._alpha)

    def _settle(self) -> None:
        if not self._waiting:
            return
        samples, rates = (np.concatenate(x, axis=-1) for x in zip(*self._waiting, strict=True))
        self._waiting = []
        self.close_calls.append(samples)
        values = self._from_rates(rates, extended=True)
        values[:, self._eliminator.out_of_range(rates)] = 0
        error = self._eliminator.error / UNIT_ROUNDOFF * DOUBLE_DOUBLE_ROUNDOFF
        found, unsettled = self._decide(values[:8], values[8:], error, 4 * UNIT_ROUNDOFF)
        self._accepted.append(found._replace(sample=samples[found.sample]))
        for i in unsettled:
            minimum = find_minimum(self._wing, rates[:, i].tolist(), self._alpha)
            if isinstance(minimum, Minimum):
                if not 1e-307 < minimum.m_star < 1e308:
                    raise ArborealError(
                        f"m* = {minimum.m_star:.3e} in sample {samples[i]} does not fit "
                        "float64; narrow exponent_range"
                    )
                row = (samples[i], float(minimum.m_star), minimum.exponent)
                self._accepted.append(Accepted(*(np.array([x]) for x in row)))


def breaks_bounds(shares: np.ndarray, alpha: float, proximal: int, error: float) -> np.ndarray:
    """Marks the sets for which the coefficients fail to guarantee Eq. 19 at every m."""
    with np.errstate(over="ignore"):
        limit = np.float64(alpha) ** (proximal - 1) * (1 + 8 * error)
    broken = np.empty(shares.shape[1], np.bool_)
    minima.mark_outside(shares, limit, broken)
    return broken
