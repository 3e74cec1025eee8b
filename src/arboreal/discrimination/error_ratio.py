"""The error ratio of a wing whose equilibrium rates are known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np

from arboreal.discrimination import network
from arboreal.discrimination.arguments import require_alpha
from arboreal.discrimination.drive_removal import Adjustment, undriven
from arboreal.discrimination.formula import (
    Coefficients,
    drives_around,
    error_ratio_at,
    limiting_ratios,
)
from arboreal.discrimination.minimum import Minimum, find_minimum
from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Graph, Vertex
from arboreal.graph.rows import to_frame
from arboreal.numerics.elimination import is_cheap_to_eliminate
from arboreal.numerics.precision import decimal_digits, to_decimal
from arboreal.thermo.cycles import TOLERANCE, require_tolerance


@dataclass(frozen=True)
class ErrorRatio:
    """ε as a function of the drive: call it with m, or an array of them.

    `m_star`, `min_error_ratio` and `exponent` (ln ε / ln ε_eq) are None where there is no
    interior minimum, and `reason` says why. Where the coefficients of Eq. 30 do not fit float64,
    `scaled` is true and each wing's four are divided by their P + Q. `m` is the drive that
    the given rates had already, and `adjusted` lists any that a tolerance changed.
    """

    wing: Wing
    alpha: float
    coefficients: Coefficients
    scaled: bool
    m_star: float | None
    min_error_ratio: float | None
    exponent: float | None
    reason: str | None
    _precise: Coefficients = field(repr=False)
    m: float = 1.0
    adjusted: tuple[Adjustment, ...] = ()

    def __repr__(self) -> str:
        lowest = self.reason or f"least {self.min_error_ratio:.4g} at m = {self.m_star:.4g}"
        return f"<ErrorRatio with α = {self.alpha:g} and K = {len(self.wing.proximal)}: {lowest}>"

    def to_pandas(self) -> Any:
        """The curve, from well below its minimum to well above."""
        drives = drives_around(self.m_star or self.m)
        return to_frame({"m": drives, "error_ratio": self(drives)})

    @property
    def limit_at_zero(self) -> float:
        """ε as m → 0. With no interior minimum, ε is least at this limit or at the other."""
        with decimal_digits(40):
            return float(limiting_ratios(self._precise, Decimal(self.alpha))[0])

    @property
    def limit_at_infinity(self) -> float:
        """ε as m → ∞."""
        with decimal_digits(40):
            return float(limiting_ratios(self._precise, Decimal(self.alpha))[1])

    def __call__(self, m: Any) -> Any:
        if np.ndim(m):
            return np.vectorize(self, [float])(m)
        m = float(m)
        if not 0 < m < math.inf:
            raise ArborealError(f"m multiplies a rate, so it must be positive and finite, not {m}")
        with decimal_digits(40):
            return float(error_ratio_at(self._precise, Decimal(self.alpha), Decimal(m)))


def error_ratio(
    graph: Graph,
    *,
    reference: Vertex,
    exit: Vertex,
    energetic: Sequence[Vertex],
    alpha: float,
    tolerance: float = TOLERANCE,
) -> ErrorRatio:
    """Eq. 18 for the butterfly whose correct wing is `graph`."""
    alpha = require_alpha(alpha)
    require_tolerance(tolerance)
    graph.require_reversible("the error ratio")
    graph.require_simple("the error ratio")
    if not is_cheap_to_eliminate(graph.pairs, 2e6):
        raise TooLargeError(
            "this wing is too large to settle m* exactly; apply steady_state to its butterfly"
        )
    first, last, *driven = (
        str(graph.vertices[graph.number(v)]) for v in (reference, exit, *energetic)
    )
    graph = replace(graph, vertices=tuple(map(str, graph.vertices)))
    once = tuple(graph.edges[k] for k, _ in graph.transitions)
    wing = Wing(first, last, tuple(driven), once)  # type: ignore[arg-type]
    rates, m, adjusted = undriven(graph, wing.energetic, tolerance)

    free = [rates[edge] for edge in wing.free_edges]
    with decimal_digits(40):
        precise = network.coefficients(wing, [to_decimal(r) for r in free], Decimal(alpha))
        scaled = not all(_fits(value) for value in precise)
        totals = [precise.P + precise.Q] * 4 + [precise.P_bar + precise.Q_bar] * 4
        shown = [
            float(x / total if scaled else x) for x, total in zip(precise, totals, strict=True)
        ]
    found = find_minimum(wing, free, alpha)
    if isinstance(found, Minimum) and not (_fits(found.m_star) and _fits(found.error_ratio)):
        found = f"the minimum, {found.error_ratio:.6e} at m = {found.m_star:.6e}, is beyond float64"
    lowest: Any = (None, None, None, found)
    if isinstance(found, Minimum):
        lowest = (float(found.m_star), float(found.error_ratio), found.exponent, None)
    return ErrorRatio(
        wing, alpha, Coefficients(*shown), scaled, *lowest, precise, m, tuple(adjusted)
    )  # type: ignore[call-arg]


def _fits(value: Decimal) -> bool:
    return not value or 1e-307 < value < 1e308
