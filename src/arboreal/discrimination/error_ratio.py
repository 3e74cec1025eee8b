"""The error ratio of a wing whose equilibrium rates are known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from arboreal.discrimination import network
from arboreal.discrimination.formula import Coefficients, error_ratio_at, limiting_ratios
from arboreal.discrimination.limits import require_alpha
from arboreal.discrimination.precise import Minimum, find_minimum
from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Graph, Vertex
from arboreal.numerics.elimination import digits, is_cheap, to_decimal
from arboreal.thermo.cycles import TOLERANCE, require_balance, require_tolerance


@dataclass(frozen=True)
class ErrorRatio:
    """ε as a function of the drive: call it with m.

    `m_star`, `min_error_ratio` and `exponent` (ln ε / ln ε_eq) are None where there is no
    interior minimum, and `reason` says why. Where the coefficients of Eq. 30 do not fit float64,
    `scaled` is true and each wing's four are divided by their P + Q.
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

    @property
    def limit_at_zero(self) -> float:
        """ε as m → 0. With no interior minimum, ε is least at this limit or at the other."""
        with digits(40):
            return float(limiting_ratios(self._precise, Decimal(self.alpha))[0])

    @property
    def limit_at_infinity(self) -> float:
        """ε as m → ∞."""
        with digits(40):
            return float(limiting_ratios(self._precise, Decimal(self.alpha))[1])

    def __call__(self, m: float) -> float:
        if not 0 < m < math.inf:
            raise ArborealError(f"m multiplies a rate, so it must be positive and finite, not {m}")
        with digits(40):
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
    """Eq. 18 for the butterfly whose correct wing is `graph`, at equilibrium within `tolerance`."""
    require_alpha(alpha)
    require_tolerance(tolerance)
    graph.require_reversible("the error ratio")
    if not is_cheap(graph.pairs, 2e6):
        raise TooLargeError(
            "this wing is too large to settle m* exactly; apply steady_state to its butterfly"
        )
    first, last, *driven = (
        str(graph.vertices[graph.number(v)]) for v in (reference, exit, *energetic)
    )
    rates = {
        (str(graph.vertices[i]), str(graph.vertices[j])): rate
        for (i, j), rate in graph.rational_rates().items()
    }
    once = [edge for k, edge in enumerate(rates) if k < graph.reverse[k]]
    wing = Wing(first, last, tuple(driven), tuple(once))  # type: ignore[arg-type]
    require_balance(graph, tolerance)

    free = [rates[edge] for edge in wing.free_edges]
    with digits(40):
        precise = network.coefficients(wing, [to_decimal(r) for r in free], Decimal(alpha))
        scaled = not all(_fits(value) for value in precise)
        totals = [precise.P + precise.Q] * 4 + [precise.P_bar + precise.Q_bar] * 4
        shown = [
            float(x / total if scaled else x) for x, total in zip(precise, totals, strict=True)
        ]
    found = find_minimum(wing, free, alpha)
    if isinstance(found, Minimum) and not (_fits(found.m_star) and _fits(found.error_ratio)):
        found = f"the minimum, {found.error_ratio:.6e} at m = {found.m_star:.6e}, is beyond float64"
    if isinstance(found, str):
        return ErrorRatio(
            wing, alpha, Coefficients(*shown), scaled, None, None, None, found, precise
        )
    lowest = (float(found.m_star), float(found.error_ratio), found.exponent)
    return ErrorRatio(wing, alpha, Coefficients(*shown), scaled, *lowest, None, precise)


def _fits(value: Decimal) -> bool:
    return not value or 1e-307 < value < 1e308
