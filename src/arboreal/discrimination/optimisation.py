"""Searches a wing's equilibrium rates and its drive for the lowest error ratio."""

import math
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np
from scipy.optimize import LinearConstraint, minimize

from arboreal.discrimination import network
from arboreal.discrimination.arguments import require_alpha, require_range
from arboreal.discrimination.comb import comb_scales, find_comb
from arboreal.discrimination.formula import error_ratio_at
from arboreal.discrimination.wing import Wing
from arboreal.discrimination.witness import Witness, witness_of
from arboreal.errors import TooLargeError
from arboreal.graph.building import both_ways
from arboreal.numerics.tracing import trace
from arboreal.progress import tracked

MOST_EDGES = 150
# Conductances stay within this many decades of 1, where float64 is safe.
REACH = 80.0
CLIMBERS, OFFSPRING, GENERATIONS, POLISHED = 48, 24, 40, 4
# Two factors of seven digits make a rate that float64 prints exactly.
WITNESS_DIGITS = 7
MARGIN = 1e-6


def optimise(
    wing: Wing,
    *,
    alpha: float = 10.0,
    exponent_range: tuple[float, float] = (-3.0, 3.0),
    m_range: tuple[float, float] | None = None,
    seed: int = 0,
) -> Witness:
    """The lowest ε found with every rate between 10^low and 10^high, and m likewise."""
    if len(wing.edges) > MOST_EDGES:
        raise TooLargeError(f"the search is limited to {MOST_EDGES} edges; use screen or find_comb")
    ranges = require_range(exponent_range), require_range(m_range or exponent_range)
    search = _Search(wing, float(require_alpha(alpha)), *ranges)
    points = search.climb(np.random.default_rng(seed))[:, :POLISHED]
    polished = [search.polish(points[:, k]) for k in tracked(range(POLISHED), "polishing")]
    return search.witness(search.ranked(np.column_stack([points, *polished]))[:, 0])


class _Search:
    """A point is log10 of each conductance and of m; points are the columns of an array.

    Rates fit the range exactly when the conductances at each vertex span no more than it does.
    """

    def __init__(
        self, wing: Wing, alpha: float, rates: tuple[float, float], drives: tuple[float, float]
    ) -> None:
        self.wing, self.alpha = wing, alpha
        self.middle, self.span = sum(rates) / 2, max(0.0, rates[1] - rates[0] - 2 * MARGIN)
        self.drives = (drives[0] + MARGIN, max(drives[0] + MARGIN, drives[1] - MARGIN))
        self.stars = [[k for k, e in enumerate(wing.edges) if v in e] for v in wing.vertices]
        self.program = trace(
            lambda x, a: [error_ratio_at(network.shares(wing, x[:-1], a), a, x[-1])],
            len(wing.edges) + 1,
            alpha,
        )

    def exponents(self, points: np.ndarray) -> np.ndarray:
        return -np.log(self.program(np.exp(points * math.log(10)))[0]) / math.log(self.alpha)

    def feasible(self, points: np.ndarray) -> np.ndarray:
        logs = points[:-1] - points[:-1].mean(axis=0)
        spread = np.max([np.ptp(logs[star], axis=0) for star in self.stars], axis=0)
        shrunk = logs * np.minimum(1, self.span / np.maximum(spread, 1e-300))
        return np.vstack([shrunk.clip(-REACH, REACH), points[-1].clip(*self.drives)])

    def ranked(self, points: np.ndarray) -> np.ndarray:
        points = self.feasible(points)
        return points[:, np.argsort(-self.exponents(points), kind="stable")]

    def climb(self, generator: np.random.Generator) -> np.ndarray:
        size = len(self.wing.edges) + 1
        starts = generator.uniform(0, self.span, (size, 400 * CLIMBERS))
        starts[-1] = generator.uniform(*self.drives, starts.shape[1])
        points = self.ranked(starts)[:, :CLIMBERS]
        with suppress(TooLargeError):
            if comb := find_comb(self.wing):
                scales = np.linspace(0, self.span / len(self.wing.proximal), 200)
                seeded = self.ranked(np.outer(comb_scales(self.wing, comb), scales))
                points[:, -POLISHED:] = seeded[:, :POLISHED]
        for _ in tracked(range(GENERATIONS), "climbing"):
            shape = (size, OFFSPRING, CLIMBERS)
            stride = self.span * 10 ** generator.uniform(-2, 0, shape[1:])
            moves = (generator.random(shape) - 0.5) * stride * (generator.random(shape) < 3 / size)
            moves[:, -1] = 0
            trials = self.feasible((points[:, None] + moves).reshape(size, -1))
            best = self.exponents(trials).reshape(shape[1:]).argmax(axis=0)
            points = trials.reshape(shape)[:, best, np.arange(CLIMBERS)]
        return self.ranked(points)

    def polish(self, point: np.ndarray) -> np.ndarray:
        """Follow the gradient. Each vertex's log μ is a further unknown, to state the limits."""
        size, step = len(point), 1e-5
        unit = np.eye(size + len(self.stars))
        rates = [unit[k] - unit[size + v] for v, star in enumerate(self.stars) for k in star]
        probes = step * np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])

        def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
            values = -self.exponents(x[:size, None] + probes)
            slope = (values[1 : size + 1] - values[size + 1 :]) / (2 * step)
            return values[0], np.append(slope, np.zeros(len(self.stars)))

        found = minimize(
            loss,
            np.append(point, self.centres(point)),
            jac=True,
            method="SLSQP",
            bounds=[(-REACH, REACH)] * (size - 1)
            + [self.drives]
            + [(None, None)] * len(self.stars),
            constraints=LinearConstraint(rates, -self.span / 2, self.span / 2),
            options={"ftol": 1e-11, "maxiter": 150},
        ).x[:size]
        return found if np.isfinite(found).all() else point

    def centres(self, point: np.ndarray) -> list[float]:
        return [(point[star].max() + point[star].min()) / 2 for star in self.stars]

    def witness(self, point: np.ndarray) -> Witness:
        def rounded(log: float) -> Fraction:
            return Fraction(Decimal(f"{10**log:.{WITNESS_DIGITS - 1}e}"))

        speed = dict(
            zip(self.wing.vertices, self.middle - np.array(self.centres(point)), strict=True)
        )
        rates = {
            (a, b): rounded(point[k // 2]) * rounded(speed[a])
            for k, (a, b) in enumerate(both_ways(self.wing.edges))
        }
        return witness_of(self.wing, rates, self.alpha, rounded(point[-1]))
